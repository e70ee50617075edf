-- What plans say of tanks.

CREATE TABLE fuelroute.levels (
    plan_id          bigint REFERENCES fuelroute.plans ON DELETE CASCADE,
    date             date,
    station_id       text,
    name             text,
    product          text,
    capacity_litres  double precision NOT NULL,
    min_litres       double precision NOT NULL,
    opening_litres   double precision NOT NULL,
    sales_litres     double precision NOT NULL,
    delivered_litres double precision NOT NULL,
    delivered_at     timestamptz,
    lowest_litres    double precision NOT NULL,
    closing_litres   double precision NOT NULL,
    PRIMARY KEY (plan_id, date, station_id, product)
);
COMMENT ON TABLE fuelroute.levels IS 'The tanks of every published plan, by day. See current_levels for the columns.';

CREATE TABLE fuelroute.shortfalls (
    plan_id    bigint REFERENCES fuelroute.plans ON DELETE CASCADE,
    date       date,
    station_id text,
    name       text,
    product    text,
    litres     double precision NOT NULL,
    start      timestamptz NOT NULL,
    reason     text NOT NULL,
    detail     text NOT NULL,
    PRIMARY KEY (plan_id, date, station_id, product)
);
COMMENT ON TABLE fuelroute.shortfalls IS
    'The shortfalls of every published plan. See current_shortfalls for the columns.';

CREATE VIEW fuelroute.current_levels AS
SELECT plan_id, date, station_id, name, nullif(product, '') AS product, capacity_litres, min_litres,
       opening_litres, sales_litres, delivered_litres, delivered_at, lowest_litres, closing_litres
FROM fuelroute.levels
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON VIEW fuelroute.current_levels IS 'The level of each tank on each day of the current plan.';
COMMENT ON COLUMN fuelroute.current_levels.date IS 'The day.';
COMMENT ON COLUMN fuelroute.current_levels.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_levels.capacity_litres IS 'The safe fill.';
COMMENT ON COLUMN fuelroute.current_levels.min_litres IS 'The level that it should not fall under.';
COMMENT ON COLUMN fuelroute.current_levels.opening_litres IS 'The level when the day starts.';
COMMENT ON COLUMN fuelroute.current_levels.sales_litres IS 'The sales as forecast, the lost ones too.';
COMMENT ON COLUMN fuelroute.current_levels.delivered_litres IS
    'What it gets that day. A delivery that came before its reading is part of opening_litres instead.';
COMMENT ON COLUMN fuelroute.current_levels.delivered_at IS 'When unloading starts. Null with no delivery.';
COMMENT ON COLUMN fuelroute.current_levels.lowest_litres IS 'The lowest level of the day.';
COMMENT ON COLUMN fuelroute.current_levels.closing_litres IS 'The level when the day ends.';

CREATE VIEW fuelroute.current_shortfalls AS
SELECT plan_id, date, station_id, name, nullif(product, '') AS product, litres, start, reason, detail
FROM fuelroute.shortfalls
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON VIEW fuelroute.current_shortfalls IS 'The days on which the current plan lets a tank run short.';
COMMENT ON COLUMN fuelroute.current_shortfalls.date IS 'The day.';
COMMENT ON COLUMN fuelroute.current_shortfalls.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_shortfalls.litres IS
    'How far the lowest level is under the minimum, plus the sales lost.';
COMMENT ON COLUMN fuelroute.current_shortfalls.start IS 'When it is first under its minimum that day.';
COMMENT ON COLUMN fuelroute.current_shortfalls.reason IS 'A stable code, such as deadline or fleet_exhausted.';
COMMENT ON COLUMN fuelroute.current_shortfalls.detail IS 'The reason as a sentence, with the figures.';
