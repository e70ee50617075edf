-- Every published plan. Publishing only inserts, so readers never wait; the highest plan_id is current.
-- The views describe the columns that they share with these tables.

CREATE TABLE fuelroute.plans (
    plan_id           bigint PRIMARY KEY,
    published_at      timestamptz NOT NULL,
    snapshot_id       bigint NOT NULL UNIQUE,  -- no foreign key: a plan outlives its pruned snapshot
    digest            text NOT NULL,
    trigger           text NOT NULL CHECK (trigger IN ('schedule', 'change', 'manual')),
    replay            boolean NOT NULL,        -- its horizon was already over, so it was never driven
    previous_plan_id  bigint REFERENCES fuelroute.plans,
    start             date NOT NULL,
    days              integer NOT NULL,
    zone              text NOT NULL,
    distance_km       double precision NOT NULL,
    cost              double precision NOT NULL,
    lower_bound       double precision,
    solve_seconds     double precision NOT NULL,
    unserved_priority double precision NOT NULL,
    missing_trips     integer NOT NULL,
    legs_estimated    boolean NOT NULL,
    method            text,
    seed              bigint,
    anneal_cost       double precision,
    refine_cost       double precision,
    winner            text,
    solver            text,
    notes             text[] NOT NULL,
    km_change         double precision
);
COMMENT ON TABLE fuelroute.plans IS 'Every published plan, and how it was made. See current_plan for the columns.';

CREATE TABLE fuelroute.plan_inputs (
    plan_id  bigint PRIMARY KEY REFERENCES fuelroute.plans ON DELETE CASCADE,
    format   integer NOT NULL,
    tables   bytea NOT NULL,
    dispatch jsonb NOT NULL
);
COMMENT ON TABLE fuelroute.plan_inputs IS 'A plan''s input without the legs, so that it can always be exported.';

CREATE TABLE fuelroute.routes (
    plan_id     bigint REFERENCES fuelroute.plans ON DELETE CASCADE,
    date        date,
    vehicle_id  text,
    trip        integer,
    terminal_id text NOT NULL,
    km          double precision NOT NULL,
    cost        double precision NOT NULL,
    load        timestamptz NOT NULL,
    depart      timestamptz NOT NULL,
    back        timestamptz NOT NULL,
    locked      boolean NOT NULL,
    PRIMARY KEY (plan_id, date, vehicle_id, trip)
);
COMMENT ON TABLE fuelroute.routes IS 'The trips of every published plan. See current_routes for the columns.';

CREATE TABLE fuelroute.stops (
    plan_id    bigint,
    date       date,
    vehicle_id text,
    trip       integer,
    stop       integer,
    station_id text NOT NULL,
    name       text,
    lat        double precision,
    lon        double precision,
    litres     double precision NOT NULL,
    filled     boolean NOT NULL,
    arrive     timestamptz NOT NULL,
    unload     timestamptz NOT NULL,
    leave      timestamptz NOT NULL,
    deadline   timestamptz,
    PRIMARY KEY (plan_id, date, vehicle_id, trip, stop),
    FOREIGN KEY (plan_id, date, vehicle_id, trip) REFERENCES fuelroute.routes ON DELETE CASCADE
);
CREATE INDEX ON fuelroute.stops (station_id, plan_id);
COMMENT ON TABLE fuelroute.stops IS 'The stops of every published plan. See current_stops for the columns.';

CREATE TABLE fuelroute.unserved (
    plan_id    bigint REFERENCES fuelroute.plans ON DELETE CASCADE,
    date       date,
    station_id text,
    name       text,
    due        date NOT NULL,
    reason     text NOT NULL,
    detail     text NOT NULL,
    PRIMARY KEY (plan_id, date, station_id)
);
COMMENT ON TABLE fuelroute.unserved IS
    'The unmet requirements of every published plan. See current_unserved for the columns.';

CREATE TABLE fuelroute.changes (
    plan_id           bigint NOT NULL REFERENCES fuelroute.plans ON DELETE CASCADE,
    kind              text NOT NULL CHECK (kind IN ('added', 'removed', 'moved', 'litres')),
    station_id        text NOT NULL,
    date_before       date,
    vehicle_id_before text,
    litres_before     double precision,
    date              date,
    vehicle_id        text,
    litres            double precision
);
CREATE INDEX ON fuelroute.changes (plan_id);
COMMENT ON TABLE fuelroute.changes IS
    'The stops in which each plan differs from its previous one. See current_changes for the columns.';
