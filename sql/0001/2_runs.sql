-- What runs work with. These tables are private to fuelroute, and may change between releases.

CREATE TABLE fuelroute.outbox (
    change_id     bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    changed_at    timestamptz NOT NULL DEFAULT now(),
    table_name    text NOT NULL,
    claimed_by    bigint,
    claimed_until timestamptz
);
COMMENT ON TABLE fuelroute.outbox IS 'Changes to the input that no plan reflects yet, one for each statement.';

-- It runs with its owner's rights, so that whoever may edit the input needs none on the outbox.
CREATE FUNCTION fuelroute.note_change() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO fuelroute.outbox (table_name) VALUES (TG_TABLE_NAME);
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION fuelroute.note_change FROM PUBLIC;

CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON fuelroute.terminals
    EXECUTE FUNCTION fuelroute.note_change();
CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON fuelroute.stations
    EXECUTE FUNCTION fuelroute.note_change();
CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON fuelroute.legs
    EXECUTE FUNCTION fuelroute.note_change();
CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON fuelroute.shifts
    EXECUTE FUNCTION fuelroute.note_change();
CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON fuelroute.demands
    EXECUTE FUNCTION fuelroute.note_change();

-- Bulk loaders set session_replication_role, which silences ordinary triggers.
ALTER TABLE fuelroute.terminals ENABLE ALWAYS TRIGGER note_change;
ALTER TABLE fuelroute.stations ENABLE ALWAYS TRIGGER note_change;
ALTER TABLE fuelroute.legs ENABLE ALWAYS TRIGGER note_change;
ALTER TABLE fuelroute.shifts ENABLE ALWAYS TRIGGER note_change;
ALTER TABLE fuelroute.demands ENABLE ALWAYS TRIGGER note_change;

CREATE TABLE fuelroute.locks (
    date       date,
    vehicle_id text,
    locked_at  timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (date, vehicle_id)
);
COMMENT ON TABLE fuelroute.locks IS 'Shifts whose published trips every re-plan keeps.';

-- Lifting a lock may allow a better plan. Placing one changes nothing yet.
CREATE TRIGGER note_change AFTER DELETE ON fuelroute.locks FOR EACH ROW EXECUTE FUNCTION fuelroute.note_change();

CREATE TABLE fuelroute.snapshots (
    snapshot_id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_key     text NOT NULL UNIQUE,
    taken_at    timestamptz NOT NULL DEFAULT now(),
    expires_at  timestamptz NOT NULL,  -- from then on a run that has not published is taken for dead
    trigger     text NOT NULL,
    start       date NOT NULL,
    days        integer NOT NULL,
    zone        text NOT NULL,
    as_of       timestamptz NOT NULL,  -- the moment that tells which trips have left
    seconds     double precision NOT NULL,
    seed        bigint NOT NULL,
    digest      text NOT NULL,
    format      integer NOT NULL,
    tables      bytea NOT NULL,
    legs        bytea NOT NULL,
    dispatch    jsonb NOT NULL         -- the plan that stood for each date, and the locks
);
COMMENT ON TABLE fuelroute.snapshots IS 'All that one run reads. A higher id has seen later input.';

CREATE TABLE fuelroute.tasks (
    snapshot_id bigint REFERENCES fuelroute.snapshots ON DELETE CASCADE,
    step        text,
    task        integer,
    parts       jsonb NOT NULL,
    seconds     double precision NOT NULL,
    threads     integer NOT NULL,
    PRIMARY KEY (snapshot_id, step, task)
);
COMMENT ON TABLE fuelroute.tasks IS 'The regions or days that each task of a run solves, and its budget.';

CREATE TABLE fuelroute.results (
    snapshot_id bigint REFERENCES fuelroute.snapshots ON DELETE CASCADE,
    step        text,
    region      integer,
    day         integer,  -- -1 for the whole horizon
    began_at    timestamptz NOT NULL,
    ended_at    timestamptz NOT NULL,
    schedule    jsonb NOT NULL,
    findings    jsonb NOT NULL,
    pool        bytea NOT NULL,
    PRIMARY KEY (snapshot_id, step, region, day)
);
COMMENT ON TABLE fuelroute.results IS 'The schedule and the route pool that a step found for a region or a day.';

CREATE FUNCTION fuelroute.refuse_update() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'fuelroute.% is never edited', TG_TABLE_NAME USING HINT = 'Change the input, and plan again.';
END $$;

CREATE TRIGGER refuse_update BEFORE UPDATE ON fuelroute.snapshots EXECUTE FUNCTION fuelroute.refuse_update();
