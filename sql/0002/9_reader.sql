-- An administrator who adds the reader's role later runs this file after sql/0001/5_reader.sql.

DO $$
BEGIN
    IF to_regrole('fuelroute_reader') IS NOT NULL THEN
        GRANT SELECT
            ON fuelroute.schedule_days, fuelroute.schedule_routes, fuelroute.schedule_stops,
               fuelroute.schedule_deliveries, fuelroute.current_deliveries, fuelroute.current_load_plan,
               fuelroute.current_terminal_litres, fuelroute.current_levels, fuelroute.current_shortfalls
            TO fuelroute_reader;
    END IF;
END $$;
