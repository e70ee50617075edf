-- A database as release 0.1.0 left it: pg_dump --schema=fuelroute --no-owner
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
CREATE FUNCTION fuelroute.note_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    INSERT INTO fuelroute.outbox (table_name) VALUES (TG_TABLE_NAME);
    RETURN NULL;
END $$;
CREATE FUNCTION fuelroute.refuse_update() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE EXCEPTION 'fuelroute.% is never edited', TG_TABLE_NAME USING HINT = 'Change the input, and plan again.';
END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE fuelroute.alembic_version (
    version_num character varying(32) NOT NULL
);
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
    CONSTRAINT plans_trigger_check CHECK ((trigger = ANY (ARRAY['schedule'::text, 'change'::text, 'manual'::text])))
);
COMMENT ON TABLE fuelroute.plans IS 'Every published plan, and how it was made. See current_plan for the columns.';
CREATE VIEW fuelroute.current_changes AS
 SELECT plan_id,
    kind,
    station_id,
    date_before,
    vehicle_id_before,
    litres_before,
    date,
    vehicle_id,
    litres
   FROM fuelroute.changes
  WHERE (plan_id = ( SELECT max(plans.plan_id) AS max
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
CREATE VIEW fuelroute.current_plan AS
 SELECT plan_id,
    published_at,
    start,
    days,
    zone,
    distance_km,
    cost,
    lower_bound,
    unserved_priority,
    missing_trips,
    legs_estimated,
    trigger,
    snapshot_id,
    seed,
    anneal_cost,
    refine_cost,
    winner,
    solver,
    solve_seconds,
    previous_plan_id,
    km_change,
    notes
   FROM fuelroute.plans
  WHERE (plan_id = ( SELECT max(plans_1.plan_id) AS max
           FROM fuelroute.plans plans_1));
COMMENT ON VIEW fuelroute.current_plan IS 'The current plan and how it was made, in one row.';
COMMENT ON COLUMN fuelroute.current_plan.plan_id IS 'The plan''s number. Each new plan gets the next.';
COMMENT ON COLUMN fuelroute.current_plan.published_at IS 'When it was published.';
COMMENT ON COLUMN fuelroute.current_plan.start IS 'The first date that it covers.';
COMMENT ON COLUMN fuelroute.current_plan.days IS 'How many days it covers.';
COMMENT ON COLUMN fuelroute.current_plan.zone IS 'The time zone of its dates and clock times.';
COMMENT ON COLUMN fuelroute.current_plan.distance_km IS 'The km of all its trips.';
COMMENT ON COLUMN fuelroute.current_plan.cost IS 'km times cost_per_km, plus fixed_cost for each shift used.';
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
    NULL::boolean AS locked;
COMMENT ON VIEW fuelroute.current_routes IS 'The trips of the current plan.';
COMMENT ON COLUMN fuelroute.current_routes.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_routes.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_routes.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_routes.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_routes.terminal_id IS 'Where it loads, and where it returns.';
COMMENT ON COLUMN fuelroute.current_routes.km IS 'The length of the trip.';
COMMENT ON COLUMN fuelroute.current_routes.cost IS 'The cost of its km, plus the shift''s fixed cost on trip 1.';
COMMENT ON COLUMN fuelroute.current_routes.stops IS 'How many stations it visits.';
COMMENT ON COLUMN fuelroute.current_routes.litres IS 'The litres that it delivers.';
COMMENT ON COLUMN fuelroute.current_routes.load IS 'When loading starts.';
COMMENT ON COLUMN fuelroute.current_routes.depart IS 'When the tanker leaves the terminal.';
COMMENT ON COLUMN fuelroute.current_routes.back IS 'When it is back.';
COMMENT ON COLUMN fuelroute.current_routes.locked IS 'Whether it was kept from an earlier plan, by a lock or because it had left.';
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
    locked boolean NOT NULL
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
    deadline timestamp with time zone
);
COMMENT ON TABLE fuelroute.stops IS 'The stops of every published plan. See current_stops for the columns.';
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
    s.deadline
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
CREATE TABLE fuelroute.unserved (
    plan_id bigint NOT NULL,
    date date NOT NULL,
    station_id text NOT NULL,
    name text,
    due date NOT NULL,
    reason text NOT NULL,
    detail text NOT NULL
);
COMMENT ON TABLE fuelroute.unserved IS 'The unmet requirements of every published plan. See current_unserved for the columns.';
CREATE VIEW fuelroute.current_unserved AS
 SELECT plan_id,
    station_id,
    name,
    date,
    due,
    reason,
    detail
   FROM fuelroute.unserved
  WHERE (plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_unserved IS 'The requirements that the current plan leaves unmet.';
COMMENT ON COLUMN fuelroute.current_unserved.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_unserved.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_unserved.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_unserved.date IS 'The date of the requirement''s row.';
COMMENT ON COLUMN fuelroute.current_unserved.due IS 'The last date on which it could be met.';
COMMENT ON COLUMN fuelroute.current_unserved.reason IS 'A stable code, such as deadline or fleet_exhausted.';
COMMENT ON COLUMN fuelroute.current_unserved.detail IS 'The reason as a sentence, with the figures.';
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
     CROSS JOIN LATERAL generate_series(0, (p.days - 1)) day(day))
     LEFT JOIN fuelroute.current_routes r ON ((r.date = (p.start + day.day))))
  GROUP BY p.plan_id, p.start, day.day;
