-- What holds for every public view, whichever file made it.
--
-- An administrator who adds the reader's role later runs this file after sql/0001/5_reader.sql.

DROP PROCEDURE IF EXISTS fuelroute.watch_input;

DO $$
DECLARE
    public_views oid[] := ARRAY(
        SELECT oid FROM pg_class
        WHERE relnamespace = 'fuelroute'::regnamespace AND relkind = 'v' AND relname ~ '^(current|schedule|daily)_');
    view_id oid;
    twin    record;
BEGIN
    -- A column with no comment of its own means what it does in current_routes or current_stops.
    FOR twin IN
        SELECT DISTINCT ON (1, 2) own.attrelid::regclass AS view_name, own.attname,
               col_description(other.attrelid, other.attnum) AS comment
        FROM pg_attribute own JOIN pg_attribute other USING (attname)
        WHERE own.attrelid = ANY (public_views) AND col_description(own.attrelid, own.attnum) IS NULL
          AND other.attrelid IN ('fuelroute.current_routes'::regclass, 'fuelroute.current_stops'::regclass)
        ORDER BY 1, 2, comment NULLS LAST
    LOOP
        EXECUTE format('COMMENT ON COLUMN %s.%I IS %L', twin.view_name, twin.attname, twin.comment);
    END LOOP;
    IF to_regrole('fuelroute_reader') IS NOT NULL THEN
        FOREACH view_id IN ARRAY public_views LOOP
            EXECUTE format('GRANT SELECT ON %s TO fuelroute_reader', view_id::regclass);
        END LOOP;
    END IF;
END $$;
