-- The role that sees the views and nothing else. It has no login of its own.
--
-- Roles belong to the server, so another database may have made it already. An owner who may not create
-- roles gets the schema all the same; an administrator can run this file later.

DO $$
BEGIN
    IF to_regrole('fuelroute_reader') IS NULL THEN
        BEGIN
            CREATE ROLE fuelroute_reader NOLOGIN;
        EXCEPTION
            WHEN duplicate_object OR unique_violation THEN NULL;
            WHEN insufficient_privilege THEN RETURN;
        END;
    END IF;
    GRANT USAGE ON SCHEMA fuelroute TO fuelroute_reader;
    GRANT SELECT
        ON fuelroute.current_plan, fuelroute.current_routes, fuelroute.current_stops,
           fuelroute.current_unserved, fuelroute.current_changes, fuelroute.daily_kpis
        TO fuelroute_reader;
END $$;