COMMENT ON VIEW fuelroute.daily_kpis IS 'One row for each day of the current plan, days without trips included.';
COMMENT ON COLUMN fuelroute.daily_kpis.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.daily_kpis.date IS 'The day.';
COMMENT ON COLUMN fuelroute.daily_kpis.vehicles IS 'How many tankers make a trip.';
COMMENT ON COLUMN fuelroute.daily_kpis.trips IS 'How many trips they make.';
COMMENT ON COLUMN fuelroute.daily_kpis.stops IS 'How many stations they visit.';
COMMENT ON COLUMN fuelroute.daily_kpis.litres IS 'The litres that they deliver.';
COMMENT ON COLUMN fuelroute.daily_kpis.km IS 'The km that they drive.';
COMMENT ON COLUMN fuelroute.daily_kpis.cost IS 'The cost of those km, plus the fixed cost of the shifts used.';
COMMENT ON COLUMN fuelroute.daily_kpis.unserved IS 'How many requirements fall due that day unmet.';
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
    km double precision NOT NULL,
    minutes double precision NOT NULL,
    CONSTRAINT legs_from_id_check CHECK ((from_id <> ''::text)),
    CONSTRAINT legs_km_check CHECK (((km >= (0)::double precision) AND (km < 'Infinity'::double precision))),
    CONSTRAINT legs_minutes_check CHECK (((minutes >= (0)::double precision) AND (minutes < 'Infinity'::double precision))),
    CONSTRAINT legs_to_id_check CHECK ((to_id <> ''::text))
);
COMMENT ON TABLE fuelroute.legs IS 'Directed roads. A leg given in one direction only is used for both.';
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
    CONSTRAINT shifts_capacity_litres_check CHECK (((capacity_litres >= (0)::double precision) AND (capacity_litres < 'Infinity'::double precision))),
    CONSTRAINT shifts_cost_per_km_check CHECK (((cost_per_km >= (0)::double precision) AND (cost_per_km < 'Infinity'::double precision))),
    CONSTRAINT shifts_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT shifts_fixed_cost_check CHECK (((fixed_cost >= (0)::double precision) AND (fixed_cost < 'Infinity'::double precision))),
    CONSTRAINT shifts_max_trips_check CHECK ((max_trips >= 0)),
    CONSTRAINT shifts_min_trips_check CHECK ((min_trips >= 0)),
    CONSTRAINT shifts_vehicle_id_check CHECK ((vehicle_id <> ''::text))
);
COMMENT ON TABLE fuelroute.shifts IS 'One vehicle on one day. A row with no date stands for every day, and a dated row replaces it.';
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
    dispatch jsonb NOT NULL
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
    CONSTRAINT stations_lat_check CHECK (((lat >= ('-90'::integer)::double precision) AND (lat <= (90)::double precision))),
    CONSTRAINT stations_lon_check CHECK (((lon >= ('-180'::integer)::double precision) AND (lon <= (180)::double precision))),
    CONSTRAINT stations_max_vehicle_litres_check CHECK (((max_vehicle_litres >= (0)::double precision) AND (max_vehicle_litres < 'Infinity'::double precision))),
    CONSTRAINT stations_max_visits_check CHECK ((max_visits >= 0)),
    CONSTRAINT stations_min_drop_litres_check CHECK (((min_drop_litres >= (0)::double precision) AND (min_drop_litres < 'Infinity'::double precision))),
    CONSTRAINT stations_priority_check CHECK (((priority >= (0)::double precision) AND (priority < 'Infinity'::double precision))),
    CONSTRAINT stations_station_id_check CHECK ((station_id <> ''::text))
);
COMMENT ON TABLE fuelroute.stations IS 'Where fuel is delivered. With no delivery_hours, one is always open.';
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
0001
\.
COPY fuelroute.changes (plan_id, kind, station_id, date_before, vehicle_id_before, litres_before, date, vehicle_id, litres) FROM stdin;
2	litres	A	2027-01-11	V1	9000	2027-01-11	V1	9500
\.
COPY fuelroute.demands (date, station_id, litres, service_min, earliest, deadline, need, due) FROM stdin;
2027-01-12	007	7000	0	06:00:00	\N	must	\N
2027-01-11	C	99000	0	\N	\N	must	2027-01-12
2027-01-11	A	9500	30	\N	26:30:00	must	\N
\.
COPY fuelroute.legs (from_id, to_id, km, minutes) FROM stdin;
007	T	10	10
A	T	10	10
C	T	10	10
A	007	10	10
C	007	10	10
C	A	10	10
T	007	10	10
T	A	10	10
T	C	10	10
007	A	10	10
007	C	10	10
A	C	10	10
\.
COPY fuelroute.locks (date, vehicle_id, locked_at) FROM stdin;
2027-01-11	V1	2026-12-21 15:40:34.430771+00
\.
COPY fuelroute.outbox (change_id, changed_at, table_name, claimed_by, claimed_until) FROM stdin;
\.
COPY fuelroute.plan_inputs (plan_id, format, tables, dispatch) FROM stdin;
1	1	\\x789c6d92c16ec3200c86df8533ad2059d775b769af30edb255081567b546484448b5aaeabbcf1048db759180186cf3f3d92716c0b7e8b41dd8f36936141af6fcc1ded89633a75b20c38dd6926575b8323a776d6883ee4b5102da144bb13d7336041db0732979fecfb9855833ce5e68bcfeb985b3cf51c80749b3686a138db566fc4e005fc9e513bf93c2e566b92adb062c1ec01fd5be1bfd305ff0b8a8aa3963ab7fd401f6b8b3a02c060fb3df3c452f74caf8aebfb8d013791e250b0e18fe8dee3d761ec391ce2485e49108edb109894fd130f1799784e6bd8a6ceeaac2a7caec74af7794f422a916f451eebc46003ac0b5a06daa890f93f3ac1e5c4c2deb2a6e65bf861615ab4a270d3508f0346716c1639f28f0f2fab223b98ce2ba21a81ebcfa6ef3a3ab7453833f60543cbd208c1c0cb4da9904226b6695a8d60b211732a2f8df487c6e1b6b6a299e1a2c364661b399d06cf2ba2e8406f007dc41eedbfab6aaa0bd4518c24d4debc7cc16b4b1e8a256b9da1472059f03487ada91c2f9cd1263c74bbb5fbd660a3e9f7f01754c1b82	{"locks": [], "plan_ids": {}}
2	1	\\x789c6d92514fc32010c7bf0bcf6c81d639eb9bf12b185f7421645cdd454a1b4a178dd977f7a0d06dce26400fee8e3fbfbb1f16c077e8b41dd9e3cf622834ecf18dbdb01d674e7740869bac25cbea7061f4eed2d006dd87a204b429d66277e26c0c3a60ef52f2fc9f730bb1659c3dd178fe730b67ef9390779266d1d6261a5bcdf88d00be91eb077e2385cb66bd29db062c1ec17fab433ff971b9e07e55554bc64e7fa9231c706f41590c1e16bf658a5ee894f1fd7076a127f23c4a161c31fc1b3d78ec3d866f3a931492472274c036243e45c3cce755129ad72ab2b9a90a9f2bb3d783de53d2b3a45ad047b9f31a01e800978276a9263eccce8b7a7031b5acabb895fd5a5a54ac2a9db4d420c0d39c59048f43a2c0cbebcb8ee4328aebc7a006f0eab3cb8faed24d2d7e8151f1f48c307230d069671288ac9955a2daae845cc988e27f23f1b96eacb9a5786ab0d818854db349ef6d9a19d1b6101ac11f710fb96febebaa82f616610c5735adef335bd0c6a28b5ae5a629e40a3e0790f4741385f3ab25c64ee776bf78cd1c7c3afd0278a81b87	{"locks": [["2027-01-11", "V1"]], "plan_ids": {"2027-01-11": 1, "2027-01-12": 1}}
\.
COPY fuelroute.plans (plan_id, published_at, snapshot_id, digest, trigger, replay, previous_plan_id, start, days, zone, distance_km, cost, lower_bound, solve_seconds, unserved_priority, missing_trips, legs_estimated, method, seed, anneal_cost, refine_cost, winner, solver, notes, km_change) FROM stdin;
1	2026-12-21 15:40:34.366857+00	1	04b5697b4441cf6c693c226b05705a83f05d5422946719db8211ca1f7a47323e	manual	f	\N	2027-01-11	2	Europe/Warsaw	40	40	\N	0.115	1	0	f	auto	0	40	40	anneal	gurobi	{}	\N
2	2026-12-21 15:40:34.86767+00	2	2a870ea67635cdd02fa55c2bd9f1954de53b7c6ba50c825f273e1a29d9ff87e0	change	f	1	2027-01-11	2	Europe/Warsaw	40	40	40	0.089	1	0	f	auto	0	40	40	anneal	gurobi	{"Trips kept from earlier plans: 0 that had left, 1 locked. The bound holds for plans that keep them.","Locked stops whose litres follow the new input: A on 2027-01-11 gets 9,500, not 9,000."}	0
\.
COPY fuelroute.results (snapshot_id, step, region, day, began_at, ended_at, schedule, findings, pool) FROM stdin;
1	allocate	0	-1	2026-12-21 15:40:34.075417+00	2026-12-21 15:40:34.116135+00	[[[0, "V1"], [["A"]]], [[1, "V1"], [["007"]]]]	{}	\\x789c8b8e8e36d0510a33548ad5898e5672548a8d05310c11420606e6f804716836c2a6ce08495d2c0054c61eec
1	solve_day	0	1	2026-12-21 15:40:34.152594+00	2026-12-21 15:40:34.165456+00	[[[1, "V1"], [["007"]]]]	{}	\\x789c8b8e8e36d4510a33548ad5898e56323030578a050200416b05c8
1	solve_day	0	0	2026-12-21 15:40:34.170637+00	2026-12-21 15:40:34.181113+00	[[[0, "V1"], [["A"]]]]	{}	\\x789c8b8e8e36d0510a33548ad5898e5672548a8d0531d0856201cb7f0a55
1	refine	0	-1	2026-12-21 15:40:34.250194+00	2026-12-21 15:40:34.301266+00	[[[0, "V1"], [["A"]]], [[1, "V1"], [["007"]]]]	{"notes": [], "solver": "gurobi", "optimal": false, "lower_bound": null, "service_proven": false}	\\x789c8b8e0500011500b9
2	allocate	0	-1	2026-12-21 15:40:34.583795+00	2026-12-21 15:40:34.629393+00	[[[1, "V1"], [["007"]]]]	{}	\\x789c8b8e8e36d4510a33548ad5898e56323030578a8d053131056301f0200b03
2	solve_day	0	1	2026-12-21 15:40:34.693548+00	2026-12-21 15:40:34.706962+00	[[[1, "V1"], [["007"]]]]	{}	\\x789c8b8e8e36d4510a33548ad5898e56323030578a050200416b05c8
2	solve_day	0	0	2026-12-21 15:40:34.689181+00	2026-12-21 15:40:34.706154+00	[]	{}	\\x789c8b8e0500011500b9
2	refine	0	-1	2026-12-21 15:40:34.767996+00	2026-12-21 15:40:34.793356+00	[[[1, "V1"], [["007"]]]]	{"notes": [], "solver": "gurobi", "optimal": true, "lower_bound": 20.0, "service_proven": true}	\\x789c8b8e0500011500b9
\.
COPY fuelroute.routes (plan_id, date, vehicle_id, trip, terminal_id, km, cost, load, depart, back, locked) FROM stdin;
1	2027-01-11	V1	1	T	20	20	2027-01-11 04:00:00+00	2027-01-11 04:00:00+00	2027-01-11 05:40:00+00	f
1	2027-01-12	V1	1	T	20	20	2027-01-12 04:00:00+00	2027-01-12 04:00:00+00	2027-01-12 05:10:00+00	f
2	2027-01-11	V1	1	T	20	20	2027-01-11 04:00:00+00	2027-01-11 04:00:00+00	2027-01-11 05:40:00+00	t
2	2027-01-12	V1	1	T	20	20	2027-01-12 04:00:00+00	2027-01-12 04:00:00+00	2027-01-12 05:10:00+00	f
\.
COPY fuelroute.shifts (date, vehicle_id, terminal_id, capacity_litres, start, "end", full_load, min_trips, max_trips, cost_per_km, fixed_cost) FROM stdin;
\N	V1	T	30000	05:00:00	22:00:00	f	0	1	1	0
\N	V2	T	30000	00:00:00	\N	f	0	1	2	0
\.
COPY fuelroute.snapshots (snapshot_id, run_key, taken_at, expires_at, trigger, start, days, zone, as_of, seconds, seed, digest, format, tables, legs, dispatch) FROM stdin;
1	process-4f1b1b1c-c614-491c-819d-15f22653fca2	2026-12-21 15:40:33.379799+00	2026-12-21 15:55:33.479799+00	manual	2027-01-11	2	Europe/Warsaw	2027-01-10 20:00:00+00	0.1	0	04b5697b4441cf6c693c226b05705a83f05d5422946719db8211ca1f7a47323e	1	\\x789c6d92c16ec3200c86df8533ad2059d775b769af30edb255081567b546484448b5aaeabbcf1048db759180186cf3f3d92716c0b7e8b41dd8f36936141af6fcc1ded89633a75b20c38dd6926575b8323a776d6883ee4b5102da144bb13d7336041db0732979fecfb9855833ce5e68bcfeb985b3cf51c80749b3686a138db566fc4e005fc9e513bf93c2e566b92adb062c1ec01fd5be1bfd305ff0b8a8aa3963ab7fd401f6b8b3a02c060fb3df3c452f74caf8aebfb8d013791e250b0e18fe8dee3d761ec391ce2485e49108edb109894fd130f1799784e6bd8a6ceeaac2a7caec74af7794f422a916f451eebc46003ac0b5a06daa890f93f3ac1e5c4c2deb2a6e65bf861615ab4a270d3508f0346716c1639f28f0f2fab223b98ce2ba21a81ebcfa6ef3a3ab7453833f60543cbd208c1c0cb4da9904226b6695a8d60b211732a2f8df487c6e1b6b6a299e1a2c364661b399d06cf2ba2e8406f007dc41eedbfab6aaa0bd4518c24d4debc7cc16b4b1e8a256b9da1472059f03487ada91c2f9cd1263c74bbb5fbd660a3e9f7f01754c1b82	\\x78018b5632303057d25150720411ce20224429968b01093002d930cc0464c33033900dc320799038880f02c86c901c4c1ca60eac8841c561a8d2006ab20daa	{"locks": [], "plan_ids": {}}
2	process-1875ad31-ce0f-4355-9331-3d325216eba3	2026-12-21 15:40:34.474455+00	2026-12-21 15:55:34.574455+00	change	2027-01-11	2	Europe/Warsaw	2027-01-10 20:00:00+00	0.1	0	2a870ea67635cdd02fa55c2bd9f1954de53b7c6ba50c825f273e1a29d9ff87e0	1	\\x789c6d92514fc32010c7bf0bcf6c81d639eb9bf12b185f7421645cdd454a1b4a178dd977f7a0d06dce26400fee8e3fbfbb1f16c077e8b41dd9e3cf622834ecf18dbdb01d674e7740869bac25cbea7061f4eed2d006dd87a204b429d66277e26c0c3a60ef52f2fc9f730bb1659c3dd178fe730b67ef9390779266d1d6261a5bcdf88d00be91eb077e2385cb66bd29db062c1ec17fab433ff971b9e07e55554bc64e7fa9231c706f41590c1e16bf658a5ee894f1fd7076a127f23c4a161c31fc1b3d78ec3d866f3a931492472274c036243e45c3cce755129ad72ab2b9a90a9f2bb3d783de53d2b3a45ad047b9f31a01e800978276a9263eccce8b7a7031b5acabb895fd5a5a54ac2a9db4d420c0d39c59048f43a2c0cbebcb8ee4328aebc7a006f0eab3cb8faed24d2d7e8151f1f48c307230d069671288ac9955a2daae845cc988e27f23f1b96eacb9a5786ab0d818854db349ef6d9a19d1b6101ac11f710fb96febebaa82f616610c5735adef335bd0c6a28b5ae5a629e40a3e0790f4741385f3ab25c64ee776bf78cd1c7c3afd0278a81b87	\\x78018b5632303057d25150720411ce20224429968b01093002d930cc0464c33033900dc320799038880f02c86c901c4c1ca60eac8841c561a8d2006ab20daa	{"locks": [["2027-01-11", "V1"]], "plan_ids": {"2027-01-11": 1, "2027-01-12": 1}}
3	halfway	2026-12-21 15:40:34.91167+00	2026-12-21 15:55:35.01167+00	manual	2027-01-11	2	Europe/Warsaw	2027-01-10 20:00:00+00	0.1	0	2a870ea67635cdd02fa55c2bd9f1954de53b7c6ba50c825f273e1a29d9ff87e0	1	\\x789c6d92514fc32010c7bf0bcf6c81d639eb9bf12b185f7421645cdd454a1b4a178dd977f7a0d06dce26400fee8e3fbfbb1f16c077e8b41dd9e3cf622834ecf18dbdb01d674e7740869bac25cbea7061f4eed2d006dd87a204b429d66277e26c0c3a60ef52f2fc9f730bb1659c3dd178fe730b67ef9390779266d1d6261a5bcdf88d00be91eb077e2385cb66bd29db062c1ec17fab433ff971b9e07e55554bc64e7fa9231c706f41590c1e16bf658a5ee894f1fd7076a127f23c4a161c31fc1b3d78ec3d866f3a931492472274c036243e45c3cce755129ad72ab2b9a90a9f2bb3d783de53d2b3a45ad047b9f31a01e800978276a9263eccce8b7a7031b5acabb895fd5a5a54ac2a9db4d420c0d39c59048f43a2c0cbebcb8ee4328aebc7a006f0eab3cb8faed24d2d7e8151f1f48c307230d069671288ac9955a2daae845cc988e27f23f1b96eacb9a5786ab0d818854db349ef6d9a19d1b6101ac11f710fb96febebaa82f616610c5735adef335bd0c6a28b5ae5a629e40a3e0790f4741385f3ab25c64ee776bf78cd1c7c3afd0278a81b87	\\x78018b5632303057d25150720411ce20224429968b01093002d930cc0464c33033900dc320799038880f02c86c901c4c1ca60eac8841c561a8d2006ab20daa	{"locks": [["2027-01-11", "V1"]], "plan_ids": {"2027-01-11": 2, "2027-01-12": 2}}
\.
COPY fuelroute.stations (station_id, name, lat, lon, delivery_hours, max_vehicle_litres, min_drop_litres, max_visits, priority) FROM stdin;
007	\N	\N	\N	\N	\N	0	\N	1
A	Łódź	51.8	19.5	6-22	\N	0	\N	1
C	\N	\N	\N	\N	\N	0	\N	1
\.
COPY fuelroute.stops (plan_id, date, vehicle_id, trip, stop, station_id, name, lat, lon, litres, filled, arrive, unload, leave, deadline) FROM stdin;
1	2027-01-11	V1	1	1	A	Łódź	51.8	19.5	9000	t	2027-01-11 04:10:00+00	2027-01-11 05:00:00+00	2027-01-11 05:30:00+00	2027-01-12 01:30:00+00
1	2027-01-12	V1	1	1	007	\N	\N	\N	7000	t	2027-01-12 04:10:00+00	2027-01-12 05:00:00+00	2027-01-12 05:00:00+00	\N
2	2027-01-11	V1	1	1	A	Łódź	51.8	19.5	9500	t	2027-01-11 04:10:00+00	2027-01-11 05:00:00+00	2027-01-11 05:30:00+00	2027-01-12 01:30:00+00
2	2027-01-12	V1	1	1	007	\N	\N	\N	7000	t	2027-01-12 04:10:00+00	2027-01-12 05:00:00+00	2027-01-12 05:00:00+00	\N
\.
COPY fuelroute.tasks (snapshot_id, step, task, parts, seconds, threads) FROM stdin;
1	solve_day	0	[[0, 0]]	0.010000000000000002	1
1	solve_day	1	[[0, 1]]	0.010000000000000002	1
1	refine	0	[[0, -1]]	0.05	2
2	solve_day	0	[[0, 0]]	0.010000000000000002	1
2	solve_day	1	[[0, 1]]	0.010000000000000002	1
2	refine	0	[[0, -1]]	0.05	2
\.
COPY fuelroute.terminals (terminal_id, name, lat, lon, loading_min) FROM stdin;
T	\N	\N	\N	0
\.
COPY fuelroute.unserved (plan_id, date, station_id, name, due, reason, detail) FROM stdin;
1	2027-01-11	C	\N	2027-01-12	exceeds_capacity	It takes 99,000 litres on 2027-01-11, and the largest tanker that can reach and enter it holds 30,000.
2	2027-01-11	C	\N	2027-01-12	exceeds_capacity	It takes 99,000 litres on 2027-01-11, and the largest tanker that can reach and enter it holds 30,000.
\.
SELECT pg_catalog.setval('fuelroute.outbox_change_id_seq', 6, true);
SELECT pg_catalog.setval('fuelroute.snapshots_snapshot_id_seq', 3, true);
ALTER TABLE ONLY fuelroute.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY fuelroute.demands
    ADD CONSTRAINT demands_pkey PRIMARY KEY (date, station_id);
