-- A database as release 0.2.0 left it: pg_dump --schema=fuelroute --no-owner
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA fuelroute;
CREATE DOMAIN fuelroute.clock AS interval
	CONSTRAINT write_times_as_hours_and_minutes CHECK (((VALUE = '00:00:00'::interval) OR (VALUE >= '00:01:00'::interval)));
COMMENT ON DOMAIN fuelroute.clock IS 'A local clock time on the row''s date. It may pass 24:00, as in 26:30.';
CREATE FUNCTION fuelroute.blank_null_product() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    NEW.product := '';
    RETURN NEW;
END $$;
CREATE FUNCTION fuelroute.drop_stamp() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    NEW.fetched := NULL;
    RETURN NEW;
END $$;
CREATE FUNCTION fuelroute.folded(name text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN CASE WHEN ((octet_length(name) = length(name)) AND (strpos(name, ' '::text) = 0)) THEN lower(name) ELSE translate(lower(btrim(regexp_replace(name, ' +'::text, ' '::text, 'g'::text))), 'ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞĀĂĄĆĈĊČĎĐĒĔĖĘĚĜĞĠĢĤĦĨĪĬĮĲĴĶĹĻĽĿŁŃŅŇŊŌŎŐŒŔŖŘŚŜŞŠŢŤŦŨŪŬŮŰŲŴŶŹŻŽȘȚΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΪΫЀЁЂЃЄЅІЇЈЉЊЋЌЍЎЏАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ'::text, 'àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþāăąćĉċčďđēĕėęěĝğġģĥħĩīĭįĳĵķĺļľŀłńņňŋōŏőœŕŗřśŝşšţťŧũūŭůűųŵŷźżžșțαβγδεζηθικλμνξοπρστυφχψωϊϋѐёђѓєѕіїјљњћќѝўџабвгдежзийклмнопрстуфхцчшщъыьэюя'::text) END;
CREATE FUNCTION fuelroute.follow_station() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    UPDATE fuelroute.product_demands SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    UPDATE fuelroute.tanks SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    UPDATE fuelroute.sales SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    RETURN NULL;
END $$;
CREATE FUNCTION fuelroute.keep_spelling() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
DECLARE
    name   text := fuelroute.folded(NEW.product);
    stored text;
BEGIN
    IF TG_TABLE_NAME = 'products' THEN
        SELECT product INTO stored FROM fuelroute.products WHERE fuelroute.folded(product) = name;
    ELSIF TG_TABLE_NAME = 'product_demands' THEN
        SELECT product INTO stored FROM fuelroute.product_demands
        WHERE (date, station_id) = (NEW.date, NEW.station_id) AND fuelroute.folded(product) = name;
    ELSIF TG_TABLE_NAME = 'tanks' THEN
        SELECT product INTO stored FROM fuelroute.tanks
        WHERE station_id = NEW.station_id AND fuelroute.folded(product) = name;
    ELSIF TG_TABLE_NAME = 'sales' THEN
        SELECT product INTO stored FROM fuelroute.sales
        WHERE (date, station_id) = (NEW.date, NEW.station_id) AND fuelroute.folded(product) = name;
    ELSE
        SELECT product INTO stored FROM fuelroute.deliveries
        WHERE (date, station_id) = (NEW.date, NEW.station_id) AND fuelroute.folded(product) = name;
    END IF;
    NEW.product := coalesce(stored, NEW.product);
    RETURN NEW;
END $$;
CREATE FUNCTION fuelroute.need_station() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    id    text := CASE TG_OP WHEN 'DELETE' THEN OLD.station_id ELSE NEW.station_id END;
    input text;
BEGIN
    PERFORM FROM fuelroute.stations WHERE station_id = id FOR KEY SHARE;
    IF FOUND THEN
        RETURN NULL;
    END IF;
    input := CASE WHEN EXISTS (SELECT FROM fuelroute.product_demands WHERE station_id = id) THEN 'product_demands'
                  WHEN EXISTS (SELECT FROM fuelroute.tanks WHERE station_id = id) THEN 'tanks'
                  WHEN EXISTS (SELECT FROM fuelroute.sales WHERE station_id = id) THEN 'sales' END;
    IF input IS NOT NULL THEN
        RAISE foreign_key_violation USING TABLE = input,
            MESSAGE = format('station %L is in %s, but not in stations', id, input);
    END IF;
    RETURN NULL;
END $$;
CREATE FUNCTION fuelroute.note_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    INSERT INTO fuelroute.outbox (table_name) VALUES (TG_TABLE_NAME);
    RETURN NULL;
END $$;
CREATE FUNCTION fuelroute.note_reading_time() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    PERFORM set_config('fuelroute.reading_has_time', 'yes', true);
    RETURN NEW;
END $$;
CREATE FUNCTION fuelroute.note_rename() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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
CREATE FUNCTION fuelroute.note_replicated_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF current_setting('fuelroute.noted', true) IS DISTINCT FROM pg_current_xact_id()::text THEN
        INSERT INTO fuelroute.outbox (table_name) VALUES (TG_TABLE_NAME);
        PERFORM set_config('fuelroute.noted', pg_current_xact_id()::text, false);
    END IF;
    RETURN NULL;
END $$;
CREATE FUNCTION fuelroute.record_rename(what text, was text, becomes text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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
CREATE FUNCTION fuelroute.refuse_update() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE EXCEPTION 'fuelroute.% is never edited', TG_TABLE_NAME USING HINT = 'Change the input, and plan again.';
END $$;
CREATE FUNCTION fuelroute.stamp_reading() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF current_setting('fuelroute.reading_has_time', true) = 'yes' THEN
        PERFORM set_config('fuelroute.reading_has_time', '', true);
    -- While all plans are for later dates, a stock with no time is still their opening stock.
    ELSIF NEW.stock_litres <> OLD.stock_litres AND (
        OLD.measured_at IS NOT NULL OR EXISTS (SELECT FROM fuelroute.plans WHERE start <= current_date + 2 AND NOT replay)
    ) THEN
        NEW.measured_at := now();
    END IF;
    RETURN NEW;
END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE fuelroute.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE fuelroute.alerts (
    subject text NOT NULL,
    raised_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    message text NOT NULL,
    sent boolean DEFAULT false NOT NULL
);
COMMENT ON TABLE fuelroute.alerts IS 'What someone has to look at, although no run failed.';
CREATE TABLE fuelroute.changes (
    plan_id bigint NOT NULL,
    kind text NOT NULL,
    station_id text NOT NULL,
    date_before date,
    vehicle_id_before text,
    litres_before double precision,
    date date,
    vehicle_id text,
    litres double precision,
    CONSTRAINT changes_kind_check CHECK ((kind = ANY (ARRAY['added'::text, 'removed'::text, 'moved'::text, 'litres'::text])))
);
COMMENT ON TABLE fuelroute.changes IS 'The stops in which each plan differs from its previous one. See current_changes for the columns.';
CREATE TABLE fuelroute.plans (
    plan_id bigint NOT NULL,
    published_at timestamp with time zone NOT NULL,
    snapshot_id bigint NOT NULL,
    digest text NOT NULL,
    trigger text NOT NULL,
    replay boolean NOT NULL,
    previous_plan_id bigint,
    start date NOT NULL,
    days integer NOT NULL,
    zone text NOT NULL,
    distance_km double precision NOT NULL,
    cost double precision NOT NULL,
    lower_bound double precision,
    solve_seconds double precision NOT NULL,
    unserved_priority double precision NOT NULL,
    missing_trips integer NOT NULL,
    legs_estimated boolean NOT NULL,
    method text,
    seed bigint,
    anneal_cost double precision,
    refine_cost double precision,
    winner text,
    solver text,
    notes text[] NOT NULL,
    km_change double precision,
    lead_days integer DEFAULT 0 NOT NULL,
    last_rename bigint DEFAULT 0 NOT NULL,
    holding_cost double precision DEFAULT 0 NOT NULL,
    CONSTRAINT plans_trigger_check CHECK ((trigger = ANY (ARRAY['schedule'::text, 'change'::text, 'manual'::text])))
);
COMMENT ON TABLE fuelroute.plans IS 'Every published plan, and how it was made. See current_plan for the columns.';
CREATE VIEW fuelroute.current_changes AS
 SELECT changes.plan_id,
    changes.kind,
    changes.station_id,
    changes.date_before,
    changes.vehicle_id_before,
    changes.litres_before,
    changes.date,
    changes.vehicle_id,
    changes.litres
   FROM fuelroute.changes
  WHERE (changes.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_changes IS 'The stops in which the current plan differs from the previous one, on the dates that both cover.';
COMMENT ON COLUMN fuelroute.current_changes.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_changes.kind IS 'added, removed, moved (to another day, vehicle, trip or turn), or litres (nothing else differs).';
COMMENT ON COLUMN fuelroute.current_changes.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_changes.date_before IS 'The stop''s date in the previous plan. Null if added.';
COMMENT ON COLUMN fuelroute.current_changes.vehicle_id_before IS 'Its tanker in the previous plan. Null if added.';
COMMENT ON COLUMN fuelroute.current_changes.litres_before IS 'Its litres in the previous plan. Null if added.';
COMMENT ON COLUMN fuelroute.current_changes.date IS 'Its date now. Null if removed.';
COMMENT ON COLUMN fuelroute.current_changes.vehicle_id IS 'Its tanker now. Null if removed.';
COMMENT ON COLUMN fuelroute.current_changes.litres IS 'Its litres now. Null if removed.';
CREATE TABLE fuelroute.routes (
    plan_id bigint NOT NULL,
    date date NOT NULL,
    vehicle_id text NOT NULL,
    trip integer NOT NULL,
    terminal_id text NOT NULL,
    km double precision NOT NULL,
    cost double precision NOT NULL,
    load timestamp with time zone NOT NULL,
    depart timestamp with time zone NOT NULL,
    back timestamp with time zone NOT NULL,
    locked boolean NOT NULL,
    tanker_id text,
    breaks jsonb DEFAULT '[]'::jsonb NOT NULL,
    duty_min double precision,
    driving_min double precision,
    break_min double precision DEFAULT 0,
    load_plan jsonb DEFAULT '[]'::jsonb NOT NULL
);
COMMENT ON TABLE fuelroute.routes IS 'The trips of every published plan. See current_routes for the columns.';
CREATE TABLE fuelroute.stops (
    plan_id bigint NOT NULL,
    date date NOT NULL,
    vehicle_id text NOT NULL,
    trip integer NOT NULL,
    stop integer NOT NULL,
    station_id text NOT NULL,
    name text,
    lat double precision,
    lon double precision,
    litres double precision NOT NULL,
    filled boolean NOT NULL,
    arrive timestamp with time zone NOT NULL,
    unload timestamp with time zone NOT NULL,
    leave timestamp with time zone NOT NULL,
    deadline timestamp with time zone,
    demand_date date NOT NULL,
    deliveries jsonb DEFAULT '[]'::jsonb NOT NULL,
    known_litres jsonb DEFAULT '{}'::jsonb NOT NULL
);
COMMENT ON TABLE fuelroute.stops IS 'The stops of every published plan. See current_stops for the columns.';
CREATE VIEW fuelroute.current_deliveries AS
 SELECT s.plan_id,
    s.date,
    s.vehicle_id,
    s.trip,
    r.terminal_id,
    s.stop,
    s.station_id,
    s.name,
    drawn.product,
    drawn.compartment,
    COALESCE(drawn.litres, s.litres) AS litres
   FROM ((fuelroute.stops s
     JOIN fuelroute.routes r USING (plan_id, date, vehicle_id, trip))
     LEFT JOIN LATERAL jsonb_to_recordset(s.deliveries) drawn(product text, compartment integer, litres double precision) ON (true))
  WHERE (s.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_deliveries IS 'What each stop of the current plan draws from each compartment.';
COMMENT ON COLUMN fuelroute.current_deliveries.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_deliveries.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_deliveries.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_deliveries.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_deliveries.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.current_deliveries.stop IS 'The stop''s number within the trip, from 1.';
COMMENT ON COLUMN fuelroute.current_deliveries.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_deliveries.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_deliveries.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_deliveries.compartment IS 'Its number, from 1. Null in a tanker with none.';
COMMENT ON COLUMN fuelroute.current_deliveries.litres IS 'The litres drawn. Those of a stop add up to its own.';
CREATE TABLE fuelroute.levels (
    plan_id bigint NOT NULL,
    date date NOT NULL,
    station_id text NOT NULL,
    name text,
    product text NOT NULL,
    capacity_litres double precision NOT NULL,
    min_litres double precision NOT NULL,
    opening_litres double precision NOT NULL,
    sales_litres double precision NOT NULL,
    delivered_litres double precision NOT NULL,
    delivered_at timestamp with time zone,
    lowest_litres double precision NOT NULL,
    closing_litres double precision NOT NULL
);
COMMENT ON TABLE fuelroute.levels IS 'The tanks of every published plan, by day. See current_levels for the columns.';
CREATE VIEW fuelroute.current_levels AS
 SELECT levels.plan_id,
    levels.date,
    levels.station_id,
    levels.name,
    NULLIF(levels.product, ''::text) AS product,
    levels.capacity_litres,
    levels.min_litres,
    levels.opening_litres,
    levels.sales_litres,
    levels.delivered_litres,
    levels.delivered_at,
    levels.lowest_litres,
    levels.closing_litres
   FROM fuelroute.levels
  WHERE (levels.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_levels IS 'The level of each tank on each day of the current plan.';
COMMENT ON COLUMN fuelroute.current_levels.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_levels.date IS 'The day.';
COMMENT ON COLUMN fuelroute.current_levels.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_levels.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_levels.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_levels.capacity_litres IS 'The safe fill.';
COMMENT ON COLUMN fuelroute.current_levels.min_litres IS 'The level that it should not fall under.';
COMMENT ON COLUMN fuelroute.current_levels.opening_litres IS 'The level when the day starts.';
COMMENT ON COLUMN fuelroute.current_levels.sales_litres IS 'The sales as forecast, the lost ones too.';
COMMENT ON COLUMN fuelroute.current_levels.delivered_litres IS 'What it gets that day. A delivery that came before its reading is part of opening_litres instead.';
COMMENT ON COLUMN fuelroute.current_levels.delivered_at IS 'When unloading starts. Null with no delivery.';
COMMENT ON COLUMN fuelroute.current_levels.lowest_litres IS 'The lowest level of the day.';
COMMENT ON COLUMN fuelroute.current_levels.closing_litres IS 'The level when the day ends.';
CREATE VIEW fuelroute.current_load_plan AS
 SELECT routes.plan_id,
    routes.date,
    routes.vehicle_id,
    routes.trip,
    routes.terminal_id,
    held.compartment,
    held.capacity_litres,
    held.product,
    held.litres,
    held.kg,
    held.stops
   FROM fuelroute.routes,
    LATERAL jsonb_to_recordset(routes.load_plan) held(compartment integer, capacity_litres double precision, product text, litres double precision, kg double precision, stops integer[])
  WHERE (routes.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_load_plan IS 'What each compartment holds on each trip of the current plan. A tanker with none has a row for each product.';
COMMENT ON COLUMN fuelroute.current_load_plan.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_load_plan.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_load_plan.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_load_plan.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_load_plan.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.current_load_plan.compartment IS 'Its number, from 1. Null in a tanker with none.';
COMMENT ON COLUMN fuelroute.current_load_plan.capacity_litres IS 'What the compartment can hold.';
COMMENT ON COLUMN fuelroute.current_load_plan.product IS 'The product. Null if it stays empty, or there are none.';
COMMENT ON COLUMN fuelroute.current_load_plan.litres IS 'The litres to load.';
COMMENT ON COLUMN fuelroute.current_load_plan.kg IS 'Their weight. Null if the density is not known.';
COMMENT ON COLUMN fuelroute.current_load_plan.stops IS 'The numbers of the stops that draw from it.';
CREATE VIEW fuelroute.current_plan AS
 SELECT plans.plan_id,
    plans.published_at,
    plans.start,
    plans.days,
    plans.zone,
    plans.distance_km,
    plans.cost,
    plans.lower_bound,
    plans.unserved_priority,
    plans.missing_trips,
    plans.legs_estimated,
    plans.trigger,
    plans.snapshot_id,
    plans.seed,
    plans.anneal_cost,
    plans.refine_cost,
    plans.winner,
    plans.solver,
    plans.solve_seconds,
    plans.previous_plan_id,
    plans.km_change,
    plans.notes,
    plans.lead_days,
    plans.holding_cost
   FROM fuelroute.plans
  WHERE (plans.plan_id = ( SELECT max(plans_1.plan_id) AS max
           FROM fuelroute.plans plans_1));
COMMENT ON VIEW fuelroute.current_plan IS 'The current plan and how it was made, in one row.';
COMMENT ON COLUMN fuelroute.current_plan.plan_id IS 'The plan''s number. Each new plan gets the next.';
COMMENT ON COLUMN fuelroute.current_plan.published_at IS 'When it was published.';
COMMENT ON COLUMN fuelroute.current_plan.start IS 'The first date of its horizon.';
COMMENT ON COLUMN fuelroute.current_plan.days IS 'How many days its horizon has.';
COMMENT ON COLUMN fuelroute.current_plan.zone IS 'The time zone of its dates and clock times.';
COMMENT ON COLUMN fuelroute.current_plan.distance_km IS 'The km of all its trips.';
COMMENT ON COLUMN fuelroute.current_plan.cost IS 'The cost of its km and hours, plus fixed_cost for each shift used, plus holding_cost.';
COMMENT ON COLUMN fuelroute.current_plan.lower_bound IS 'A proven floor on the cost of any plan that serves as much and keeps the same trips, or null.';
COMMENT ON COLUMN fuelroute.current_plan.unserved_priority IS 'The summed priority of the requirements that it leaves unmet.';
COMMENT ON COLUMN fuelroute.current_plan.missing_trips IS 'How many trips the shifts are short of their min_trips.';
COMMENT ON COLUMN fuelroute.current_plan.legs_estimated IS 'Whether its km and times are estimates from coordinates, since the input had no legs.';
COMMENT ON COLUMN fuelroute.current_plan.trigger IS 'What set the run off: schedule, change or manual.';
COMMENT ON COLUMN fuelroute.current_plan.snapshot_id IS 'The snapshot of the input that it was made from.';
COMMENT ON COLUMN fuelroute.current_plan.seed IS 'The seed of the random search.';
COMMENT ON COLUMN fuelroute.current_plan.anneal_cost IS 'The cost that annealing reached.';
COMMENT ON COLUMN fuelroute.current_plan.refine_cost IS 'The cost that refinement reached, or null if it gave no result.';
COMMENT ON COLUMN fuelroute.current_plan.winner IS 'Whose plan was published: anneal or refine.';
COMMENT ON COLUMN fuelroute.current_plan.solver IS 'The MIP solver that ran: gurobi, highs or null.';
COMMENT ON COLUMN fuelroute.current_plan.solve_seconds IS 'The time spent solving, without start-up or compiling.';
COMMENT ON COLUMN fuelroute.current_plan.previous_plan_id IS 'The latest earlier plan that shares a date with it, or null.';
COMMENT ON COLUMN fuelroute.current_plan.km_change IS 'Its km less those of the previous plan, on the dates that both cover.';
COMMENT ON COLUMN fuelroute.current_plan.notes IS 'What a dispatcher should know about it.';
COMMENT ON COLUMN fuelroute.current_plan.lead_days IS 'How many dates before start it covers too, because their shifts were still at work.';
COMMENT ON COLUMN fuelroute.current_plan.holding_cost IS 'The cost of the fuel held in tanks. It may be negative.';
CREATE VIEW fuelroute.current_routes AS
SELECT
    NULL::bigint AS plan_id,
    NULL::date AS date,
    NULL::text AS vehicle_id,
    NULL::integer AS trip,
    NULL::text AS terminal_id,
    NULL::double precision AS km,
    NULL::double precision AS cost,
    NULL::integer AS stops,
    NULL::double precision AS litres,
    NULL::timestamp with time zone AS load,
    NULL::timestamp with time zone AS depart,
    NULL::timestamp with time zone AS back,
    NULL::boolean AS locked,
    NULL::double precision AS duty_min,
    NULL::double precision AS driving_min,
    NULL::double precision AS break_min,
    NULL::jsonb AS breaks;
COMMENT ON VIEW fuelroute.current_routes IS 'The trips of the current plan.';
COMMENT ON COLUMN fuelroute.current_routes.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_routes.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_routes.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_routes.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_routes.terminal_id IS 'Where it loads, and where it returns.';
COMMENT ON COLUMN fuelroute.current_routes.km IS 'The length of the trip.';
COMMENT ON COLUMN fuelroute.current_routes.cost IS 'The cost of its km and hours, plus the fixed cost on trip 1.';
COMMENT ON COLUMN fuelroute.current_routes.stops IS 'How many stations it visits.';
COMMENT ON COLUMN fuelroute.current_routes.litres IS 'The litres that it delivers.';
COMMENT ON COLUMN fuelroute.current_routes.load IS 'When loading starts.';
COMMENT ON COLUMN fuelroute.current_routes.depart IS 'When the tanker leaves the terminal.';
COMMENT ON COLUMN fuelroute.current_routes.back IS 'When it is back.';
COMMENT ON COLUMN fuelroute.current_routes.locked IS 'Whether it was kept from an earlier plan, by a lock or because it had left.';
COMMENT ON COLUMN fuelroute.current_routes.duty_min IS 'The minutes on duty: from its loading if it is the shift''s first trip, and else from the return before it.';
COMMENT ON COLUMN fuelroute.current_routes.driving_min IS 'The minutes of driving.';
COMMENT ON COLUMN fuelroute.current_routes.break_min IS 'The minutes of the driver''s breaks, on legs and in waits.';
COMMENT ON COLUMN fuelroute.current_routes.breaks IS 'The breaks on its legs, as a list of objects with start and end.';
CREATE TABLE fuelroute.shortfalls (
    plan_id bigint NOT NULL,
    date date NOT NULL,
    station_id text NOT NULL,
    name text,
    product text NOT NULL,
    litres double precision NOT NULL,
    start timestamp with time zone NOT NULL,
    reason text NOT NULL,
    detail text NOT NULL
);
COMMENT ON TABLE fuelroute.shortfalls IS 'The shortfalls of every published plan. See current_shortfalls for the columns.';
CREATE VIEW fuelroute.current_shortfalls AS
 SELECT shortfalls.plan_id,
    shortfalls.date,
    shortfalls.station_id,
    shortfalls.name,
    NULLIF(shortfalls.product, ''::text) AS product,
    shortfalls.litres,
    shortfalls.start,
    shortfalls.reason,
    shortfalls.detail
   FROM fuelroute.shortfalls
  WHERE (shortfalls.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_shortfalls IS 'The days on which the current plan lets a tank run short.';
COMMENT ON COLUMN fuelroute.current_shortfalls.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_shortfalls.date IS 'The day.';
COMMENT ON COLUMN fuelroute.current_shortfalls.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_shortfalls.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_shortfalls.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_shortfalls.litres IS 'How far the lowest level is under the minimum, plus the sales lost.';
COMMENT ON COLUMN fuelroute.current_shortfalls.start IS 'When it is first under its minimum that day.';
COMMENT ON COLUMN fuelroute.current_shortfalls.reason IS 'A stable code, such as deadline or fleet_exhausted.';
COMMENT ON COLUMN fuelroute.current_shortfalls.detail IS 'The reason as a sentence, with the figures.';
CREATE VIEW fuelroute.current_stops AS
 SELECT s.plan_id,
    s.date,
    s.vehicle_id,
    s.trip,
    r.terminal_id,
    s.stop,
    s.station_id,
    s.name,
    s.lat,
    s.lon,
    s.litres,
    s.filled,
    s.arrive,
    s.unload,
    s.leave,
    s.deadline,
    s.demand_date
   FROM (fuelroute.stops s
     JOIN fuelroute.routes r USING (plan_id, date, vehicle_id, trip))
  WHERE (s.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_stops IS 'The stops of the current plan.';
COMMENT ON COLUMN fuelroute.current_stops.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_stops.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_stops.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_stops.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_stops.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.current_stops.stop IS 'The stop''s number within the trip, from 1.';
COMMENT ON COLUMN fuelroute.current_stops.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_stops.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_stops.lat IS 'Its latitude in degrees, if known.';
COMMENT ON COLUMN fuelroute.current_stops.lon IS 'Its longitude in degrees, if known.';
COMMENT ON COLUMN fuelroute.current_stops.litres IS 'The litres delivered.';
COMMENT ON COLUMN fuelroute.current_stops.filled IS 'False for the last stop of a full load that gets less than it could take.';
COMMENT ON COLUMN fuelroute.current_stops.arrive IS 'When the tanker arrives.';
COMMENT ON COLUMN fuelroute.current_stops.unload IS 'When unloading starts, after any waiting.';
COMMENT ON COLUMN fuelroute.current_stops.leave IS 'When the tanker drives on.';
COMMENT ON COLUMN fuelroute.current_stops.deadline IS 'The latest time at which unloading may start, if there is one.';
COMMENT ON COLUMN fuelroute.current_stops.demand_date IS 'The date of the demand that it serves: the shift''s, or for a night shift the next.';
CREATE VIEW fuelroute.current_terminal_litres AS
 SELECT current_deliveries.plan_id,
    current_deliveries.date,
    current_deliveries.terminal_id,
    min(current_deliveries.product) AS product,
    (sum((current_deliveries.litres)::numeric))::double precision AS litres
   FROM fuelroute.current_deliveries
  GROUP BY current_deliveries.plan_id, current_deliveries.date, current_deliveries.terminal_id, (fuelroute.folded(current_deliveries.product));
COMMENT ON VIEW fuelroute.current_terminal_litres IS 'The litres of each product to have ready at each terminal, for the shifts of each date.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.litres IS 'The litres that those shifts load.';
CREATE TABLE fuelroute.unserved (
    plan_id bigint NOT NULL,
    date date NOT NULL,
    station_id text NOT NULL,
    name text,
    due date NOT NULL,
    reason text NOT NULL,
    detail text NOT NULL,
    product text DEFAULT ''::text NOT NULL
);
COMMENT ON TABLE fuelroute.unserved IS 'The unmet requirements of every published plan. See current_unserved for the columns.';
CREATE VIEW fuelroute.current_unserved AS
 SELECT unserved.plan_id,
    unserved.station_id,
    unserved.name,
    unserved.date,
    unserved.due,
    unserved.reason,
    unserved.detail,
    NULLIF(unserved.product, ''::text) AS product
   FROM fuelroute.unserved
  WHERE (unserved.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_unserved IS 'The requirements that the current plan leaves unmet.';
COMMENT ON COLUMN fuelroute.current_unserved.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_unserved.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_unserved.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_unserved.date IS 'The date of the requirement''s row.';
COMMENT ON COLUMN fuelroute.current_unserved.due IS 'The last date on which it could be met.';
COMMENT ON COLUMN fuelroute.current_unserved.reason IS 'A stable code, such as deadline or fleet_exhausted.';
COMMENT ON COLUMN fuelroute.current_unserved.detail IS 'The reason as a sentence, with the figures.';
COMMENT ON COLUMN fuelroute.current_unserved.product IS 'The product. Null in an input with no products.';
CREATE VIEW fuelroute.daily_kpis AS
 SELECT p.plan_id,
    (p.start + day.day) AS date,
    (count(DISTINCT r.vehicle_id))::integer AS vehicles,
    (count(r.trip))::integer AS trips,
    (COALESCE(sum(r.stops), (0)::bigint))::integer AS stops,
    (COALESCE(sum((r.litres)::numeric), (0)::numeric))::double precision AS litres,
    (COALESCE(sum((r.km)::numeric), (0)::numeric))::double precision AS km,
    (COALESCE(sum((r.cost)::numeric), (0)::numeric))::double precision AS cost,
    ( SELECT (count(*))::integer AS count
           FROM fuelroute.unserved u
          WHERE ((u.plan_id = p.plan_id) AND (u.due = (p.start + day.day)))) AS unserved
   FROM ((fuelroute.current_plan p
     CROSS JOIN LATERAL generate_series((- p.lead_days), (p.days - 1)) day(day))
     LEFT JOIN fuelroute.current_routes r ON ((r.date = (p.start + day.day))))
  GROUP BY p.plan_id, p.start, day.day
 HAVING ((day.day >= 0) OR (count(r.trip) > 0) OR (EXISTS ( SELECT
           FROM fuelroute.unserved u
          WHERE ((u.plan_id = p.plan_id) AND (u.due = (p.start + day.day))))));
COMMENT ON VIEW fuelroute.daily_kpis IS 'One row for each day of the current plan, days without trips included.';
COMMENT ON COLUMN fuelroute.daily_kpis.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.daily_kpis.date IS 'The day.';
COMMENT ON COLUMN fuelroute.daily_kpis.vehicles IS 'How many tankers make a trip.';
COMMENT ON COLUMN fuelroute.daily_kpis.trips IS 'How many trips they make.';
COMMENT ON COLUMN fuelroute.daily_kpis.stops IS 'How many stations they visit.';
COMMENT ON COLUMN fuelroute.daily_kpis.litres IS 'The litres that they deliver.';
COMMENT ON COLUMN fuelroute.daily_kpis.km IS 'The km that they drive.';
COMMENT ON COLUMN fuelroute.daily_kpis.cost IS 'The cost of the km and hours, plus the fixed cost of the shifts used.';
COMMENT ON COLUMN fuelroute.daily_kpis.unserved IS 'How many requirements fall due that day unmet.';
CREATE TABLE fuelroute.deliveries (
    date date NOT NULL,
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    litres double precision NOT NULL,
    delivered_at timestamp with time zone,
    CONSTRAINT deliveries_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT deliveries_delivered_at_check CHECK (((delivered_at >= '1900-01-01 00:00:00+00'::timestamp with time zone) AND (delivered_at <= '9000-01-01 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT deliveries_litres_check CHECK (((litres >= (0)::double precision) AND (litres < 'Infinity'::double precision))),
    CONSTRAINT deliveries_station_id_check CHECK ((station_id <> ''::text))
);
COMMENT ON TABLE fuelroute.deliveries IS 'What a station really got for the demand of a date. It replaces what the plan assumed; 0 is a failed delivery.';
CREATE TABLE fuelroute.demands (
    date date NOT NULL,
    station_id text NOT NULL,
    litres double precision NOT NULL,
    service_min double precision DEFAULT 0 NOT NULL,
    earliest fuelroute.clock,
    deadline fuelroute.clock,
    need text DEFAULT 'must'::text NOT NULL,
    due date,
    CONSTRAINT demands_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT demands_litres_check CHECK (((litres >= (0)::double precision) AND (litres < 'Infinity'::double precision))),
    CONSTRAINT demands_need_check CHECK ((need = ANY (ARRAY['must'::text, 'may'::text]))),
    CONSTRAINT demands_service_min_check CHECK (((service_min >= (0)::double precision) AND (service_min < 'Infinity'::double precision))),
    CONSTRAINT due_is_not_before_date CHECK (((due >= date) AND (due <= '9999-12-31'::date)))
);
COMMENT ON TABLE fuelroute.demands IS 'What a station takes if it is served on a day. A must row has to be filled from date through due.';
CREATE TABLE fuelroute.legs (
    from_id text NOT NULL COLLATE pg_catalog."C",
    to_id text NOT NULL COLLATE pg_catalog."C",
    km double precision,
    minutes double precision,
    closed boolean DEFAULT false NOT NULL,
    fetched text,
    CONSTRAINT an_open_leg_has_km_and_minutes CHECK ((closed OR ((km IS NOT NULL) AND (minutes IS NOT NULL)))),
    CONSTRAINT legs_from_id_check CHECK ((from_id <> ''::text)),
    CONSTRAINT legs_km_check CHECK (((km >= (0)::double precision) AND (km < 'Infinity'::double precision))),
    CONSTRAINT legs_minutes_check CHECK (((minutes >= (0)::double precision) AND (minutes < 'Infinity'::double precision))),
    CONSTRAINT legs_to_id_check CHECK ((to_id <> ''::text))
);
COMMENT ON TABLE fuelroute.legs IS 'Directed roads. A leg given in one direction only is used for both.';
COMMENT ON COLUMN fuelroute.legs.closed IS 'This direction cannot be driven, and needs no km or minutes.';
COMMENT ON COLUMN fuelroute.legs.fetched IS 'The stamp of a leg from a road engine. Null for a leg that you wrote or changed, which is never overwritten.';
CREATE TABLE fuelroute.locks (
    date date NOT NULL,
    vehicle_id text NOT NULL,
    locked_at timestamp with time zone DEFAULT now() NOT NULL
);
COMMENT ON TABLE fuelroute.locks IS 'Shifts whose published trips every re-plan keeps.';
CREATE TABLE fuelroute.outbox (
    change_id bigint NOT NULL,
    changed_at timestamp with time zone DEFAULT now() NOT NULL,
    table_name text NOT NULL,
    claimed_by bigint,
    claimed_until timestamp with time zone
);
COMMENT ON TABLE fuelroute.outbox IS 'Changes to the input that no plan reflects yet, one for each statement.';
ALTER TABLE fuelroute.outbox ALTER COLUMN change_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME fuelroute.outbox_change_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE fuelroute.plan_inputs (
    plan_id bigint NOT NULL,
    format integer NOT NULL,
    tables bytea NOT NULL,
    dispatch jsonb NOT NULL
);
COMMENT ON TABLE fuelroute.plan_inputs IS 'A plan''s input without the legs, so that it can always be exported.';
CREATE TABLE fuelroute.product_demands (
    date date NOT NULL,
    station_id text NOT NULL,
    litres double precision NOT NULL,
    service_min double precision DEFAULT 0 NOT NULL,
    earliest fuelroute.clock,
    deadline fuelroute.clock,
    need text DEFAULT 'must'::text NOT NULL,
    due date,
    product text NOT NULL,
    CONSTRAINT demands_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT demands_litres_check CHECK (((litres >= (0)::double precision) AND (litres < 'Infinity'::double precision))),
    CONSTRAINT demands_need_check CHECK ((need = ANY (ARRAY['must'::text, 'may'::text]))),
    CONSTRAINT demands_service_min_check CHECK (((service_min >= (0)::double precision) AND (service_min < 'Infinity'::double precision))),
    CONSTRAINT due_is_not_before_date CHECK (((due >= date) AND (due <= '9999-12-31'::date))),
    CONSTRAINT product_demands_product_check CHECK ((btrim(product) <> ''::text))
);
COMMENT ON TABLE fuelroute.product_demands IS 'The demands that name a product. See demands for the columns.';
CREATE TABLE fuelroute.products (
    product text NOT NULL,
    kg_per_litre double precision NOT NULL,
    CONSTRAINT products_kg_per_litre_check CHECK (((kg_per_litre > (0)::double precision) AND (kg_per_litre < 'Infinity'::double precision))),
    CONSTRAINT products_product_check CHECK ((btrim(product) <> ''::text))
);
COMMENT ON TABLE fuelroute.products IS 'The density of each product. Needed only with max_load_kg.';
CREATE TABLE fuelroute.renames (
    rename_id bigint NOT NULL,
    kind text NOT NULL,
    old_id text NOT NULL,
    present_id text NOT NULL,
    CONSTRAINT renames_kind_check CHECK ((kind = ANY (ARRAY['terminal'::text, 'station'::text, 'vehicle'::text])))
);
COMMENT ON TABLE fuelroute.renames IS 'The ids that published plans know by an earlier name.';
ALTER TABLE fuelroute.renames ALTER COLUMN rename_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME fuelroute.renames_rename_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE fuelroute.results (
    snapshot_id bigint NOT NULL,
    step text NOT NULL,
    region integer NOT NULL,
    day integer NOT NULL,
    began_at timestamp with time zone NOT NULL,
    ended_at timestamp with time zone NOT NULL,
    schedule jsonb NOT NULL,
    findings jsonb NOT NULL,
    pool bytea NOT NULL
);
COMMENT ON TABLE fuelroute.results IS 'The schedule and the route pool that a step found for a region or a day.';
CREATE TABLE fuelroute.runs (
    run_id bigint NOT NULL,
    run_key text NOT NULL,
    trigger text NOT NULL,
    as_of timestamp with time zone NOT NULL,
    snapshot_id bigint,
    outcome text,
    detail text DEFAULT ''::text NOT NULL,
    road_notes text[] DEFAULT '{}'::text[] NOT NULL,
    CONSTRAINT runs_outcome_check CHECK ((outcome = ANY (ARRAY['published'::text, 'unchanged'::text, 'waiting'::text, 'superseded'::text, 'failed'::text])))
);
COMMENT ON TABLE fuelroute.runs IS 'Every run, and how it ended. One with no outcome is under way, or has died.';
ALTER TABLE fuelroute.runs ALTER COLUMN run_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME fuelroute.runs_run_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE fuelroute.sales (
    date date NOT NULL,
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    litres double precision NOT NULL,
    CONSTRAINT sales_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT sales_litres_check CHECK (((litres >= (0)::double precision) AND (litres < 'Infinity'::double precision)))
);
COMMENT ON TABLE fuelroute.sales IS 'What a tank sells on a date, in place of its daily_sales.';
CREATE VIEW fuelroute.schedule_days AS
 SELECT DISTINCT ON ((plans.start + day.day)) (plans.start + day.day) AS date,
    plans.plan_id,
    plans.published_at
   FROM fuelroute.plans,
    LATERAL generate_series((- plans.lead_days), (plans.days - 1)) day(day)
  ORDER BY (plans.start + day.day), plans.replay, plans.plan_id DESC;
COMMENT ON VIEW fuelroute.schedule_days IS 'Every date that has a plan.';
COMMENT ON COLUMN fuelroute.schedule_days.date IS 'The date.';
COMMENT ON COLUMN fuelroute.schedule_days.plan_id IS 'The plan that stands for it: the latest that covers it, unless that was made when its horizon was over.';
COMMENT ON COLUMN fuelroute.schedule_days.published_at IS 'When that plan was published.';
CREATE VIEW fuelroute.standing_drops AS
 SELECT s.plan_id,
    s.date,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'vehicle'::text) AND (renames.old_id = r.vehicle_id) AND (renames.rename_id > p.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), r.vehicle_id) AS vehicle_id,
    s.trip,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'terminal'::text) AND (renames.old_id = r.terminal_id) AND (renames.rename_id > p.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), r.terminal_id) AS terminal_id,
    s.stop,
    station.station_id,
    s.name,
    s.lat,
    s.lon,
    s.litres,
    s.filled,
    s.arrive,
    s.unload,
    s.leave,
    s.deadline,
    s.demand_date,
    part.product,
    part.litres AS product_litres,
    ( SELECT (COALESCE(( SELECT min((known.value)::double precision) AS min
                   FROM fuelroute.stops later,
                    LATERAL jsonb_each_text(later.known_litres) known(key, value)
                  WHERE ((later.station_id = s.station_id) AND (later.plan_id = ANY (ARRAY[s.plan_id, served.plan_id])) AND (later.demand_date = s.demand_date) AND (later.unload > s.unload) AND (fuelroute.folded(known.key) = fuelroute.folded(part.product)))),
                CASE
                    WHEN ((part.known_litres IS DISTINCT FROM sum(d.litres)) OR (max(d.delivered_at) >= r.load)) THEN sum(d.litres)
                    ELSE NULL::double precision
                END) - COALESCE(part.known_litres, (0)::double precision))
           FROM fuelroute.deliveries d
          WHERE ((d.date = s.demand_date) AND (d.station_id = station.station_id) AND ((part.product = ''::text) OR (fuelroute.folded(d.product) = fuelroute.folded(part.product))))
         HAVING (count(*) > 0)) AS delivered_litres
   FROM ((((((fuelroute.schedule_days
     JOIN fuelroute.plans p USING (plan_id))
     JOIN fuelroute.routes r USING (plan_id, date))
     JOIN fuelroute.stops s USING (plan_id, date, vehicle_id, trip))
     LEFT JOIN fuelroute.schedule_days served ON ((served.date = s.demand_date)))
     CROSS JOIN LATERAL ( SELECT COALESCE(( SELECT renames.present_id
                   FROM fuelroute.renames
                  WHERE ((renames.kind = 'station'::text) AND (renames.old_id = s.station_id) AND (renames.rename_id > p.last_rename))
                  ORDER BY renames.rename_id
                 LIMIT 1), s.station_id) AS station_id) station)
     CROSS JOIN LATERAL ( SELECT COALESCE(drawn.product, ''::text) AS product,
            COALESCE((sum(drawn.litres))::double precision, s.litres) AS litres,
            ((s.known_litres ->> COALESCE(drawn.product, ''::text)))::double precision AS known_litres
           FROM jsonb_to_recordset(COALESCE(NULLIF(s.deliveries, '[]'::jsonb), '[{}]'::jsonb)) drawn(product text, litres numeric)
          GROUP BY drawn.product) part);
CREATE VIEW fuelroute.schedule_deliveries AS
 SELECT standing_drops.plan_id,
    standing_drops.date,
    standing_drops.vehicle_id,
    standing_drops.trip,
    standing_drops.terminal_id,
    standing_drops.stop,
    standing_drops.station_id,
    standing_drops.name,
    standing_drops.unload,
    standing_drops.demand_date,
    NULLIF(standing_drops.product, ''::text) AS product,
    standing_drops.product_litres AS litres,
    standing_drops.delivered_litres
   FROM fuelroute.standing_drops;
COMMENT ON VIEW fuelroute.schedule_deliveries IS 'Each product of each stop in schedule_stops.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.plan_id IS 'The plan that stands for its date.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.stop IS 'The stop''s number within the trip, from 1.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.unload IS 'When unloading starts, after any waiting.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.demand_date IS 'The date of the demand that it serves: the shift''s, or for a night shift the next.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.litres IS 'The litres of it that were planned.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.delivered_litres IS 'What the stop really delivered of it, from the table deliveries. Null while nothing is reported.';
CREATE VIEW fuelroute.schedule_routes AS
 SELECT schedule_days.plan_id,
    schedule_days.date,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'vehicle'::text) AND (renames.old_id = r.vehicle_id) AND (renames.rename_id > p.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), r.vehicle_id) AS vehicle_id,
    r.trip,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'terminal'::text) AND (renames.old_id = r.terminal_id) AND (renames.rename_id > p.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), r.terminal_id) AS terminal_id,
    r.km,
    r.cost,
    s.stops,
    s.litres,
    r.load,
    r.depart,
    r.back,
    r.locked,
    r.duty_min,
    r.driving_min,
    r.break_min,
    r.breaks
   FROM (((fuelroute.schedule_days
     JOIN fuelroute.plans p USING (plan_id))
     JOIN fuelroute.routes r USING (plan_id, date))
     CROSS JOIN LATERAL ( SELECT (count(*))::integer AS stops,
            (sum((own.litres)::numeric))::double precision AS litres
           FROM fuelroute.stops own
          WHERE ((own.plan_id = r.plan_id) AND (own.date = r.date) AND (own.vehicle_id = r.vehicle_id) AND (own.trip = r.trip))) s);
COMMENT ON VIEW fuelroute.schedule_routes IS 'The trips of every date, from the plan that stands for it.';
COMMENT ON COLUMN fuelroute.schedule_routes.plan_id IS 'The plan that stands for its date.';
COMMENT ON COLUMN fuelroute.schedule_routes.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.schedule_routes.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.schedule_routes.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.schedule_routes.terminal_id IS 'Where it loads, and where it returns.';
COMMENT ON COLUMN fuelroute.schedule_routes.km IS 'The length of the trip.';
COMMENT ON COLUMN fuelroute.schedule_routes.cost IS 'The cost of its km and hours, plus the fixed cost on trip 1.';
COMMENT ON COLUMN fuelroute.schedule_routes.stops IS 'How many stations it visits.';
COMMENT ON COLUMN fuelroute.schedule_routes.litres IS 'The litres that it delivers.';
COMMENT ON COLUMN fuelroute.schedule_routes.load IS 'When loading starts.';
COMMENT ON COLUMN fuelroute.schedule_routes.depart IS 'When the tanker leaves the terminal.';
COMMENT ON COLUMN fuelroute.schedule_routes.back IS 'When it is back.';
COMMENT ON COLUMN fuelroute.schedule_routes.locked IS 'Whether it was kept from an earlier plan, by a lock or because it had left.';
COMMENT ON COLUMN fuelroute.schedule_routes.duty_min IS 'The minutes on duty: from its loading if it is the shift''s first trip, and else from the return before it.';
COMMENT ON COLUMN fuelroute.schedule_routes.driving_min IS 'The minutes of driving.';
COMMENT ON COLUMN fuelroute.schedule_routes.break_min IS 'The minutes of the driver''s breaks, on legs and in waits.';
COMMENT ON COLUMN fuelroute.schedule_routes.breaks IS 'The breaks on its legs, as a list of objects with start and end.';
CREATE VIEW fuelroute.schedule_stops AS
 SELECT standing_drops.plan_id,
    standing_drops.date,
    standing_drops.vehicle_id,
    standing_drops.trip,
    standing_drops.terminal_id,
    standing_drops.stop,
    standing_drops.station_id,
    standing_drops.name,
    standing_drops.lat,
    standing_drops.lon,
    standing_drops.litres,
    standing_drops.filled,
    standing_drops.arrive,
    standing_drops.unload,
    standing_drops.leave,
    standing_drops.deadline,
    standing_drops.demand_date,
        CASE
            WHEN (count(standing_drops.delivered_litres) > 0) THEN (sum((COALESCE(standing_drops.delivered_litres, standing_drops.product_litres))::numeric))::double precision
            ELSE NULL::double precision
        END AS delivered_litres
   FROM fuelroute.standing_drops
  GROUP BY standing_drops.plan_id, standing_drops.date, standing_drops.vehicle_id, standing_drops.trip, standing_drops.terminal_id, standing_drops.stop, standing_drops.station_id, standing_drops.name, standing_drops.lat, standing_drops.lon, standing_drops.litres, standing_drops.filled, standing_drops.arrive, standing_drops.unload, standing_drops.leave, standing_drops.deadline, standing_drops.demand_date;
COMMENT ON VIEW fuelroute.schedule_stops IS 'The stops of every date, from the plan that stands for it.';
COMMENT ON COLUMN fuelroute.schedule_stops.plan_id IS 'The plan that stands for its date.';
COMMENT ON COLUMN fuelroute.schedule_stops.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.schedule_stops.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.schedule_stops.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.schedule_stops.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.schedule_stops.stop IS 'The stop''s number within the trip, from 1.';
COMMENT ON COLUMN fuelroute.schedule_stops.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.schedule_stops.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.schedule_stops.lat IS 'Its latitude in degrees, if known.';
COMMENT ON COLUMN fuelroute.schedule_stops.lon IS 'Its longitude in degrees, if known.';
COMMENT ON COLUMN fuelroute.schedule_stops.litres IS 'The litres delivered.';
COMMENT ON COLUMN fuelroute.schedule_stops.filled IS 'False for the last stop of a full load that gets less than it could take.';
COMMENT ON COLUMN fuelroute.schedule_stops.arrive IS 'When the tanker arrives.';
COMMENT ON COLUMN fuelroute.schedule_stops.unload IS 'When unloading starts, after any waiting.';
COMMENT ON COLUMN fuelroute.schedule_stops.leave IS 'When the tanker drives on.';
COMMENT ON COLUMN fuelroute.schedule_stops.deadline IS 'The latest time at which unloading may start, if there is one.';
COMMENT ON COLUMN fuelroute.schedule_stops.demand_date IS 'The date of the demand that it serves: the shift''s, or for a night shift the next.';
COMMENT ON COLUMN fuelroute.schedule_stops.delivered_litres IS 'What the stop really delivered. Null while nothing is reported; then a product with no row counts as planned.';
CREATE TABLE fuelroute.shifts (
    date date,
    vehicle_id text NOT NULL,
    terminal_id text NOT NULL,
    capacity_litres double precision NOT NULL,
    start fuelroute.clock DEFAULT '00:00:00'::interval NOT NULL,
    "end" fuelroute.clock,
    full_load boolean DEFAULT false NOT NULL,
    min_trips integer DEFAULT 0 NOT NULL,
    max_trips integer DEFAULT 1 NOT NULL,
    cost_per_km double precision DEFAULT 1 NOT NULL,
    fixed_cost double precision DEFAULT 0 NOT NULL,
    tanker_id text,
    max_shift_min double precision,
    max_driving_min double precision,
    break_after_min double precision,
    break_min double precision DEFAULT 45 NOT NULL,
    cost_per_hour double precision DEFAULT 0 NOT NULL,
    compartments text,
    metered boolean DEFAULT true NOT NULL,
    max_load_kg double precision,
    CONSTRAINT shifts_break_after_min_check CHECK (((break_after_min > (0)::double precision) AND (break_after_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_break_min_check CHECK (((break_min > (0)::double precision) AND (break_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_capacity_litres_check CHECK (((capacity_litres >= (0)::double precision) AND (capacity_litres < 'Infinity'::double precision))),
    CONSTRAINT shifts_cost_per_hour_check CHECK (((cost_per_hour >= (0)::double precision) AND (cost_per_hour < 'Infinity'::double precision))),
    CONSTRAINT shifts_cost_per_km_check CHECK (((cost_per_km >= (0)::double precision) AND (cost_per_km < 'Infinity'::double precision))),
    CONSTRAINT shifts_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT shifts_fixed_cost_check CHECK (((fixed_cost >= (0)::double precision) AND (fixed_cost < 'Infinity'::double precision))),
    CONSTRAINT shifts_max_driving_min_check CHECK (((max_driving_min > (0)::double precision) AND (max_driving_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_max_load_kg_check CHECK (((max_load_kg > (0)::double precision) AND (max_load_kg < 'Infinity'::double precision))),
    CONSTRAINT shifts_max_shift_min_check CHECK (((max_shift_min > (0)::double precision) AND (max_shift_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_max_trips_check CHECK ((max_trips >= 0)),
    CONSTRAINT shifts_min_trips_check CHECK ((min_trips >= 0)),
    CONSTRAINT shifts_tanker_id_check CHECK ((tanker_id <> ''::text)),
    CONSTRAINT shifts_vehicle_id_check CHECK ((vehicle_id <> ''::text))
);
COMMENT ON TABLE fuelroute.shifts IS 'One vehicle on one day. A row with no date stands for every day, and a dated row replaces it.';
COMMENT ON COLUMN fuelroute.shifts.tanker_id IS 'Shifts that share it use one truck. Null stands for the vehicle_id.';
COMMENT ON COLUMN fuelroute.shifts.compartments IS 'Their litres, numbered from 1, as in 9000 7000 diesel:5000.';
CREATE TABLE fuelroute.snapshots (
    snapshot_id bigint NOT NULL,
    run_key text NOT NULL,
    taken_at timestamp with time zone DEFAULT now() NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    trigger text NOT NULL,
    start date NOT NULL,
    days integer NOT NULL,
    zone text NOT NULL,
    as_of timestamp with time zone NOT NULL,
    seconds double precision NOT NULL,
    seed bigint NOT NULL,
    digest text NOT NULL,
    format integer NOT NULL,
    tables bytea NOT NULL,
    legs bytea NOT NULL,
    dispatch jsonb NOT NULL,
    lead_days integer DEFAULT 0 NOT NULL,
    vanished text
);
COMMENT ON TABLE fuelroute.snapshots IS 'All that one run reads. A higher id has seen later input.';
ALTER TABLE fuelroute.snapshots ALTER COLUMN snapshot_id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME fuelroute.snapshots_snapshot_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE fuelroute.stations (
    station_id text NOT NULL,
    name text,
    lat double precision,
    lon double precision,
    delivery_hours text,
    max_vehicle_litres double precision,
    min_drop_litres double precision DEFAULT 0 NOT NULL,
    max_visits integer,
    priority double precision DEFAULT 1 NOT NULL,
    stops_per_day integer DEFAULT 1 NOT NULL,
    service_min double precision DEFAULT 0 NOT NULL,
    CONSTRAINT stations_lat_check CHECK (((lat >= ('-90'::integer)::double precision) AND (lat <= (90)::double precision))),
    CONSTRAINT stations_lon_check CHECK (((lon >= ('-180'::integer)::double precision) AND (lon <= (180)::double precision))),
    CONSTRAINT stations_max_vehicle_litres_check CHECK (((max_vehicle_litres >= (0)::double precision) AND (max_vehicle_litres < 'Infinity'::double precision))),
    CONSTRAINT stations_max_visits_check CHECK ((max_visits >= 0)),
    CONSTRAINT stations_min_drop_litres_check CHECK (((min_drop_litres >= (0)::double precision) AND (min_drop_litres < 'Infinity'::double precision))),
    CONSTRAINT stations_priority_check CHECK (((priority >= (0)::double precision) AND (priority < 'Infinity'::double precision))),
    CONSTRAINT stations_service_min_check CHECK (((service_min >= (0)::double precision) AND (service_min < 'Infinity'::double precision))),
    CONSTRAINT stations_station_id_check CHECK ((station_id <> ''::text)),
    CONSTRAINT stations_stops_per_day_check CHECK ((stops_per_day >= 1))
);
COMMENT ON TABLE fuelroute.stations IS 'Where fuel is delivered. With no delivery_hours, one is always open.';
CREATE TABLE fuelroute.tanks (
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    capacity_litres double precision NOT NULL,
    min_litres double precision DEFAULT 0 NOT NULL,
    stock_litres double precision NOT NULL,
    measured_at timestamp with time zone,
    daily_sales double precision DEFAULT 0 NOT NULL,
    holding_cost double precision DEFAULT 0 NOT NULL,
    end_value double precision,
    CONSTRAINT tanks_capacity_litres_check CHECK (((capacity_litres > (0)::double precision) AND (capacity_litres < 'Infinity'::double precision))),
    CONSTRAINT tanks_daily_sales_check CHECK (((daily_sales >= (0)::double precision) AND (daily_sales < 'Infinity'::double precision))),
    CONSTRAINT tanks_end_value_check CHECK (((end_value >= (0)::double precision) AND (end_value < 'Infinity'::double precision))),
    CONSTRAINT tanks_holding_cost_check CHECK ((abs(holding_cost) < 'Infinity'::double precision)),
    CONSTRAINT tanks_measured_at_check CHECK (((measured_at >= '1900-01-01 00:00:00+00'::timestamp with time zone) AND (measured_at <= '9000-01-01 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT tanks_min_litres_check CHECK ((min_litres >= (0)::double precision)),
    CONSTRAINT tanks_stock_litres_check CHECK (((stock_litres >= (0)::double precision) AND (stock_litres < 'Infinity'::double precision))),
    CONSTRAINT the_minimum_is_under_the_capacity CHECK ((min_litres < capacity_litres))
);
COMMENT ON TABLE fuelroute.tanks IS 'Each tank with its latest reading. A station has tanks or demands, never both.';
COMMENT ON COLUMN fuelroute.tanks.measured_at IS 'When stock_litres was read. An update that changes the stock and does not name this column sets it to now.';
CREATE TABLE fuelroute.tasks (
    snapshot_id bigint NOT NULL,
    step text NOT NULL,
    task integer NOT NULL,
    parts jsonb NOT NULL,
    seconds double precision NOT NULL,
    threads integer NOT NULL
);
COMMENT ON TABLE fuelroute.tasks IS 'The regions or days that each task of a run solves, and its budget.';
CREATE TABLE fuelroute.terminals (
    terminal_id text NOT NULL,
    name text,
    lat double precision,
    lon double precision,
    loading_min double precision DEFAULT 0 NOT NULL,
    CONSTRAINT terminals_lat_check CHECK (((lat >= ('-90'::integer)::double precision) AND (lat <= (90)::double precision))),
    CONSTRAINT terminals_loading_min_check CHECK (((loading_min >= (0)::double precision) AND (loading_min < 'Infinity'::double precision))),
    CONSTRAINT terminals_lon_check CHECK (((lon >= ('-180'::integer)::double precision) AND (lon <= (180)::double precision))),
    CONSTRAINT terminals_terminal_id_check CHECK ((terminal_id <> ''::text))
);
COMMENT ON TABLE fuelroute.terminals IS 'Where tankers load. Every trip starts and ends at one.';
COPY fuelroute.alembic_version (version_num) FROM stdin;
0002
\.
COPY fuelroute.alerts (subject, raised_at, message, sent) FROM stdin;
\.
COPY fuelroute.changes (plan_id, kind, station_id, date_before, vehicle_id_before, litres_before, date, vehicle_id, litres) FROM stdin;
2	added	C	\N	\N	\N	2027-01-11	V1	2000
\.
COPY fuelroute.deliveries (date, station_id, product, litres, delivered_at) FROM stdin;
2027-01-11	C	pb95	3000	\N
\.
COPY fuelroute.demands (date, station_id, litres, service_min, earliest, deadline, need, due) FROM stdin;
\.
COPY fuelroute.legs (from_id, to_id, km, minutes, closed, fetched) FROM stdin;
A	T	10	10	f	\N
C	T	10	10	f	\N
C	A	10	10	f	\N
T	A	10	10	f	\N
T	C	10	10	f	\N
A	C	10	10	f	\N
B	T	10	10	f	\N
B	A	30	30	f	\N
B	C	30	30	f	\N
T	B	10	10	f	\N
A	B	30	30	f	\N
C	B	30	30	f	\N
\.
COPY fuelroute.levels (plan_id, date, station_id, name, product, capacity_litres, min_litres, opening_litres, sales_litres, delivered_litres, delivered_at, lowest_litres, closing_litres) FROM stdin;
1	2027-01-11	A	Łódź	diesel	20000	2000	5000	4800	15000	2027-01-11 05:20:00+00	3733.333	15200
1	2027-01-12	A	Łódź	diesel	20000	2000	15200	4800	0	\N	10400	10400
1	2027-01-13	A	Łódź	diesel	20000	2000	10400	4800	0	\N	5600	5600
1	2027-01-11	old	\N	diesel	20000	2000	8750	1000	0	\N	7750	7750
1	2027-01-12	old	\N	diesel	20000	2000	7750	1000	0	\N	6750	6750
1	2027-01-13	old	\N	diesel	20000	2000	6750	1000	0	\N	5750	5750
2	2027-01-11	A	Łódź	diesel	20000	2000	5000	4800	15000	2027-01-11 05:20:00+00	3733.333	15200
2	2027-01-12	A	Łódź	diesel	20000	2000	15200	4800	0	\N	10400	10400
2	2027-01-13	A	Łódź	diesel	20000	2000	10400	4800	0	\N	5600	5600
2	2027-01-11	B	\N	diesel	20000	2000	8750	1000	0	\N	7750	7750
2	2027-01-12	B	\N	diesel	20000	2000	7750	1000	0	\N	6750	6750
2	2027-01-13	B	\N	diesel	20000	2000	6750	1000	0	\N	5750	5750
\.
COPY fuelroute.locks (date, vehicle_id, locked_at) FROM stdin;
\.
COPY fuelroute.outbox (change_id, changed_at, table_name, claimed_by, claimed_until) FROM stdin;
20	2026-12-24 14:25:11.564256+00	deliveries	3	2026-12-24 14:40:11.847206+00
21	2026-12-24 14:25:11.564256+00	deliveries	3	2026-12-24 14:40:11.847206+00
\.
COPY fuelroute.plan_inputs (plan_id, format, tables, dispatch) FROM stdin;
1	2	\\x789c7553db6ee32010fd9515afebae20f7e66dd55f88f6a5ad106b260d0ac616e0a851957fdf618c13ac7a2d833d17ce9cb9f0c522f8c6386503db7fdd056934dbbfb2037baf98530da0e07a6b51b22a1642eb4a4169e33e2402a092ffe2efb78a85a8a2691d81e7ff8cfd9b55ec05576b751185bdf55cac04eefcb8d449d82a56a508d5370253f59dca44adc19a0bf8ab3cb5bd0f731e8dfa94173899da82b4267a98f7324e6adf760f174cb0ca6b4431c1c4d9d39d37ad37f18a368147f2a2fa9ccc315275460e4375fe885494b976d4aa5335623d982c393ec442ab58b40aebed53ad969bc10a2ea108be1bc4237ac9d434541eb1ff90d38cde7494604e6b949729781ba2ecc0cb7333e49270cc2768992cb9edc9ade93076038eeac1c40619fe102bdc59ca5a43a39ca6b43365b6e08bed13174f82129f8eca4b524dd2a52801fcc5d4500c1ce6a8bc35108a19d5a0b435aea88b0320d8a647bfe4d117c6ceb7baafd379d6fd7d5e13ddac23be855d6320b038c2e4489f5dc23b7f5089883011dbad704ab6ebb46d125e54eefc9f1b916fc3f7262f8626578b7bb3436cebf3c3613dd89f47f31cd1fc931b3dc1ced0c330830abdc7a6d2552b5a73e07c4fef4f2e7047c4bb8d1fc476b4a59d0aab8cbdcaa02c4559ed288a18a3e038ca8bb2fd5023ce055da5dbed1f0af8704b	{"locks": [], "plan_ids": {}, "deliveries": [], "last_rename": 0}
2	2	\\x789c7553db6edb300cfd9541af730729f7e66deb2f047dd90a41b39846882c1b921c3428f2efa36839913137886553a40e0f79a84f16c137c6291bd8fef36e48a3d9fe373bb0b78a39d5001aaeb7162dab6261b4ae349436ee5d22006ef21ffced56b1105534ad23f0fc9db17fb28afdc2e7a5c8c1fef45cac04aefcb8d4c9d82a5625fceabff4d3ed3b91c9b6066b2ee0aff2d4f63ecc4534ea435ee0646a0bd29ae8613eca38a97ddb3d42b0bc2a3f238a0926ce9eeebc69bd8957f4093c921feacec91c23f566e430f4e655a4a6cc8951ab4ed588f560b2e4f823165ac54228ecb64fbd5a6e062fb88422f86e308f18259364b87944f5219719bde9a8c05cd6682f53f23644d98197e766a825e1980fd03279b2e829ace93077038efac1c406197e132b5c59aa5a43a39ca6b23365b6e08bed13174f820a9f0e0a0dc8a45cca12c05f4c0dc5b8618dca5b03a198500d4a5be38abe3800826d7a8c4b117de1ec7cabfb3a9d67dddfe735d1cd7bc4b7f06b4c0416079802e9b54b78e7776a11112662bb154ec9769d964dc28bca9dbfbc0fb3122f0689abc55dea10dbfafc08580ffee7d13d47337f649927d8197a186550a1f728295db4429803e77bfa7fe7025744bcfbf8416c475f5aa9adcad8ab0cca5296d58eb288310b0ea3bc28db0f1de25cd045baddfe0161d06e51	{"locks": [], "plan_ids": {"2027-01-11": 1, "2027-01-12": 1, "2027-01-13": 1}, "deliveries": [["2027-01-11", "C", 1000.0, "pb95", null]], "last_rename": 1}
\.
COPY fuelroute.plans (plan_id, published_at, snapshot_id, digest, trigger, replay, previous_plan_id, start, days, zone, distance_km, cost, lower_bound, solve_seconds, unserved_priority, missing_trips, legs_estimated, method, seed, anneal_cost, refine_cost, winner, solver, notes, km_change, lead_days, last_rename, holding_cost) FROM stdin;
1	2026-12-24 14:25:10.154668+00	1	dc301cbbedef63406d004801626a9bd236ad99611a66334fa576d450b84aa301	schedule	f	\N	2027-01-11	3	Europe/Warsaw	30	30	\N	0.984	0	0	f	auto	0	30	30	anneal	gurobi	{}	\N	0	0	0
2	2026-12-24 14:25:11.484788+00	2	aa03384bd51926c5ed46c28adedae7b8882a76307774d4a83457620ce930ecb0	change	f	1	2027-01-11	3	Europe/Warsaw	50	50	\N	0.915	0	0	f	auto	0	50	50	anneal	gurobi	{"Trips kept from earlier plans: 1 that had left, 0 locked.","Deliveries that failed or fell short: C (pb95) on 2027-01-11 got 1,000 of 3,000 litres."}	20	0	1	0
\.
COPY fuelroute.product_demands (date, station_id, litres, service_min, earliest, deadline, need, due, product) FROM stdin;
2027-01-11	C	3000	0	\N	\N	must	\N	pb95
\.
COPY fuelroute.products (product, kg_per_litre) FROM stdin;
diesel	0.84
pb95	0.75
pb98	0.76
\.
COPY fuelroute.renames (rename_id, kind, old_id, present_id) FROM stdin;
1	station	old	B
\.
COPY fuelroute.results (snapshot_id, step, region, day, began_at, ended_at, schedule, findings, pool) FROM stdin;
1	allocate	0	-1	2026-12-24 14:25:08.948835+00	2026-12-24 14:25:09.349135+00	[[[0, "V1"], [[[0, "C", ["pb95"], []], [0, "A", ["diesel"], [15000.0]]]]]]	{}	\\x789c8b8e8e36d0510a33548ad58906339d9574a2950a922c4d4122b1400c14730489a564a616a7e680440d4d0d0c0cf40c624140075d3f9a5aa80968a662d388ae4407bb711019238456232215e5e7a460576688506688d32c920309ae0da7bd64849b0e6e036301b0778012
1	solve_day	0	0	2026-12-24 14:25:09.437629+00	2026-12-24 14:25:09.539088+00	[[[0, "V1"], [[[0, "C", ["pb95"], []], [0, "A", ["diesel"], []]]]]]	{}	\\x789c8b8e8e36d0510a33548ad58906339d9574a2950a922c4d4122b1400c14730489a564a616a7e64044634112681a3114e960310e9b4674253ad88d23ca4e100000b2de3a66
1	refine	0	-1	2026-12-24 14:25:09.588033+00	2026-12-24 14:25:10.070374+00	[[[0, "V1"], [[[0, "C", ["pb95"], []], [0, "A", ["diesel"], [15000.0]]]]]]	{"notes": [], "solver": "gurobi", "optimal": false, "lower_bound": null, "service_proven": false}	\\x789c8b8e0500011500b9
1	refine	0	-2	2026-12-24 14:25:09.588033+00	2026-12-24 14:25:10.070384+00	[[[0, "V1"], [[[0, "C", ["pb95"], []], [0, "A", ["diesel"], [15000.0]]]]]]	{}	\\x789c8b8e8e36d0510a33548ad58906339d9574a2950a922c4d4122b1400c14730489a564a616a7e680440d4d0d0c0cf40c624100a8cb08a1df08432d4c11aa25188a74b0584d9446a812ac5a0d115a0d713a0cd5f5f93929c4b81f9b32ac0ec1167c602363013b416940
2	allocate	0	-1	2026-12-24 14:25:10.370992+00	2026-12-24 14:25:10.767724+00	[[[0, "V1"], [[[0, "C", ["pb95"], []]]]]]	{}	\\x789c8b8e8e36d0510a33548ad58906339d9574a2950a922c4d4122b120009430422801321d414a5232538b5373901519221419e254448465a84a9cd0cdd121d295181a89321daa849c50d0c1632b81b0d10189e2d04ac8573a38e3241600cdf58573
2	solve_day	0	0	2026-12-24 14:25:10.860869+00	2026-12-24 14:25:10.961804+00	[[[0, "V1"], [[[0, "C", ["pb95"], []]]]]]	{}	\\x789c8b8e8e36d0510a33548ad58906339d9574a2950a922c4d4122b120a04358492c009e1b1319
2	refine	0	-1	2026-12-24 14:25:11.018483+00	2026-12-24 14:25:11.435456+00	[[[0, "V1"], [[[0, "C", ["pb95"], []]]]]]	{"notes": [], "solver": "gurobi", "optimal": false, "lower_bound": null, "service_proven": false}	\\x789c8b8e0500011500b9
2	refine	0	-2	2026-12-24 14:25:11.018483+00	2026-12-24 14:25:11.435465+00	[[[0, "V1"], [[[0, "C", ["pb95"], []]]]]]	{}	\\x789c8b8e8e36d0510a33548ad58906339d9574a2950a922c4d4122b120009430422801321d414a5232538b5373901519221401994ec428c26112112ec2ab44072486c301f8cd8628c0a1153514c8f3a00eaeb0890500969c6da8
3	allocate	0	-1	2026-12-24 14:25:11.924702+00	2026-12-24 14:25:11.960784+00	[[[2, "V1"], [[[2, "A", ["diesel"], [14400.0]]]]]]	{}	\\x789c8b8e8e36d2510a33548ad58906331d9574a2955232538b5373406286262606067a06b120a043402d4c91214291214e4506084506d815c502001c162bd6
\.
COPY fuelroute.routes (plan_id, date, vehicle_id, trip, terminal_id, km, cost, load, depart, back, locked, tanker_id, breaks, duty_min, driving_min, break_min, load_plan) FROM stdin;
1	2027-01-11	V1	1	T	30	30	2027-01-11 05:00:00+00	2027-01-11 05:00:00+00	2027-01-11 05:30:00+00	f	\N	[]	30	30	0	[{"kg": 12600.0, "stops": [2], "litres": 15000.0, "product": "diesel", "compartment": 1, "capacity_litres": 16000.0}, {"kg": 2250.0, "stops": [1], "litres": 3000.0, "product": "pb95", "compartment": 2, "capacity_litres": 14000.0}]
2	2027-01-11	V1	1	T	30	30	2027-01-11 05:00:00+00	2027-01-11 05:00:00+00	2027-01-11 05:30:00+00	t	\N	[]	30	30	0	[{"kg": 12600.0, "stops": [2], "litres": 15000.0, "product": "diesel", "compartment": 1, "capacity_litres": 16000.0}, {"kg": 2250.0, "stops": [1], "litres": 3000.0, "product": "pb95", "compartment": 2, "capacity_litres": 14000.0}]
2	2027-01-11	V1	2	T	20	20	2027-01-11 08:06:00+00	2027-01-11 08:06:00+00	2027-01-11 08:26:00+00	f	\N	[]	176	20	0	[{"kg": 1500.0, "stops": [1], "litres": 2000.0, "product": "pb95", "compartment": 1, "capacity_litres": 16000.0}, {"kg": null, "stops": [], "litres": 0, "product": null, "compartment": 2, "capacity_litres": 14000.0}]
\.
COPY fuelroute.runs (run_id, run_key, trigger, as_of, snapshot_id, outcome, detail, road_notes) FROM stdin;
1	process-a7d02b96-ff01-4863-9e97-2e41f4e93916	schedule	2027-01-10 20:00:00+00	1	published	plan 1	{}
2	process-cfbc0cae-0a93-419a-a253-b795b36b5180	change	2027-01-11 08:00:00+00	2	published	plan 2	{}
3	halfway	manual	2027-01-11 20:00:00+00	3	\N		{}
\.
COPY fuelroute.sales (date, station_id, product, litres) FROM stdin;
\.
COPY fuelroute.shifts (date, vehicle_id, terminal_id, capacity_litres, start, "end", full_load, min_trips, max_trips, cost_per_km, fixed_cost, tanker_id, max_shift_min, max_driving_min, break_after_min, break_min, cost_per_hour, compartments, metered, max_load_kg) FROM stdin;
\N	V1	T	30000	06:00:00	18:00:00	f	0	3	1	0	\N	\N	\N	\N	45	0	16000 14000	t	\N
\.
COPY fuelroute.shortfalls (plan_id, date, station_id, name, product, litres, start, reason, detail) FROM stdin;
\.
COPY fuelroute.snapshots (snapshot_id, run_key, taken_at, expires_at, trigger, start, days, zone, as_of, seconds, seed, digest, format, tables, legs, dispatch, lead_days, vanished) FROM stdin;
1	process-a7d02b96-ff01-4863-9e97-2e41f4e93916	2026-12-24 14:25:07.365928+00	2026-12-24 14:40:08.365928+00	schedule	2027-01-11	3	Europe/Warsaw	2027-01-10 20:00:00+00	1	0	dc301cbbedef63406d004801626a9bd236ad99611a66334fa576d450b84aa301	2	\\x789c7553db6ee32010fd9515afebae20f7e66dd55f88f6a5ad106b260d0ac616e0a851957fdf618c13ac7a2d833d17ce9cb9f0c522f8c6386503db7fdd056934dbbfb2037baf98530da0e07a6b51b22a1642eb4a4169e33e2402a092ffe2efb78a85a8a2691d81e7ff8cfd9b55ec05576b751185bdf55cac04eefcb8d449d82a56a508d5370253f59dca44adc19a0bf8ab3cb5bd0f731e8dfa94173899da82b4267a98f7324e6adf760f174cb0ca6b4431c1c4d9d39d37ad37f18a368147f2a2fa9ccc315275460e4375fe885494b976d4aa5335623d982c393ec442ab58b40aebed53ad969bc10a2ea108be1bc4237ac9d434541eb1ff90d38cde7494604e6b949729781ba2ecc0cb7333e49270cc2768992cb9edc9ade93076038eeac1c40619fe102bdc59ca5a43a39ca6b43365b6e08bed13174f82129f8eca4b524dd2a52801fcc5d4500c1ce6a8bc35108a19d5a0b435aea88b0320d8a647bfe4d117c6ceb7baafd379d6fd7d5e13ddac23be855d6320b038c2e4489f5dc23b7f5089883011dbad704ab6ebb46d125e54eefc9f1b916fc3f7262f8626578b7bb3436cebf3c3613dd89f47f31cd1fc931b3dc1ced0c330830abdc7a6d2552b5a73e07c4fef4f2e7047c4bb8d1fc476b4a59d0aab8cbdcaa02c4559ed288a18a3e038ca8bb2fd5023ce055da5dbed1f0af8704b	\\x78018b567254d251507206112120223f274529968b01093002d930cc0464c33033900dc320799038880f02c86c901c4c1ca60eac8841c50195b643e3c3e47189a3cb13ab0ea60f4613ab0fa10e00716a0f22	{"locks": [], "plan_ids": {}, "deliveries": [], "last_rename": 0}	0	\N
2	process-cfbc0cae-0a93-419a-a253-b795b36b5180	2026-12-24 14:25:10.263256+00	2026-12-24 14:40:11.263256+00	change	2027-01-11	3	Europe/Warsaw	2027-01-11 08:00:00+00	1	0	aa03384bd51926c5ed46c28adedae7b8882a76307774d4a83457620ce930ecb0	2	\\x789c7553db6edb300cfd9541af730729f7e66deb2f047dd90a41b39846882c1b921c3428f2efa36839913137886553a40e0f79a84f16c137c6291bd8fef36e48a3d9fe373bb0b78a39d5001aaeb7162dab6261b4ae349436ee5d22006ef21ffced56b1105534ad23f0fc9db17fb28afdc2e7a5c8c1fef45cac04aefcb8d4c9d82a5625fceabff4d3ed3b91c9b6066b2ee0aff2d4f63ecc4534ea435ee0646a0bd29ae8613eca38a97ddb3d42b0bc2a3f238a0926ce9eeebc69bd8957f4093c921feacec91c23f566e430f4e655a4a6cc8951ab4ed588f560b2e4f823165ac54228ecb64fbd5a6e062fb88422f86e308f18259364b87944f5219719bde9a8c05cd6682f53f23644d98197e766a825e1980fd03279b2e829ace93077038efac1c406197e132b5c59aa5a43a39ca6b23365b6e08bed13174f820a9f0e0a0dc8a45cca12c05f4c0dc5b8618dca5b03a198500d4a5be38abe3800826d7a8c4b117de1ec7cabfb3a9d67dddfe735d1cd7bc4b7f06b4c0416079802e9b54b78e7776a11112662bb154ec9769d964dc28bca9dbfbc0fb3122f0689abc55dea10dbfafc08580ffee7d13d47337f649927d8197a186550a1f728295db4429803e77bfa7fe7025744bcfbf8416c475f5aa9adcad8ab0cca5296d58eb288310b0ea3bc28db0f1de25cd045baddfe0161d06e51	\\x78018b567254d25150720211ce20224429968b01093002d930cc0464c33033900dc320799038880f02c86c901c4c1ca60eac88c1ce0142aba0d13071188d4b1e5d1c9d4f483f217974f3107c005c920e25	{"locks": [], "plan_ids": {"2027-01-11": 1, "2027-01-12": 1, "2027-01-13": 1}, "deliveries": [["2027-01-11", "C", 1000.0, "pb95", null]], "last_rename": 1}	0	\N
3	halfway	2026-12-24 14:25:11.747206+00	2026-12-24 14:40:11.847206+00	manual	2027-01-12	3	Europe/Warsaw	2027-01-11 20:00:00+00	0.1	0	23a233d491d415923703e7102282728b00d927982d0f035be7731ef3a854e423	2	\\x789c7553cb8edb300cfc9542d77a0b29efcdaded2f04bdb481a05acc86882c1bb21c6cb0c8bf9794e43c506f10c9a2480f391cfa4344080d7ae37ab1fdb8191aadd8fe163bb1af84370d90e107e7c872263e18ad7f348c45ffa609802ee537b9bf56a28f2662eb13783917ecefa2123f68fd7cc821fe0c522d14edf230b76cac8da818bffa2ffdf3f5ad90a76b0b0ecf102efad80ea19f8a68ccbb3ec3116b07da610c301d855edbd076f710a2579535a2608f71f2ed2e601b305ec8a7e895b252778e7888a937630db937bf1437654a8cda74a626ac7b257349bf548535f14128ea76e05ecd57d90b9e5194dc64f340519a25a3cb03a90f85660cd8258285d668cf3979db47dd41d0a72673611c7c07abd95344e7b0a6a3dc0df8d40fa15654e117b5a05d306b0b8df136d12e25efabe7e16045477eec8370c61aca643117131c424a995436d6a12f401ea040d8215d5d5981d60e75ee743973619630c0d10c767f5f97f9b1e1269fde12cb544262b55990d0eb256f2bc68bc69f3e1de949956659a56a7653ab8f6d7dba072cb3ff75744f95590e45a927ec029da7114c3f0452257d2b622667eb17a95e94da49b94dffaf52d14e88379fdca9f5e8e35da4794277d1bd7129cb6293b2a8310bcd933e1b37e40e49a9d2b770bdfe0332b05cca	\\x78018b567254d25150720211ce20224429968b01093002d930cc0464c33033900dc320799038880f02c86c901c4c1ca60eac88c1ce0142aba0d13071188d4b1e5d1c9d4f483f217974f3107c005c920e25	{"locks": [], "plan_ids": {"2027-01-11": 2, "2027-01-12": 2, "2027-01-13": 2}, "deliveries": [["2027-01-11", "C", 3000.0, "pb95", null]], "last_rename": 1}	0	\N
\.
COPY fuelroute.stations (station_id, name, lat, lon, delivery_hours, max_vehicle_litres, min_drop_litres, max_visits, priority, stops_per_day, service_min) FROM stdin;
A	Łódź	\N	\N	\N	\N	0	\N	1	1	0
C	\N	\N	\N	\N	\N	0	\N	1	1	0
B	\N	\N	\N	\N	\N	0	\N	1	1	0
\.
COPY fuelroute.stops (plan_id, date, vehicle_id, trip, stop, station_id, name, lat, lon, litres, filled, arrive, unload, leave, deadline, demand_date, deliveries, known_litres) FROM stdin;
1	2027-01-11	V1	1	1	C	\N	\N	\N	3000	t	2027-01-11 05:10:00+00	2027-01-11 05:10:00+00	2027-01-11 05:10:00+00	\N	2027-01-11	[{"litres": 3000.0, "product": "pb95", "compartment": 2}]	{}
1	2027-01-11	V1	1	2	A	Łódź	\N	\N	15000	t	2027-01-11 05:20:00+00	2027-01-11 05:20:00+00	2027-01-11 05:20:00+00	2027-01-11 14:00:00+00	2027-01-11	[{"litres": 15000.0, "product": "diesel", "compartment": 1}]	{}
2	2027-01-11	V1	1	1	C	\N	\N	\N	3000	t	2027-01-11 05:10:00+00	2027-01-11 05:10:00+00	2027-01-11 05:10:00+00	\N	2027-01-11	[{"litres": 3000.0, "product": "pb95", "compartment": 2}]	{}
2	2027-01-11	V1	1	2	A	Łódź	\N	\N	15000	t	2027-01-11 05:20:00+00	2027-01-11 05:20:00+00	2027-01-11 05:20:00+00	2027-01-11 14:00:00+00	2027-01-11	[{"litres": 15000.0, "product": "diesel", "compartment": 1}]	{}
2	2027-01-11	V1	2	1	C	\N	\N	\N	2000	t	2027-01-11 08:16:00+00	2027-01-11 08:16:00+00	2027-01-11 08:16:00+00	\N	2027-01-11	[{"litres": 2000.0, "product": "pb95", "compartment": 1}]	{"pb95": 1000.0}
\.
COPY fuelroute.tanks (station_id, product, capacity_litres, min_litres, stock_litres, measured_at, daily_sales, holding_cost, end_value) FROM stdin;
A	diesel	20000	2000	5000	\N	4800	0	0.001
B	diesel	20000	2000	9000	2027-01-10 17:00:00+00	1000	0	0
\.
COPY fuelroute.tasks (snapshot_id, step, task, parts, seconds, threads) FROM stdin;
1	solve_day	0	[[0, 0]]	0.1	2
1	refine	0	[[0, -1]]	0.5	2
2	solve_day	0	[[0, 0]]	0.1	2
2	refine	0	[[0, -1]]	0.5	2
3	solve_day	0	[[0, 2]]	0.010000000000000002	2
3	refine	0	[[0, -1]]	0.05	2
\.
COPY fuelroute.terminals (terminal_id, name, lat, lon, loading_min) FROM stdin;
T	\N	\N	\N	0
\.
COPY fuelroute.unserved (plan_id, date, station_id, name, due, reason, detail, product) FROM stdin;
\.
SELECT pg_catalog.setval('fuelroute.outbox_change_id_seq', 21, true);
SELECT pg_catalog.setval('fuelroute.renames_rename_id_seq', 1, true);
SELECT pg_catalog.setval('fuelroute.runs_run_id_seq', 3, true);
SELECT pg_catalog.setval('fuelroute.snapshots_snapshot_id_seq', 3, true);
ALTER TABLE ONLY fuelroute.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY fuelroute.alerts
    ADD CONSTRAINT alerts_pkey PRIMARY KEY (subject);
ALTER TABLE ONLY fuelroute.deliveries
    ADD CONSTRAINT deliveries_pkey PRIMARY KEY (date, station_id, product);
ALTER TABLE ONLY fuelroute.demands
    ADD CONSTRAINT demands_pkey PRIMARY KEY (date, station_id);
ALTER TABLE ONLY fuelroute.legs
    ADD CONSTRAINT legs_pkey PRIMARY KEY (from_id, to_id);
ALTER TABLE ONLY fuelroute.levels
    ADD CONSTRAINT levels_pkey PRIMARY KEY (plan_id, date, station_id, product);
ALTER TABLE ONLY fuelroute.locks
    ADD CONSTRAINT locks_pkey PRIMARY KEY (date, vehicle_id);
ALTER TABLE ONLY fuelroute.outbox
    ADD CONSTRAINT outbox_pkey PRIMARY KEY (change_id);
ALTER TABLE ONLY fuelroute.plan_inputs
    ADD CONSTRAINT plan_inputs_pkey PRIMARY KEY (plan_id);
ALTER TABLE ONLY fuelroute.plans
    ADD CONSTRAINT plans_pkey PRIMARY KEY (plan_id);
ALTER TABLE ONLY fuelroute.plans
    ADD CONSTRAINT plans_snapshot_id_key UNIQUE (snapshot_id);
ALTER TABLE ONLY fuelroute.product_demands
    ADD CONSTRAINT product_demands_pkey PRIMARY KEY (date, station_id, product);
ALTER TABLE ONLY fuelroute.products
    ADD CONSTRAINT products_pkey PRIMARY KEY (product);
ALTER TABLE ONLY fuelroute.renames
    ADD CONSTRAINT renames_pkey PRIMARY KEY (rename_id);
ALTER TABLE ONLY fuelroute.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (snapshot_id, step, region, day);
ALTER TABLE ONLY fuelroute.routes
    ADD CONSTRAINT routes_pkey PRIMARY KEY (plan_id, date, vehicle_id, trip);
ALTER TABLE ONLY fuelroute.runs
    ADD CONSTRAINT runs_pkey PRIMARY KEY (run_id);
ALTER TABLE ONLY fuelroute.runs
    ADD CONSTRAINT runs_run_key_key UNIQUE (run_key);
ALTER TABLE ONLY fuelroute.runs
    ADD CONSTRAINT runs_snapshot_id_key UNIQUE (snapshot_id);
ALTER TABLE ONLY fuelroute.sales
    ADD CONSTRAINT sales_pkey PRIMARY KEY (date, station_id, product);
ALTER TABLE ONLY fuelroute.shifts
    ADD CONSTRAINT shifts_date_vehicle_id_key UNIQUE (date, vehicle_id);
ALTER TABLE ONLY fuelroute.shortfalls
    ADD CONSTRAINT shortfalls_pkey PRIMARY KEY (plan_id, date, station_id, product);
ALTER TABLE ONLY fuelroute.snapshots
    ADD CONSTRAINT snapshots_pkey PRIMARY KEY (snapshot_id);
ALTER TABLE ONLY fuelroute.snapshots
    ADD CONSTRAINT snapshots_run_key_key UNIQUE (run_key);
ALTER TABLE ONLY fuelroute.stations
    ADD CONSTRAINT stations_pkey PRIMARY KEY (station_id);
ALTER TABLE ONLY fuelroute.stops
    ADD CONSTRAINT stops_pkey PRIMARY KEY (plan_id, date, vehicle_id, trip, stop);
ALTER TABLE ONLY fuelroute.tanks
    ADD CONSTRAINT tanks_pkey PRIMARY KEY (station_id, product);
ALTER TABLE ONLY fuelroute.tasks
    ADD CONSTRAINT tasks_pkey PRIMARY KEY (snapshot_id, step, task);
ALTER TABLE ONLY fuelroute.terminals
    ADD CONSTRAINT terminals_pkey PRIMARY KEY (terminal_id);
ALTER TABLE ONLY fuelroute.unserved
    ADD CONSTRAINT unserved_pkey PRIMARY KEY (plan_id, date, station_id, product);
CREATE INDEX changes_plan_id_idx ON fuelroute.changes USING btree (plan_id);
CREATE INDEX demands_last_date ON fuelroute.demands USING btree (GREATEST(date, due));
CREATE INDEX demands_station_id_idx ON fuelroute.demands USING btree (station_id);
CREATE INDEX product_demands_last_date ON fuelroute.product_demands USING btree (GREATEST(date, due));
CREATE INDEX product_demands_station_id_date_idx ON fuelroute.product_demands USING btree (station_id, date);
CREATE INDEX renames_kind_old_id_rename_id_idx ON fuelroute.renames USING btree (kind, old_id, rename_id);
CREATE INDEX sales_station_id_date_idx ON fuelroute.sales USING btree (station_id, date);
CREATE UNIQUE INDEX shifts_standing_key ON fuelroute.shifts USING btree (vehicle_id) WHERE (date IS NULL);
CREATE INDEX shifts_terminal_id_idx ON fuelroute.shifts USING btree (terminal_id);
CREATE INDEX stops_station_id_plan_id_idx ON fuelroute.stops USING btree (station_id, plan_id);
CREATE OR REPLACE VIEW fuelroute.current_routes AS
 SELECT r.plan_id,
    r.date,
    r.vehicle_id,
    r.trip,
    r.terminal_id,
    r.km,
    r.cost,
    (count(*))::integer AS stops,
    (sum((s.litres)::numeric))::double precision AS litres,
    r.load,
    r.depart,
    r.back,
    r.locked,
    r.duty_min,
    r.driving_min,
    r.break_min,
    r.breaks
   FROM (fuelroute.routes r
     JOIN fuelroute.stops s USING (plan_id, date, vehicle_id, trip))
  WHERE (r.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans))
  GROUP BY r.plan_id, r.date, r.vehicle_id, r.trip;
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.deliveries FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.sales FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.tanks FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER drop_stamp BEFORE UPDATE ON fuelroute.legs FOR EACH ROW WHEN (((new.fetched = old.fetched) AND ((new.km IS DISTINCT FROM old.km) OR (new.minutes IS DISTINCT FROM old.minutes) OR (new.closed <> old.closed)))) EXECUTE FUNCTION fuelroute.drop_stamp();
ALTER TABLE fuelroute.legs ENABLE ALWAYS TRIGGER drop_stamp;
CREATE TRIGGER follow_station AFTER UPDATE ON fuelroute.stations FOR EACH ROW WHEN ((old.station_id <> new.station_id)) EXECUTE FUNCTION fuelroute.follow_station();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.deliveries FOR EACH ROW WHEN ((new.product <> ''::text)) EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.product_demands FOR EACH ROW EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.products FOR EACH ROW EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.sales FOR EACH ROW WHEN ((new.product <> ''::text)) EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.tanks FOR EACH ROW WHEN ((new.product <> ''::text)) EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE CONSTRAINT TRIGGER need_station AFTER INSERT OR UPDATE OF station_id ON fuelroute.product_demands DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
CREATE CONSTRAINT TRIGGER need_station AFTER INSERT OR UPDATE OF station_id ON fuelroute.sales DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
CREATE CONSTRAINT TRIGGER need_station AFTER DELETE ON fuelroute.stations DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
CREATE CONSTRAINT TRIGGER need_station AFTER INSERT OR UPDATE OF station_id ON fuelroute.tanks DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.deliveries FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.deliveries ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.demands FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.demands ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.legs FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.legs ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER DELETE ON fuelroute.locks FOR EACH ROW EXECUTE FUNCTION fuelroute.note_change();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.product_demands FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.product_demands ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.products FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.products ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.sales FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.sales ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.shifts FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.shifts ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.stations FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.stations ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.tanks FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.tanks ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.terminals FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.terminals ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_reading_time BEFORE UPDATE OF measured_at ON fuelroute.tanks FOR EACH ROW EXECUTE FUNCTION fuelroute.note_reading_time();
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.shifts FOR EACH ROW WHEN ((old.vehicle_id <> new.vehicle_id)) EXECUTE FUNCTION fuelroute.note_rename();
ALTER TABLE fuelroute.shifts ENABLE ALWAYS TRIGGER note_rename;
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.stations FOR EACH ROW WHEN ((old.station_id <> new.station_id)) EXECUTE FUNCTION fuelroute.note_rename();
ALTER TABLE fuelroute.stations ENABLE ALWAYS TRIGGER note_rename;
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.terminals FOR EACH ROW WHEN ((old.terminal_id <> new.terminal_id)) EXECUTE FUNCTION fuelroute.note_rename();
ALTER TABLE fuelroute.terminals ENABLE ALWAYS TRIGGER note_rename;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.deliveries FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.deliveries ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.demands FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.demands ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.legs FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.legs ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.product_demands FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.product_demands ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.products FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.products ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.sales FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.sales ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.shifts FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.shifts ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.stations FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.stations ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.tanks FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.tanks ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.terminals FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.terminals ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER refuse_update BEFORE UPDATE ON fuelroute.snapshots FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.refuse_update();
CREATE TRIGGER stamp_reading BEFORE UPDATE ON fuelroute.tanks FOR EACH ROW EXECUTE FUNCTION fuelroute.stamp_reading();
ALTER TABLE ONLY fuelroute.changes
    ADD CONSTRAINT changes_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.demands
    ADD CONSTRAINT demands_station_id_fkey FOREIGN KEY (station_id) REFERENCES fuelroute.stations(station_id) ON UPDATE CASCADE DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY fuelroute.levels
    ADD CONSTRAINT levels_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.plan_inputs
    ADD CONSTRAINT plan_inputs_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.plans
    ADD CONSTRAINT plans_previous_plan_id_fkey FOREIGN KEY (previous_plan_id) REFERENCES fuelroute.plans(plan_id);
ALTER TABLE ONLY fuelroute.results
    ADD CONSTRAINT results_snapshot_id_fkey FOREIGN KEY (snapshot_id) REFERENCES fuelroute.snapshots(snapshot_id) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.routes
    ADD CONSTRAINT routes_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.shifts
    ADD CONSTRAINT shifts_terminal_id_fkey FOREIGN KEY (terminal_id) REFERENCES fuelroute.terminals(terminal_id) ON UPDATE CASCADE DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY fuelroute.shortfalls
    ADD CONSTRAINT shortfalls_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.stops
    ADD CONSTRAINT stops_plan_id_date_vehicle_id_trip_fkey FOREIGN KEY (plan_id, date, vehicle_id, trip) REFERENCES fuelroute.routes(plan_id, date, vehicle_id, trip) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.tasks
    ADD CONSTRAINT tasks_snapshot_id_fkey FOREIGN KEY (snapshot_id) REFERENCES fuelroute.snapshots(snapshot_id) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.unserved
    ADD CONSTRAINT unserved_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;
GRANT USAGE ON SCHEMA fuelroute TO fuelroute_reader;
REVOKE ALL ON FUNCTION fuelroute.follow_station() FROM PUBLIC;
REVOKE ALL ON FUNCTION fuelroute.keep_spelling() FROM PUBLIC;
REVOKE ALL ON FUNCTION fuelroute.need_station() FROM PUBLIC;
REVOKE ALL ON FUNCTION fuelroute.note_change() FROM PUBLIC;
REVOKE ALL ON FUNCTION fuelroute.note_rename() FROM PUBLIC;
REVOKE ALL ON FUNCTION fuelroute.note_replicated_change() FROM PUBLIC;
REVOKE ALL ON FUNCTION fuelroute.record_rename(what text, was text, becomes text) FROM PUBLIC;
REVOKE ALL ON FUNCTION fuelroute.stamp_reading() FROM PUBLIC;
GRANT SELECT ON TABLE fuelroute.current_changes TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_deliveries TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_levels TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_load_plan TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_plan TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_routes TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_shortfalls TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_stops TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_terminal_litres TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_unserved TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.daily_kpis TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.schedule_days TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.schedule_deliveries TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.schedule_routes TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.schedule_stops TO fuelroute_reader;
