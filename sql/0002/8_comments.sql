-- A view's column with no comment of its own means what it does in current_routes or current_stops.

DO $$
DECLARE
    twin record;
BEGIN
    FOR twin IN
        SELECT relname, own.attname, col_description(other.attrelid, other.attnum) AS comment
        FROM pg_class
        JOIN pg_attribute own ON own.attrelid = pg_class.oid
        JOIN pg_attribute other ON other.attname = own.attname AND other.attrelid = CAST(
            CASE relname WHEN 'schedule_routes' THEN 'fuelroute.current_routes' ELSE 'fuelroute.current_stops' END
            AS regclass)
        WHERE relnamespace = 'fuelroute'::regnamespace AND col_description(own.attrelid, own.attnum) IS NULL
          AND relname IN ('schedule_routes', 'schedule_stops', 'schedule_deliveries',
                          'current_deliveries', 'current_load_plan', 'current_terminal_litres',
                          'current_levels', 'current_shortfalls')
    LOOP
        EXECUTE format('COMMENT ON COLUMN fuelroute.%I.%I IS %L', twin.relname, twin.attname,
                       CASE WHEN twin.attname = 'plan_id' AND twin.relname ~ '^schedule_'
                            THEN 'The plan that stands for its date.' ELSE twin.comment END);
    END LOOP;
END $$;