ALTER TABLE ONLY fuelroute.legs
    ADD CONSTRAINT legs_pkey PRIMARY KEY (from_id, to_id);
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
ALTER TABLE ONLY fuelroute.results
    ADD CONSTRAINT results_pkey PRIMARY KEY (snapshot_id, step, region, day);
ALTER TABLE ONLY fuelroute.routes
    ADD CONSTRAINT routes_pkey PRIMARY KEY (plan_id, date, vehicle_id, trip);
ALTER TABLE ONLY fuelroute.shifts
    ADD CONSTRAINT shifts_date_vehicle_id_key UNIQUE (date, vehicle_id);
ALTER TABLE ONLY fuelroute.snapshots
    ADD CONSTRAINT snapshots_pkey PRIMARY KEY (snapshot_id);
ALTER TABLE ONLY fuelroute.snapshots
    ADD CONSTRAINT snapshots_run_key_key UNIQUE (run_key);
ALTER TABLE ONLY fuelroute.stations
    ADD CONSTRAINT stations_pkey PRIMARY KEY (station_id);
ALTER TABLE ONLY fuelroute.stops
    ADD CONSTRAINT stops_pkey PRIMARY KEY (plan_id, date, vehicle_id, trip, stop);
ALTER TABLE ONLY fuelroute.tasks
    ADD CONSTRAINT tasks_pkey PRIMARY KEY (snapshot_id, step, task);
