-- What plans now say of hours, night work and loads. Earlier plans get the figures that their times imply.

ALTER TABLE fuelroute.plans
    ADD lead_days   integer NOT NULL DEFAULT 0,  -- the dates before start that it covers too
    ADD last_rename bigint NOT NULL DEFAULT 0;   -- its ids are those after this row of renames
ALTER TABLE fuelroute.plans ADD holding_cost double precision NOT NULL DEFAULT 0;

ALTER TABLE fuelroute.routes
    ADD tanker_id   text,  -- null stands for the vehicle_id
    ADD breaks      jsonb NOT NULL DEFAULT '[]',
    ADD duty_min    double precision,
    ADD driving_min double precision,
    ADD break_min   double precision DEFAULT 0,
    ADD load_plan   jsonb NOT NULL DEFAULT '[]';

UPDATE fuelroute.routes r
SET duty_min = extract(epoch FROM r.back - coalesce(
        (SELECT back FROM fuelroute.routes earlier
         WHERE (earlier.plan_id, earlier.date, earlier.vehicle_id, earlier.trip)
             = (r.plan_id, r.date, r.vehicle_id, r.trip - 1)),
        r.load)) / 60,
    driving_min = extract(epoch FROM r.back - r.depart - (
        SELECT sum(leave - arrive) FROM fuelroute.stops s
        WHERE (s.plan_id, s.date, s.vehicle_id, s.trip) = (r.plan_id, r.date, r.vehicle_id, r.trip))) / 60;

ALTER TABLE fuelroute.stops
    ADD demand_date  date,
    ADD deliveries   jsonb NOT NULL DEFAULT '[]',
    ADD known_litres jsonb NOT NULL DEFAULT '{}';  -- by product, what was already reported when it was planned
UPDATE fuelroute.stops SET demand_date = date;
ALTER TABLE fuelroute.stops ALTER demand_date SET NOT NULL;

ALTER TABLE fuelroute.unserved
    ADD product text NOT NULL DEFAULT '',
    DROP CONSTRAINT unserved_pkey,
    ADD PRIMARY KEY (plan_id, date, station_id, product);
