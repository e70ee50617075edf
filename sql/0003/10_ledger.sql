-- Readings and tickets, and what the ledger makes of them.
--
-- Like deliveries they have no foreign key: they stay true when a tank is gone, and a reload may truncate the tanks.

CREATE TABLE fuelroute.readings (
    station_id  text CHECK (station_id <> ''),
    product     text DEFAULT '',
    measured_at timestamptz CHECK (measured_at BETWEEN '1900-01-01 00:00+00' AND '9000-01-01 00:00+00'),
    litres      double precision NOT NULL CHECK (litres >= 0 AND litres < 'Infinity'),
    PRIMARY KEY (station_id, measured_at, product)  -- in this order it finds a tank's latest in any letter case
);
CREATE INDEX ON fuelroute.readings (measured_at);
COMMENT ON TABLE fuelroute.readings IS 'What a tank held at a moment. The latest counts, in whatever order they come.';

CREATE TABLE fuelroute.tickets (
    station_id   text CHECK (station_id <> ''),
    product      text DEFAULT '',
    delivered_at timestamptz CHECK (delivered_at BETWEEN '1900-01-01 00:00+00' AND '9000-01-01 00:00+00'),
    litres       double precision NOT NULL CHECK (litres >= 0 AND litres < 'Infinity'),
    delivery_id  text,
    PRIMARY KEY (station_id, delivered_at, product)
);
CREATE INDEX ON fuelroute.tickets (delivered_at);
CREATE INDEX ON fuelroute.tickets (delivery_id);
COMMENT ON TABLE fuelroute.tickets IS 'One unloading that took place, or with 0 litres one that failed.';
COMMENT ON COLUMN fuelroute.tickets.delivery_id IS 'The planned delivery that it replaces. With none, the nearest in time.';

CALL fuelroute.watch_input('readings');
CALL fuelroute.watch_input('tickets');

-- As keep_spelling, for the tables whose key has a moment.
CREATE FUNCTION fuelroute.keep_timed_spelling() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
    stored text;
BEGIN
    IF TG_TABLE_NAME = 'readings' THEN
        SELECT product INTO stored FROM fuelroute.readings
        WHERE (station_id, measured_at) = (NEW.station_id, NEW.measured_at)
          AND fuelroute.folded(product) = fuelroute.folded(NEW.product);
    ELSE
        SELECT product INTO stored FROM fuelroute.tickets
        WHERE (station_id, delivered_at) = (NEW.station_id, NEW.delivered_at)
          AND fuelroute.folded(product) = fuelroute.folded(NEW.product);
    END IF;
    NEW.product := coalesce(stored, NEW.product);
    RETURN NEW;
END $$;
REVOKE ALL ON FUNCTION fuelroute.keep_timed_spelling FROM PUBLIC;
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.readings
    FOR EACH ROW WHEN (NEW.product <> '') EXECUTE FUNCTION fuelroute.keep_timed_spelling();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.tickets
    FOR EACH ROW WHEN (NEW.product <> '') EXECUTE FUNCTION fuelroute.keep_timed_spelling();

-- Private: what the last run made of the readings, tickets and totals.

CREATE TABLE fuelroute.delivery_outcomes (
    delivery_id  text PRIMARY KEY,
    status       text NOT NULL CHECK (status IN ('assumed', 'seen', 'missed', 'confirmed')),
    litres       double precision NOT NULL,
    delivered_at timestamptz NOT NULL,
    total_litres double precision  -- what deliveries said for its date, station and product at the time
);
COMMENT ON TABLE fuelroute.delivery_outcomes IS 'What became of planned deliveries. See schedule_deliveries.';

CREATE TABLE fuelroute.doubts (
    subject    text PRIMARY KEY,  -- that of its alert
    station_id text NOT NULL,
    product    text NOT NULL,
    kind       text NOT NULL,
    found_at   timestamptz NOT NULL,
    detail     text NOT NULL
);
COMMENT ON TABLE fuelroute.doubts IS 'What the ledger cannot reconcile. See current_doubts for the columns.';

CREATE VIEW fuelroute.current_doubts AS
SELECT (SELECT max(plan_id) FROM fuelroute.plans) AS plan_id,
       station_id, nullif(product, '') AS product, kind, found_at, detail
FROM fuelroute.doubts;

COMMENT ON VIEW fuelroute.current_doubts IS 'The readings and tickets that the last run could not reconcile.';
COMMENT ON COLUMN fuelroute.current_doubts.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_doubts.kind IS 'A stable code, such as missed or future_reading.';
COMMENT ON COLUMN fuelroute.current_doubts.found_at IS 'The time of the reading or the delivery that shows it.';
COMMENT ON COLUMN fuelroute.current_doubts.detail IS 'The figures, what the plan makes of them, and the cure.';