ALTER TABLE ONLY fuelroute.terminals
    ADD CONSTRAINT terminals_pkey PRIMARY KEY (terminal_id);
ALTER TABLE ONLY fuelroute.unserved
    ADD CONSTRAINT unserved_pkey PRIMARY KEY (plan_id, date, station_id);
CREATE INDEX changes_plan_id_idx ON fuelroute.changes USING btree (plan_id);
CREATE INDEX demands_station_id_idx ON fuelroute.demands USING btree (station_id);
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
    r.locked
   FROM (fuelroute.routes r
     JOIN fuelroute.stops s USING (plan_id, date, vehicle_id, trip))
  WHERE (r.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans))
  GROUP BY r.plan_id, r.date, r.vehicle_id, r.trip;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.demands FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.demands ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.legs FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.legs ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER DELETE ON fuelroute.locks FOR EACH ROW EXECUTE FUNCTION fuelroute.note_change();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.shifts FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.shifts ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.stations FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.stations ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.terminals FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.terminals ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER refuse_update BEFORE UPDATE ON fuelroute.snapshots FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.refuse_update();
ALTER TABLE ONLY fuelroute.changes
    ADD CONSTRAINT changes_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.demands
    ADD CONSTRAINT demands_station_id_fkey FOREIGN KEY (station_id) REFERENCES fuelroute.stations(station_id) ON UPDATE CASCADE DEFERRABLE INITIALLY DEFERRED;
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
ALTER TABLE ONLY fuelroute.stops
    ADD CONSTRAINT stops_plan_id_date_vehicle_id_trip_fkey FOREIGN KEY (plan_id, date, vehicle_id, trip) REFERENCES fuelroute.routes(plan_id, date, vehicle_id, trip) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.tasks
    ADD CONSTRAINT tasks_snapshot_id_fkey FOREIGN KEY (snapshot_id) REFERENCES fuelroute.snapshots(snapshot_id) ON DELETE CASCADE;
ALTER TABLE ONLY fuelroute.unserved
    ADD CONSTRAINT unserved_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;
GRANT USAGE ON SCHEMA fuelroute TO fuelroute_reader;
REVOKE ALL ON FUNCTION fuelroute.note_change() FROM PUBLIC;
GRANT SELECT ON TABLE fuelroute.current_changes TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_plan TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_routes TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_stops TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.current_unserved TO fuelroute_reader;
GRANT SELECT ON TABLE fuelroute.daily_kpis TO fuelroute_reader;
