-- Products, and the compartments that carry them.

ALTER TABLE fuelroute.stations
    ADD stops_per_day integer NOT NULL DEFAULT 1 CHECK (stops_per_day >= 1),
    ADD service_min   double precision NOT NULL DEFAULT 0 CHECK (service_min >= 0 AND service_min < 'Infinity');

ALTER TABLE fuelroute.shifts
    ADD compartments text,
    ADD metered      boolean NOT NULL DEFAULT true,
    ADD max_load_kg  double precision CHECK (max_load_kg > 0 AND max_load_kg < 'Infinity');
COMMENT ON COLUMN fuelroute.shifts.compartments IS 'Their litres, numbered from 1, as in 9000 7000 diesel:5000.';

CREATE TABLE fuelroute.products (
    product      text PRIMARY KEY CHECK (btrim(product) <> ''),
    kg_per_litre double precision NOT NULL CHECK (kg_per_litre > 0 AND kg_per_litre < 'Infinity')
);
COMMENT ON TABLE fuelroute.products IS 'The density of each product. Needed only with max_load_kg.';

-- A table of its own, since users' upserts rely on the key of demands.
CREATE TABLE fuelroute.product_demands (
    LIKE fuelroute.demands INCLUDING DEFAULTS INCLUDING CONSTRAINTS,
    product text CHECK (btrim(product) <> ''),
    PRIMARY KEY (date, station_id, product)
);
CREATE INDEX ON fuelroute.product_demands (station_id, date);
CREATE INDEX product_demands_last_date ON fuelroute.product_demands (greatest(date, due));
COMMENT ON TABLE fuelroute.product_demands IS 'The demands that name a product. See demands for the columns.';

-- These triggers do the work of a foreign key to stations. A real one would make Postgres refuse every
-- TRUNCATE of stations that does not name the new table too.

CREATE FUNCTION fuelroute.need_station() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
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
REVOKE ALL ON FUNCTION fuelroute.need_station FROM PUBLIC;
CREATE CONSTRAINT TRIGGER need_station AFTER INSERT OR UPDATE OF station_id ON fuelroute.product_demands
    DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
CREATE CONSTRAINT TRIGGER need_station AFTER DELETE ON fuelroute.stations
    DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();

CREATE FUNCTION fuelroute.follow_station() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    UPDATE fuelroute.product_demands SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    UPDATE fuelroute.tanks SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    UPDATE fuelroute.sales SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION fuelroute.follow_station FROM PUBLIC;
CREATE TRIGGER follow_station AFTER UPDATE ON fuelroute.stations
    FOR EACH ROW WHEN (OLD.station_id <> NEW.station_id) EXECUTE FUNCTION fuelroute.follow_station();

-- A product's name without regard to letter case or spacing. In the locale C, lower() knows only A to Z, so the
-- capitals of the Latin, Greek and Cyrillic alphabets are listed, by their code points.
DO $$
DECLARE
    capitals text;
    smalls   text;
BEGIN
    SELECT string_agg(chr(code), '' ORDER BY code), string_agg(chr(code + shift), '' ORDER BY code)
    INTO capitals, smalls
    FROM (VALUES (192, 214, 1, 32), (216, 222, 1, 32), (256, 302, 2, 1), (306, 310, 2, 1), (313, 327, 2, 1),
                 (330, 374, 2, 1), (377, 381, 2, 1), (536, 538, 2, 1), (913, 929, 1, 32), (931, 939, 1, 32),
                 (1024, 1039, 1, 80), (1040, 1071, 1, 32)) AS ranges (first, last, step, shift),
         generate_series(first, last, step) AS code
    WHERE getdatabaseencoding() = 'UTF8';
    EXECUTE format($create$
        CREATE FUNCTION fuelroute.folded(name text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
        RETURN CASE WHEN octet_length(name) = length(name) AND strpos(name, ' ') = 0 THEN lower(name)
                    ELSE translate(lower(btrim(regexp_replace(name, ' +', ' ', 'g'))), %L, %L) END
    $create$, coalesce(capitals, ''), coalesce(smalls, ''));
END $$;
GRANT EXECUTE ON FUNCTION fuelroute.folded TO PUBLIC;  -- the views call it

-- A new row takes the spelling of a stored one with its key, so that an upsert finds that in any letter case.
-- A scan, chosen while the table was small, would be repeated for every row of a large load.
CREATE FUNCTION fuelroute.keep_spelling() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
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
REVOKE ALL ON FUNCTION fuelroute.keep_spelling FROM PUBLIC;
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.products
    FOR EACH ROW EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.product_demands
    FOR EACH ROW EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.deliveries
    FOR EACH ROW WHEN (NEW.product <> '') EXECUTE FUNCTION fuelroute.keep_spelling();
