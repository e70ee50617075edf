-- What the log of runs needs to tell which failures still matter, and why a run began. These tables are private.

ALTER TABLE fuelroute.runs
    ADD first_date date,  -- the dates that it was asked to plan. Null if they made no sense, or are not known
    ADD last_date  date,
    ADD follows_up boolean NOT NULL DEFAULT false;  -- it began by itself, with no input that is new to the plans

ALTER TABLE fuelroute.outbox
    ADD seen_by bigint;  -- the snapshot of a run by hand that saw the change, but did not plan all its dates
