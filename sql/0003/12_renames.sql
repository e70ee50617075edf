-- A tank's whole record follows its station and its product when either is renamed.

ALTER TABLE fuelroute.renames
    ADD station_id text,  -- a product is renamed station by station. This is the station's present id
    DROP CONSTRAINT renames_kind_check,
    ADD CONSTRAINT renames_kind_check CHECK (kind IN ('terminal', 'station', 'vehicle', 'product'));

-- Renames a value in every input table that has the column, but for those listed. With `station` it does so only in
-- that station's rows. A row stays as it is if one with the new value has its key.
CREATE FUNCTION fuelroute.rename_in_input(renamed text, was text, becomes text, station text, spared text[])
RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    input record;
    fold  text := CASE renamed WHEN 'product' THEN 'fuelroute.folded' ELSE '' END;
BEGIN
    FOR input IN
        SELECT tgrelid::regclass AS name, (
                   SELECT string_agg(format(' AND other.%1$I = moved.%1$I', attname), '')
                   FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey)
                   WHERE indrelid = tgrelid AND indisprimary AND attname <> renamed) AS same_key,
               EXISTS (SELECT FROM pg_index WHERE indrelid = tgrelid AND indisprimary) AS has_key
        FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid
        WHERE tgname = 'note_change' AND relnamespace = 'fuelroute'::regnamespace AND relname <> ALL (spared)
          AND ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = tgrelid)
              @> ARRAY[renamed, CASE WHEN station IS NULL THEN renamed ELSE 'station_id' END]
    LOOP
        EXECUTE format(
            'UPDATE %1$s moved SET %2$I = $2 WHERE %3$s(%2$I) = %3$s($1) %4$s
             AND NOT EXISTS (SELECT FROM %1$s other WHERE %6$L AND %3$s(other.%2$I) = %3$s($2) %5$s)',
            input.name, renamed, fold, CASE WHEN station IS NOT NULL THEN 'AND station_id = $3' END,
            input.same_key, input.has_key)
        USING was, becomes, station;
    END LOOP;
END $$;
REVOKE ALL ON FUNCTION fuelroute.rename_in_input FROM PUBLIC;

-- If a reload has already brought the same figure under the new name, that is the old stock and has the old time.
CREATE FUNCTION fuelroute.move_untimed_stock(old_station text, old_product text, new_station text, new_product text)
RETURNS void LANGUAGE sql SET search_path = pg_catalog, pg_temp AS $$
    INSERT INTO fuelroute.readings (station_id, product, measured_at, litres)
    SELECT new_station, new_product, was.measured_at, was.litres
    FROM fuelroute.untimed_stocks was
    WHERE (was.station_id, was.product) = (old_station, old_product) AND NOT was.replaced AND was.measured_at <= now()
      AND EXISTS (SELECT FROM fuelroute.untimed_stocks
                  WHERE (station_id, product) = (new_station, new_product) AND litres <> was.litres)
    ON CONFLICT DO NOTHING;

    INSERT INTO fuelroute.untimed_stocks AS stored
    SELECT new_station, new_product, litres, written_at, measured_at, replaced FROM fuelroute.untimed_stocks
    WHERE (station_id, product) = (old_station, old_product)
    ON CONFLICT (station_id, product) DO UPDATE
    SET (written_at, measured_at, replaced) = (excluded.written_at, excluded.measured_at, excluded.replaced)
    WHERE stored.litres = excluded.litres;

    DELETE FROM fuelroute.untimed_stocks WHERE (station_id, product) = (old_station, old_product);
$$;
REVOKE ALL ON FUNCTION fuelroute.move_untimed_stock FROM PUBLIC;

CREATE OR REPLACE FUNCTION fuelroute.record_rename(what text, was text, becomes text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    LOCK TABLE fuelroute.renames IN SHARE ROW EXCLUSIVE MODE;  -- so that they commit in the order of their ids
    UPDATE fuelroute.renames SET present_id = becomes WHERE kind = what AND present_id = was;
    INSERT INTO fuelroute.renames (kind, old_id, present_id) VALUES (what, was, becomes);
    IF what = 'vehicle' THEN
        UPDATE fuelroute.locks moved SET vehicle_id = becomes
        WHERE vehicle_id = was
          AND NOT EXISTS (SELECT FROM fuelroute.locks WHERE date = moved.date AND vehicle_id = becomes);
    ELSIF what = 'station' THEN
        UPDATE fuelroute.renames SET station_id = becomes WHERE station_id = was;
        PERFORM fuelroute.rename_in_input('station_id', was, becomes, NULL,
                                          '{stations, demands, product_demands, tanks, sales}');
        PERFORM fuelroute.move_untimed_stock(was, product, becomes, product)
        FROM fuelroute.untimed_stocks WHERE station_id = was;
    END IF;
    INSERT INTO fuelroute.outbox (table_name) VALUES ('renames');
END $$;

CREATE FUNCTION fuelroute.record_product_rename(station text, was text, becomes text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    LOCK TABLE fuelroute.renames IN SHARE ROW EXCLUSIVE MODE;
    UPDATE fuelroute.renames SET present_id = becomes
    WHERE station_id = station AND fuelroute.folded(present_id) = fuelroute.folded(was);
    INSERT INTO fuelroute.renames (kind, old_id, present_id, station_id)
    VALUES ('product', fuelroute.folded(was), becomes, station);
    -- In sales_hours no product stands for all of them, and a row of product_demands needs one.
    PERFORM fuelroute.rename_in_input('product', was, becomes, station,
        CASE WHEN '' IN (was, becomes) THEN '{tanks, product_demands, sales_hours}' ELSE '{tanks}' END::text[]);
    PERFORM fuelroute.move_untimed_stock(station, fuelroute.folded(was), station, fuelroute.folded(becomes));
    INSERT INTO fuelroute.outbox (table_name) VALUES ('renames');
END $$;
REVOKE ALL ON FUNCTION fuelroute.record_product_rename FROM PUBLIC;

CREATE FUNCTION fuelroute.note_product_rename() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM fuelroute.record_product_rename(NEW.station_id, OLD.product, NEW.product);
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION fuelroute.note_product_rename FROM PUBLIC;
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.tanks FOR EACH ROW
    WHEN (OLD.station_id = NEW.station_id AND fuelroute.folded(OLD.product) <> fuelroute.folded(NEW.product))
    EXECUTE FUNCTION fuelroute.note_product_rename();
ALTER TABLE fuelroute.tanks ENABLE ALWAYS TRIGGER note_rename;
