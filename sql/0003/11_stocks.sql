-- A stock written to tanks is a reading too.

ALTER TABLE fuelroute.tanks ALTER stock_litres DROP NOT NULL;
COMMENT ON TABLE fuelroute.tanks IS 'The tanks, whose days and litres the plan chooses.';
COMMENT ON COLUMN fuelroute.tanks.stock_litres IS 'The stock last written here. A later row of readings outranks it.';

INSERT INTO fuelroute.readings (station_id, product, measured_at, litres)
SELECT station_id, product, measured_at, stock_litres FROM fuelroute.tanks WHERE measured_at IS NOT NULL;
DELETE FROM fuelroute.outbox WHERE table_name = 'readings';  -- an upgrade is no change

-- It outlives its tank, so that a reload of the same figure is not taken for a new reading.
CREATE TABLE fuelroute.untimed_stocks (
    station_id  text,
    product     text,         -- folded
    litres      double precision NOT NULL,
    written_at  timestamptz NOT NULL DEFAULT now(),
    measured_at timestamptz,  -- null until a plan gives it its first midnight
    replaced    boolean NOT NULL DEFAULT false,  -- by a stock with a time
    PRIMARY KEY (station_id, product)
);
COMMENT ON TABLE fuelroute.untimed_stocks IS 'The last stock that each tank was given with no time, and the time that it has.';

INSERT INTO fuelroute.untimed_stocks (station_id, product, litres)
SELECT station_id, fuelroute.folded(product), stock_litres FROM fuelroute.tanks WHERE measured_at IS NULL
ON CONFLICT DO NOTHING;

-- Now if a plan stands for today, the next midnight if one stands for tomorrow, and otherwise null.
CREATE FUNCTION fuelroute.time_of_new_stock() RETURNS timestamptz
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT min(greatest(now(), start::timestamp AT TIME ZONE zone)) FROM fuelroute.plans
    WHERE NOT replay AND start <= (now() AT TIME ZONE zone)::date + 1 AND start + days > (now() AT TIME ZONE zone)::date;
$$;
REVOKE ALL ON FUNCTION fuelroute.time_of_new_stock FROM PUBLIC;

CREATE OR REPLACE FUNCTION fuelroute.stamp_reading() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF current_setting('fuelroute.reading_has_time', true) = 'yes' THEN
        PERFORM set_config('fuelroute.reading_has_time', '', true);
    ELSIF NEW.stock_litres IS DISTINCT FROM OLD.stock_litres
          AND (OLD.measured_at IS NOT NULL OR fuelroute.time_of_new_stock() = now()) THEN
        NEW.measured_at := CASE WHEN NEW.stock_litres IS NOT NULL THEN now() END;
    END IF;
    RETURN NEW;
END $$;

CREATE FUNCTION fuelroute.record_stock() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    name    text := fuelroute.folded(NEW.product);
    at      timestamptz := NEW.measured_at;
    earlier fuelroute.untimed_stocks;
BEGIN
    SELECT * INTO earlier FROM fuelroute.untimed_stocks WHERE (station_id, product) = (NEW.station_id, name);
    IF (TG_OP = 'UPDATE' AND (NEW.stock_litres, at) IS NOT DISTINCT FROM (OLD.stock_litres, OLD.measured_at))
       OR (at IS NULL AND NEW.stock_litres = earlier.litres) THEN
        RETURN NULL;
    END IF;
    at := coalesce(at, fuelroute.time_of_new_stock());
    -- The stock before it stays as a reading, unless it was stated for a midnight that is yet to come.
    IF NOT earlier.replaced AND (earlier.measured_at <= now() OR earlier.measured_at < at) THEN
        INSERT INTO fuelroute.readings (station_id, product, measured_at, litres)
        VALUES (NEW.station_id, NEW.product, earlier.measured_at, earlier.litres) ON CONFLICT DO NOTHING;
    END IF;
    IF NEW.stock_litres IS NOT NULL AND NEW.measured_at IS NULL THEN
        INSERT INTO fuelroute.untimed_stocks (station_id, product, litres, measured_at)
        VALUES (NEW.station_id, name, NEW.stock_litres, at)
        ON CONFLICT (station_id, product) DO UPDATE
        SET (litres, written_at, measured_at, replaced) = (excluded.litres, now(), at, false);
        RETURN NULL;
    END IF;
    UPDATE fuelroute.untimed_stocks SET replaced = true
    WHERE (station_id, product) = (NEW.station_id, name) AND NOT replaced;
    IF NEW.stock_litres IS NOT NULL THEN
        -- The same figure with an earlier time corrects that time.
        IF TG_OP = 'UPDATE' AND NEW.stock_litres = OLD.stock_litres AND at < OLD.measured_at THEN
            DELETE FROM fuelroute.readings
            WHERE (station_id, measured_at) = (NEW.station_id, OLD.measured_at) AND fuelroute.folded(product) = name;
        END IF;
        INSERT INTO fuelroute.readings (station_id, product, measured_at, litres)
        VALUES (NEW.station_id, NEW.product, at, NEW.stock_litres)
        ON CONFLICT (station_id, product, measured_at) DO UPDATE SET litres = excluded.litres;
    END IF;
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION fuelroute.record_stock FROM PUBLIC;
CREATE TRIGGER record_stock AFTER INSERT OR UPDATE ON fuelroute.tanks
    FOR EACH ROW EXECUTE FUNCTION fuelroute.record_stock();
ALTER TABLE fuelroute.tanks ENABLE ALWAYS TRIGGER record_stock;
