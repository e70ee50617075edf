-- What runs work with. These tables are private to fuelroute, and may change between releases.

-- Logical replication fires row triggers only. One row in the outbox does for a whole transaction.
CREATE FUNCTION fuelroute.note_replicated_change() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF current_setting('fuelroute.noted', true) IS DISTINCT FROM pg_current_xact_id()::text THEN
        INSERT INTO fuelroute.outbox (table_name) VALUES (TG_TABLE_NAME);
        PERFORM set_config('fuelroute.noted', pg_current_xact_id()::text, false);
    END IF;
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION fuelroute.note_replicated_change FROM PUBLIC;

DO $$
DECLARE
    input text;
    added text[] := ARRAY['products', 'product_demands', 'deliveries', 'tanks', 'sales'];
BEGIN
    FOREACH input IN ARRAY added LOOP
        EXECUTE format('CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON fuelroute.%I
                        EXECUTE FUNCTION fuelroute.note_change()', input);
        EXECUTE format('ALTER TABLE fuelroute.%I ENABLE ALWAYS TRIGGER note_change', input);
    END LOOP;
    FOREACH input IN ARRAY ARRAY['terminals', 'stations', 'legs', 'shifts', 'demands'] || added LOOP
        EXECUTE format('CREATE TRIGGER note_replicated_change AFTER INSERT OR UPDATE OR DELETE ON fuelroute.%I
                        FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change()', input);
        EXECUTE format('ALTER TABLE fuelroute.%I ENABLE REPLICA TRIGGER note_replicated_change', input);
    END LOOP;
END $$;

ALTER TABLE fuelroute.snapshots
    ADD lead_days integer NOT NULL DEFAULT 0,  -- how many of its days lie before the horizon that was asked for
    ADD vanished  text;                        -- a note, if most of the input was gone

CREATE TABLE fuelroute.runs (
    run_id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    run_key     text NOT NULL UNIQUE,
    trigger     text NOT NULL,
    as_of       timestamptz NOT NULL,
    snapshot_id bigint UNIQUE,  -- no foreign key: the entry outlives a snapshot that was abandoned
    outcome     text CHECK (outcome IN ('published', 'unchanged', 'waiting', 'superseded', 'failed')),
    detail      text NOT NULL DEFAULT ''
);
COMMENT ON TABLE fuelroute.runs IS 'Every run, and how it ended. One with no outcome is under way, or has died.';

CREATE TABLE fuelroute.alerts (
    subject   text PRIMARY KEY,  -- so that one trouble raises one alert, however many runs meet it
    raised_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    message   text NOT NULL,
    sent      boolean NOT NULL DEFAULT false
);
COMMENT ON TABLE fuelroute.alerts IS 'What someone has to look at, although no run failed.';

-- Renames. A published plan is never edited, so its ids are translated when it is read: an id stands for the
-- present_id of its first rename after the plan's last_rename.

CREATE TABLE fuelroute.renames (
    rename_id  bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    kind       text NOT NULL CHECK (kind IN ('terminal', 'station', 'vehicle')),
    old_id     text NOT NULL,
    present_id text NOT NULL
);
CREATE INDEX ON fuelroute.renames (kind, old_id, rename_id);
COMMENT ON TABLE fuelroute.renames IS 'The ids that published plans know by an earlier name.';

CREATE FUNCTION fuelroute.record_rename(what text, was text, becomes text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    LOCK TABLE fuelroute.renames IN SHARE ROW EXCLUSIVE MODE;  -- so that they commit in the order of their ids
    UPDATE fuelroute.renames SET present_id = becomes WHERE kind = what AND present_id = was;
    INSERT INTO fuelroute.renames (kind, old_id, present_id) VALUES (what, was, becomes);
    IF what = 'vehicle' THEN
        UPDATE fuelroute.locks moved SET vehicle_id = becomes
        WHERE vehicle_id = was
          AND NOT EXISTS (SELECT FROM fuelroute.locks WHERE date = moved.date AND vehicle_id = becomes);
    ELSIF what = 'station' THEN
        UPDATE fuelroute.deliveries moved SET station_id = becomes
        WHERE station_id = was AND NOT EXISTS (
            SELECT FROM fuelroute.deliveries WHERE (date, station_id, product) = (moved.date, becomes, moved.product));
    END IF;
    INSERT INTO fuelroute.outbox (table_name) VALUES ('renames');
END $$;
REVOKE ALL ON FUNCTION fuelroute.record_rename FROM PUBLIC;

CREATE FUNCTION fuelroute.note_rename() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF TG_TABLE_NAME = 'terminals' THEN
        PERFORM fuelroute.record_rename('terminal', OLD.terminal_id, NEW.terminal_id);
    ELSIF TG_TABLE_NAME = 'stations' THEN
        PERFORM fuelroute.record_rename('station', OLD.station_id, NEW.station_id);
    -- A vehicle has no row of its own. It is renamed if its id is left with no shift, has trips, and has none on
    -- a date on which the new id has. Anything else hands a shift to another vehicle.
    ELSIF NOT EXISTS (
        SELECT FROM fuelroute.shifts WHERE vehicle_id = OLD.vehicle_id AND (date IS NULL OR date >= current_date - 1)
    ) AND (OLD.date IS NULL OR OLD.date >= current_date - 1) AND NOT EXISTS (
        SELECT FROM fuelroute.shifts WHERE vehicle_id = NEW.vehicle_id AND date > NEW.date  -- its last row decides
    ) THEN
        IF (SELECT bool_or(old_trips > 0) AND NOT bool_or(old_trips > 0 AND new_trips > 0)
            FROM (SELECT count(*) FILTER (WHERE vehicle_id = OLD.vehicle_id) AS old_trips,
                         count(*) FILTER (WHERE vehicle_id = NEW.vehicle_id) AS new_trips
                  FROM fuelroute.schedule_routes WHERE date >= current_date - 7 GROUP BY date) AS dates) THEN
            PERFORM fuelroute.record_rename('vehicle', OLD.vehicle_id, NEW.vehicle_id);
        END IF;
    END IF;
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION fuelroute.note_rename FROM PUBLIC;

CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.terminals
    FOR EACH ROW WHEN (OLD.terminal_id <> NEW.terminal_id) EXECUTE FUNCTION fuelroute.note_rename();
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.stations
    FOR EACH ROW WHEN (OLD.station_id <> NEW.station_id) EXECUTE FUNCTION fuelroute.note_rename();
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.shifts
    FOR EACH ROW WHEN (OLD.vehicle_id <> NEW.vehicle_id) EXECUTE FUNCTION fuelroute.note_rename();
ALTER TABLE fuelroute.terminals ENABLE ALWAYS TRIGGER note_rename;
ALTER TABLE fuelroute.stations ENABLE ALWAYS TRIGGER note_rename;
ALTER TABLE fuelroute.shifts ENABLE ALWAYS TRIGGER note_rename;
