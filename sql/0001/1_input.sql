-- The five input tables. Edit them with plain SQL, or fill them with `fuelroute load`.
--
-- `< 'Infinity'` also refuses NaN, which Postgres sorts above every number. What a constraint cannot see,
-- such as unreadable delivery hours, is checked when a snapshot is taken.

-- Postgres reads a bare '6' as six seconds, so the check refuses that rather than plan for 00:00:06.
CREATE DOMAIN fuelroute.clock AS interval
    CONSTRAINT write_times_as_hours_and_minutes CHECK (VALUE = '0:00' OR VALUE >= '0:01');
COMMENT ON DOMAIN fuelroute.clock IS 'A local clock time on the row''s date. It may pass 24:00, as in 26:30.';

CREATE TABLE fuelroute.terminals (
    terminal_id text PRIMARY KEY CHECK (terminal_id <> ''),
    name        text,
    lat         double precision CHECK (lat BETWEEN -90 AND 90),
    lon         double precision CHECK (lon BETWEEN -180 AND 180),
    loading_min double precision NOT NULL DEFAULT 0 CHECK (loading_min >= 0 AND loading_min < 'Infinity')
);
COMMENT ON TABLE fuelroute.terminals IS 'Where tankers load. Every trip starts and ends at one.';

CREATE TABLE fuelroute.stations (
    station_id         text PRIMARY KEY CHECK (station_id <> ''),
    name               text,
    lat                double precision CHECK (lat BETWEEN -90 AND 90),
    lon                double precision CHECK (lon BETWEEN -180 AND 180),
    delivery_hours     text,
    max_vehicle_litres double precision CHECK (max_vehicle_litres >= 0 AND max_vehicle_litres < 'Infinity'),
    min_drop_litres    double precision NOT NULL DEFAULT 0
                           CHECK (min_drop_litres >= 0 AND min_drop_litres < 'Infinity'),
    max_visits         integer CHECK (max_visits >= 0),
    priority           double precision NOT NULL DEFAULT 1 CHECK (priority >= 0 AND priority < 'Infinity')
);
COMMENT ON TABLE fuelroute.stations IS 'Where fuel is delivered. With no delivery_hours, one is always open.';

-- No foreign keys, since an end is a terminal or a station: a snapshot checks them.
-- Ids compare as bytes, which keeps an index of millions of rows quick to build.
CREATE TABLE fuelroute.legs (
    from_id text COLLATE "C" CHECK (from_id <> ''),
    to_id   text COLLATE "C" CHECK (to_id <> ''),
    km      double precision NOT NULL CHECK (km >= 0 AND km < 'Infinity'),
    minutes double precision NOT NULL CHECK (minutes >= 0 AND minutes < 'Infinity'),
    PRIMARY KEY (from_id, to_id)
);
COMMENT ON TABLE fuelroute.legs IS 'Directed roads. A leg given in one direction only is used for both.';

CREATE TABLE fuelroute.shifts (
    date            date CHECK (date BETWEEN '0001-01-01' AND '9999-12-31'),
    vehicle_id      text NOT NULL CHECK (vehicle_id <> ''),
    terminal_id     text NOT NULL REFERENCES fuelroute.terminals ON UPDATE CASCADE DEFERRABLE INITIALLY DEFERRED,
    capacity_litres double precision NOT NULL CHECK (capacity_litres >= 0 AND capacity_litres < 'Infinity'),
    start           fuelroute.clock NOT NULL DEFAULT '0:00',
    "end"           fuelroute.clock,
    full_load       boolean NOT NULL DEFAULT false,
    min_trips       integer NOT NULL DEFAULT 0 CHECK (min_trips >= 0),
    max_trips       integer NOT NULL DEFAULT 1 CHECK (max_trips >= 0),
    cost_per_km     double precision NOT NULL DEFAULT 1 CHECK (cost_per_km >= 0 AND cost_per_km < 'Infinity'),
    fixed_cost      double precision NOT NULL DEFAULT 0 CHECK (fixed_cost >= 0 AND fixed_cost < 'Infinity'),
    UNIQUE (date, vehicle_id)
);
CREATE UNIQUE INDEX shifts_standing_key ON fuelroute.shifts (vehicle_id) WHERE date IS NULL;
CREATE INDEX ON fuelroute.shifts (terminal_id);
COMMENT ON TABLE fuelroute.shifts IS
    'One vehicle on one day. A row with no date stands for every day, and a dated row replaces it.';

CREATE TABLE fuelroute.demands (
    date        date CHECK (date BETWEEN '0001-01-01' AND '9999-12-31'),
    station_id  text REFERENCES fuelroute.stations ON UPDATE CASCADE DEFERRABLE INITIALLY DEFERRED,
    litres      double precision NOT NULL CHECK (litres >= 0 AND litres < 'Infinity'),
    service_min double precision NOT NULL DEFAULT 0 CHECK (service_min >= 0 AND service_min < 'Infinity'),
    earliest    fuelroute.clock,
    deadline    fuelroute.clock,
    need        text NOT NULL DEFAULT 'must' CHECK (need IN ('must', 'may')),
    due         date CONSTRAINT due_is_not_before_date CHECK (due BETWEEN date AND '9999-12-31'),
    PRIMARY KEY (date, station_id)
);
CREATE INDEX ON fuelroute.demands (station_id);
COMMENT ON TABLE fuelroute.demands IS
    'What a station takes if it is served on a day. A must row has to be filled from date through due.';
