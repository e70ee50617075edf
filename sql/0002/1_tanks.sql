-- Tanks, whose days and litres the plan chooses, and their sales.

CREATE TABLE fuelroute.tanks (
    station_id      text,
    product         text DEFAULT '',
    capacity_litres double precision NOT NULL CHECK (capacity_litres > 0 AND capacity_litres < 'Infinity'),
    min_litres      double precision NOT NULL DEFAULT 0 CHECK (min_litres >= 0),
    stock_litres    double precision NOT NULL CHECK (stock_litres >= 0 AND stock_litres < 'Infinity'),
    measured_at     timestamptz CHECK (measured_at BETWEEN '1900-01-01 00:00+00' AND '9000-01-01 00:00+00'),
    daily_sales     double precision NOT NULL DEFAULT 0 CHECK (daily_sales >= 0 AND daily_sales < 'Infinity'),
    holding_cost    double precision NOT NULL DEFAULT 0 CHECK (abs(holding_cost) < 'Infinity'),
    end_value       double precision CHECK (end_value >= 0 AND end_value < 'Infinity'),
    CONSTRAINT the_minimum_is_under_the_capacity CHECK (min_litres < capacity_litres),
    PRIMARY KEY (station_id, product)
);
COMMENT ON TABLE fuelroute.tanks IS 'Each tank with its latest reading. A station has tanks or demands, never both.';
COMMENT ON COLUMN fuelroute.tanks.measured_at IS
    'When stock_litres was read. An update that changes the stock and does not name this column sets it to now.';

CREATE TABLE fuelroute.sales (
    date       date CHECK (date BETWEEN '0001-01-01' AND '9999-12-31'),
    station_id text,
    product    text DEFAULT '',
    litres     double precision NOT NULL CHECK (litres >= 0 AND litres < 'Infinity'),
    PRIMARY KEY (date, station_id, product)
);
CREATE INDEX ON fuelroute.sales (station_id, date);
COMMENT ON TABLE fuelroute.sales IS 'What a tank sells on a date, in place of its daily_sales.';

DO $$
DECLARE
    input text;
BEGIN
    FOREACH input IN ARRAY ARRAY['tanks', 'sales'] LOOP
        EXECUTE format($create$
            CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.%1$I
                FOR EACH ROW WHEN (NEW.product IS NULL) EXECUTE FUNCTION fuelroute.blank_null_product();
            CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.%1$I
                FOR EACH ROW WHEN (NEW.product <> '') EXECUTE FUNCTION fuelroute.keep_spelling();
            CREATE CONSTRAINT TRIGGER need_station AFTER INSERT OR UPDATE OF station_id ON fuelroute.%1$I
                DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
        $create$, input);
    END LOOP;
END $$;

-- A new stock is a new reading, unless the statement gives its time, as a correction does. Only a trigger on the
-- column can tell that it was named, so that one leaves word for the next. They fire in the order of their names.

CREATE FUNCTION fuelroute.note_reading_time() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('fuelroute.reading_has_time', 'yes', true);
    RETURN NEW;
END $$;
CREATE TRIGGER note_reading_time BEFORE UPDATE OF measured_at ON fuelroute.tanks
    FOR EACH ROW EXECUTE FUNCTION fuelroute.note_reading_time();

CREATE FUNCTION fuelroute.stamp_reading() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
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
REVOKE ALL ON FUNCTION fuelroute.stamp_reading FROM PUBLIC;
CREATE TRIGGER stamp_reading BEFORE UPDATE ON fuelroute.tanks FOR EACH ROW EXECUTE FUNCTION fuelroute.stamp_reading();
