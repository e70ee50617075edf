-- Sales by the hour, the size of deliveries to tanks, and orders that may be split.

ALTER TABLE fuelroute.tanks
    ADD sure_share      double precision CHECK (sure_share BETWEEN 0 AND 1),
    ADD min_drop_litres double precision CHECK (min_drop_litres >= 0 AND min_drop_litres < 'Infinity'),
    ADD safety_litres   double precision CHECK (safety_litres >= 0 AND safety_litres < 'Infinity'),
    ADD step_litres     double precision NOT NULL DEFAULT 1
        CHECK (step_litres >= 1 AND step_litres < 'Infinity' AND step_litres = trunc(step_litres));
COMMENT ON TABLE fuelroute.tanks IS 'Each tank, whose deliveries the plan chooses, with a reading of its stock.';
COMMENT ON COLUMN fuelroute.tanks.sure_share IS
    'The share of the forecast that is sure to be sold, and so makes room during a day. Null is 0, or learnt.';
COMMENT ON COLUMN fuelroute.tanks.min_drop_litres IS
    'The least delivery. With null, a token amount is brought only to keep the tank from running short.';
COMMENT ON COLUMN fuelroute.tanks.safety_litres IS
    'A stock above min_litres that the search tries to keep. Null is estimated, or learnt.';
COMMENT ON COLUMN fuelroute.tanks.step_litres IS 'Deliveries are multiples of this.';

ALTER TABLE fuelroute.demands ADD split boolean;
ALTER TABLE fuelroute.product_demands ADD split boolean;
COMMENT ON COLUMN fuelroute.demands.split IS
    'Whether the order may come in several deliveries on one date. With null, only if no tanker can bring it whole.';

CREATE TABLE fuelroute.sales_hours (
    station_id text DEFAULT '',
    product    text DEFAULT '',
    hour       integer CHECK (hour BETWEEN 0 AND 23),
    weight     double precision NOT NULL CHECK (weight >= 0 AND weight < 'Infinity'),
    PRIMARY KEY (station_id, product, hour)
);
COMMENT ON TABLE fuelroute.sales_hours IS
    'How a day''s sales fall over its hours. An empty station_id or product stands for every one.';
COMMENT ON COLUMN fuelroute.sales_hours.weight IS 'Relative to the other hours. An hour with no row sells nothing.';
CALL fuelroute.watch_input('sales_hours');

-- A key cannot hold a null, and an upsert should find its row whatever the letter case of the product.
CREATE FUNCTION fuelroute.tidy_sales_hour() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
BEGIN
    NEW.station_id := coalesce(NEW.station_id, '');
    IF TG_OP = 'INSERT' AND NEW.product <> '' THEN
        NEW.product := coalesce((
            SELECT min(product) FROM fuelroute.sales_hours
            WHERE station_id = NEW.station_id AND fuelroute.folded(product) = fuelroute.folded(NEW.product)
        ), NEW.product);
    END IF;
    RETURN NEW;
END $$;
REVOKE ALL ON FUNCTION fuelroute.tidy_sales_hour FROM PUBLIC;
CREATE TRIGGER tidy_sales_hour BEFORE INSERT OR UPDATE ON fuelroute.sales_hours
    FOR EACH ROW EXECUTE FUNCTION fuelroute.tidy_sales_hour();

CREATE FUNCTION fuelroute.move_sales_hours() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- Hours under the new id were left behind by a station that is gone.
    DELETE FROM fuelroute.sales_hours WHERE station_id = NEW.station_id
        AND EXISTS (SELECT FROM fuelroute.sales_hours WHERE station_id = OLD.station_id);
    UPDATE fuelroute.sales_hours SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION fuelroute.move_sales_hours FROM PUBLIC;
CREATE TRIGGER move_sales_hours AFTER UPDATE ON fuelroute.stations
    FOR EACH ROW WHEN (OLD.station_id <> NEW.station_id) EXECUTE FUNCTION fuelroute.move_sales_hours();
