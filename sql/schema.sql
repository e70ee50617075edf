-- The whole schema, without its grants. `make schema` writes this file from the numbered folders beside it,
-- so do not edit it. To create or upgrade a database, run `fuelroute db upgrade`.
-- As worded by Postgres 15.

SET check_function_bodies = false;


-- The schema ------------------------------------------------------------------------------------------

CREATE SCHEMA fuelroute;


-- Types -----------------------------------------------------------------------------------------------

CREATE DOMAIN fuelroute.clock AS interval
	CONSTRAINT write_times_as_hours_and_minutes CHECK (((VALUE = '00:00:00'::interval) OR (VALUE >= '00:01:00'::interval)));
COMMENT ON DOMAIN fuelroute.clock IS 'A local clock time on the row''s date. It may pass 24:00, as in 26:30.';


-- Functions -------------------------------------------------------------------------------------------

CREATE FUNCTION fuelroute.blank_null_product() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    NEW.product := '';
    RETURN NEW;
END $$;

CREATE FUNCTION fuelroute.drop_stamp() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    NEW.fetched := NULL;
    RETURN NEW;
END $$;

CREATE FUNCTION fuelroute.folded(name text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    RETURN CASE WHEN ((octet_length(name) = length(name)) AND (strpos(name, ' '::text) = 0)) THEN lower(name) ELSE translate(lower(btrim(regexp_replace(name, ' +'::text, ' '::text, 'g'::text))), 'ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖØÙÚÛÜÝÞĀĂĄĆĈĊČĎĐĒĔĖĘĚĜĞĠĢĤĦĨĪĬĮĲĴĶĹĻĽĿŁŃŅŇŊŌŎŐŒŔŖŘŚŜŞŠŢŤŦŨŪŬŮŰŲŴŶŹŻŽȘȚΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩΪΫЀЁЂЃЄЅІЇЈЉЊЋЌЍЎЏАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ'::text, 'àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþāăąćĉċčďđēĕėęěĝğġģĥħĩīĭįĳĵķĺļľŀłńņňŋōŏőœŕŗřśŝşšţťŧũūŭůűųŵŷźżžșțαβγδεζηθικλμνξοπρστυφχψωϊϋѐёђѓєѕіїјљњћќѝўџабвгдежзийклмнопрстуфхцчшщъыьэюя'::text) END;

CREATE FUNCTION fuelroute.follow_place() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    was text := to_jsonb(OLD) ->> TG_ARGV[0];
    becomes text := to_jsonb(NEW) ->> TG_ARGV[0];
BEGIN
    UPDATE fuelroute.shifts SET yard_id = becomes WHERE yard_id = was;
    IF TG_TABLE_NAME = 'terminals' THEN
        UPDATE fuelroute.supply SET terminal_id = becomes WHERE terminal_id = was;
        UPDATE fuelroute.outages SET terminal_id = becomes WHERE terminal_id = was;
        UPDATE fuelroute.allowances SET terminal_id = becomes WHERE terminal_id = was;
        UPDATE fuelroute.shifts SET load_at = fuelroute.list_with_renamed(load_at, was, becomes)
        WHERE load_at <> fuelroute.list_with_renamed(load_at, was, becomes);
        UPDATE fuelroute.stations SET supplied_from = fuelroute.list_with_renamed(supplied_from, was, becomes)
        WHERE supplied_from <> fuelroute.list_with_renamed(supplied_from, was, becomes);
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION fuelroute.follow_station() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    UPDATE fuelroute.product_demands SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    UPDATE fuelroute.tanks SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    UPDATE fuelroute.sales SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    RETURN NULL;
END $$;

CREATE FUNCTION fuelroute.follow_vehicle_rename() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    UPDATE fuelroute.pins moved SET vehicle_id = NEW.present_id
    WHERE vehicle_id = NEW.old_id AND NOT EXISTS (
        SELECT FROM fuelroute.pins
        WHERE (date, station_id, product, shift_date, vehicle_id)
            = (moved.date, moved.station_id, moved.product, moved.shift_date, NEW.present_id));
    -- A vehicle with no tanker_id is its own tanker.
    UPDATE fuelroute.breakdowns SET tanker_id = NEW.present_id
    WHERE tanker_id = NEW.old_id AND NOT EXISTS (SELECT FROM fuelroute.shifts WHERE tanker_id = NEW.old_id);
    RETURN NULL;
END $$;

CREATE FUNCTION fuelroute.keep_spelling() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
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

CREATE FUNCTION fuelroute.keep_timed_spelling() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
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

CREATE FUNCTION fuelroute.list_with_renamed(list text, was text, becomes text) RETURNS text
    LANGUAGE sql IMMUTABLE
    AS $$
    SELECT CASE WHEN bool_or(lower(id) = lower(was))
                THEN string_agg(CASE WHEN lower(id) = lower(was) THEN becomes ELSE id END, ', ' ORDER BY n, m)
                ELSE list END
    FROM regexp_split_to_table(list, '\s*[,;\n]\s*') WITH ORDINALITY AS parts (part, n),
         unnest(CASE WHEN lower(trim(part)) = lower(was) OR list ~ '[,;\n]' THEN ARRAY[trim(part)]
                     ELSE regexp_split_to_array(trim(part), '\s+') END) WITH ORDINALITY AS ids (id, m)
$$;

CREATE FUNCTION fuelroute.move_sales_hours() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    -- Hours under the new id were left behind by a station that is gone.
    DELETE FROM fuelroute.sales_hours WHERE station_id = NEW.station_id
        AND EXISTS (SELECT FROM fuelroute.sales_hours WHERE station_id = OLD.station_id);
    UPDATE fuelroute.sales_hours SET station_id = NEW.station_id WHERE station_id = OLD.station_id;
    RETURN NULL;
END $$;

CREATE FUNCTION fuelroute.move_untimed_stock(old_station text, old_product text, new_station text, new_product text) RETURNS void
    LANGUAGE sql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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

CREATE FUNCTION fuelroute.need_station() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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

CREATE FUNCTION fuelroute.note_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    INSERT INTO fuelroute.outbox (table_name) VALUES (TG_TABLE_NAME);
    RETURN NULL;
END $$;

CREATE FUNCTION fuelroute.note_history_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    changed boolean := true;
BEGIN
    IF TG_LEVEL = 'ROW' THEN  -- logical replication fires no statement trigger
        changed := (to_jsonb(coalesce(NEW, OLD)) ->> TG_ARGV[0])::timestamptz < current_date
                   AND current_setting('fuelroute.noted_history', true) IS DISTINCT FROM pg_current_xact_id()::text;
    ELSIF TG_OP <> 'TRUNCATE' THEN
        EXECUTE format(
            'SELECT EXISTS (SELECT FROM (%s) written WHERE %I::date <> current_date AND ($1 OR %2$I < current_date))',
            CASE TG_OP WHEN 'INSERT' THEN 'TABLE new_rows' WHEN 'DELETE' THEN 'TABLE old_rows'
                       ELSE 'TABLE new_rows EXCEPT TABLE old_rows' END, TG_ARGV[0])
        INTO changed USING TG_TABLE_NAME <> 'sales';  -- the other tables have later dates only for a trial
    END IF;
    IF changed THEN
        INSERT INTO fuelroute.history_changes DEFAULT VALUES;
        PERFORM set_config('fuelroute.noted_history', pg_current_xact_id()::text, false);
        IF TG_TABLE_NAME = 'sales_history' THEN  -- the other tables start a run by themselves
            INSERT INTO fuelroute.outbox (table_name) VALUES (TG_TABLE_NAME);
        END IF;
    END IF;
    RETURN NULL;
END $_$;

CREATE FUNCTION fuelroute.note_product_rename() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    PERFORM fuelroute.record_product_rename(NEW.station_id, OLD.product, NEW.product);
    RETURN NULL;
END $$;

CREATE FUNCTION fuelroute.note_reading_time() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    PERFORM set_config('fuelroute.reading_has_time', 'yes', true);
    RETURN NEW;
END $$;

CREATE FUNCTION fuelroute.note_rename() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF TG_TABLE_NAME = 'terminals' THEN
        PERFORM fuelroute.record_rename('terminal', OLD.terminal_id, NEW.terminal_id);
    ELSIF TG_TABLE_NAME = 'stations' THEN
        PERFORM fuelroute.record_rename('station', OLD.station_id, NEW.station_id);
    -- A vehicle has no row of its own. It is renamed if its id is left with no shift, has trips, and has none on
    -- a date on which the new id has. Anything else hands a shift to another vehicle.
    ELSIF NOT EXISTS (
        SELECT FROM fuelroute.shifts WHERE vehicle_id = OLD.vehicle_id AND (date IS NULL OR date >= current_date - 1)
    ) AND (OLD.date IS NULL OR OLD.date >= current_date - 1) AND NOT EXISTS (
        SELECT FROM fuelroute.shifts WHERE vehicle_id = NEW.vehicle_id AND date > NEW.date  -- its last row decides
    ) THEN
        IF (SELECT bool_or(old_trips > 0) AND NOT bool_or(old_trips > 0 AND new_trips > 0)
            FROM (SELECT count(*) FILTER (WHERE vehicle_id = OLD.vehicle_id) AS old_trips,
                         count(*) FILTER (WHERE vehicle_id = NEW.vehicle_id) AS new_trips
                  FROM fuelroute.schedule_routes WHERE date >= current_date - 7 GROUP BY date) AS dates) THEN
            PERFORM fuelroute.record_rename('vehicle', OLD.vehicle_id, NEW.vehicle_id);
        END IF;
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION fuelroute.note_replicated_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF current_setting('fuelroute.noted', true) IS DISTINCT FROM pg_current_xact_id()::text THEN
        INSERT INTO fuelroute.outbox (table_name) VALUES (TG_TABLE_NAME);
        PERFORM set_config('fuelroute.noted', pg_current_xact_id()::text, false);
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION fuelroute.record_product_rename(station text, was text, becomes text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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

CREATE FUNCTION fuelroute.record_rename(what text, was text, becomes text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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

CREATE FUNCTION fuelroute.record_stock() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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

CREATE FUNCTION fuelroute.refuse_update() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
    RAISE EXCEPTION 'fuelroute.% is never edited', TG_TABLE_NAME USING HINT = 'Change the input, and plan again.';
END $$;

CREATE FUNCTION fuelroute.rename_in_history() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
    target record;
BEGIN
    FOR target IN
        SELECT * FROM (VALUES ('sales_history', 'other.date = moved.date AND other.hour IS NOT DISTINCT FROM moved.hour'),
                              ('forecast_tanks', 'other.forecast_id = moved.forecast_id')) AS targets (name, same_time)
    LOOP
        EXECUTE format(CASE NEW.kind WHEN 'station' THEN $update$
            UPDATE fuelroute.%1$I moved SET station_id = $2 WHERE station_id = $1 AND NOT EXISTS (
                SELECT FROM fuelroute.%1$I other WHERE (other.station_id, other.product) = ($2, moved.product) AND %2$s)
        $update$ ELSE $update$
            UPDATE fuelroute.%1$I moved SET product = $2
            WHERE station_id = $3 AND fuelroute.folded(product) = fuelroute.folded($1) AND NOT EXISTS (
                SELECT FROM fuelroute.%1$I other
                WHERE other.station_id = $3 AND %2$s AND (other.product = $2 OR (
                    other.product < moved.product AND fuelroute.folded(other.product) = fuelroute.folded($1))))
        $update$ END, target.name, target.same_time)
        USING NEW.old_id, NEW.present_id, NEW.station_id;
    END LOOP;
    RETURN NULL;
END $_$;

CREATE FUNCTION fuelroute.rename_in_input(renamed text, was text, becomes text, station text, spared text[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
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
END $_$;

CREATE FUNCTION fuelroute.stamp_reading() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF current_setting('fuelroute.reading_has_time', true) = 'yes' THEN
        PERFORM set_config('fuelroute.reading_has_time', '', true);
    ELSIF NEW.stock_litres IS DISTINCT FROM OLD.stock_litres
          AND (OLD.measured_at IS NOT NULL OR fuelroute.time_of_new_stock() = now()) THEN
        NEW.measured_at := CASE WHEN NEW.stock_litres IS NOT NULL THEN now() END;
    END IF;
    RETURN NEW;
END $$;

CREATE FUNCTION fuelroute.tidy_sales_hour() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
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

CREATE FUNCTION fuelroute.time_of_new_stock() RETURNS timestamp with time zone
    LANGUAGE sql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
    SELECT min(greatest(now(), start::timestamp AT TIME ZONE zone)) FROM fuelroute.plans
    WHERE NOT replay AND start <= (now() AT TIME ZONE zone)::date + 1 AND start + days > (now() AT TIME ZONE zone)::date;
$$;


-- Tables ----------------------------------------------------------------------------------------------

CREATE TABLE fuelroute.alembic_version (
    version_num character varying(32) NOT NULL
);
ALTER TABLE fuelroute.alembic_version ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);

CREATE TABLE fuelroute.alerts (
    subject text NOT NULL,
    raised_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    message text NOT NULL,
    sent boolean DEFAULT false NOT NULL
);
COMMENT ON TABLE fuelroute.alerts IS 'What someone has to look at, although no run failed.';
ALTER TABLE fuelroute.alerts ADD CONSTRAINT alerts_pkey PRIMARY KEY (subject);

CREATE TABLE fuelroute.allowances (
    terminal_id text NOT NULL,
    first_date date NOT NULL,
    last_date date NOT NULL,
    max_litres double precision NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    used_litres double precision DEFAULT 0 NOT NULL,
    used_through date,
    CONSTRAINT allowances_first_date_check CHECK (((first_date >= '1970-01-01'::date) AND (first_date <= '2999-12-31'::date))),
    CONSTRAINT allowances_last_date_check CHECK ((last_date <= '2999-12-31'::date)),
    CONSTRAINT allowances_max_litres_check CHECK (((max_litres >= 0) AND (max_litres < 'Infinity'::double precision))),
    CONSTRAINT allowances_terminal_id_check CHECK ((terminal_id <> ''::text)),
    CONSTRAINT allowances_used_litres_check CHECK (((used_litres >= 0) AND (used_litres < 'Infinity'::double precision))),
    CONSTRAINT allowances_used_through_check CHECK (((used_through >= '1970-01-01'::date) AND (used_through <= '2999-12-31'::date))),
    CONSTRAINT an_allowance_ends_after_it_begins CHECK ((last_date >= first_date))
);
COMMENT ON TABLE fuelroute.allowances IS 'The most that may be loaded at a terminal on some dates. No product is all together.';
COMMENT ON COLUMN fuelroute.allowances.used_litres IS 'What the supplier had counted by the end of used_through.';
COMMENT ON COLUMN fuelroute.allowances.used_through IS 'Planned trips that load after this date count too. Null is all of them.';
ALTER TABLE fuelroute.allowances ADD CONSTRAINT allowances_pkey PRIMARY KEY (terminal_id, product, first_date, last_date);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.allowances FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.allowances FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.allowances ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.allowances FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.allowances ENABLE REPLICA TRIGGER note_replicated_change;

CREATE TABLE fuelroute.breakdowns (
    breakdown_id bigint NOT NULL,
    tanker_id text NOT NULL,
    since timestamp with time zone NOT NULL,
    until timestamp with time zone,
    CONSTRAINT a_breakdown_ends_after_it_begins CHECK ((until > since)),
    CONSTRAINT breakdowns_since_check CHECK (((since >= '1900-01-01 00:00:00+00'::timestamp with time zone) AND (since <= '9000-01-01 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT breakdowns_until_check CHECK ((until < '9000-01-01 00:00:00+00'::timestamp with time zone))
);
COMMENT ON TABLE fuelroute.breakdowns IS 'Times during which a tanker is off the road.';
ALTER TABLE fuelroute.breakdowns ALTER COLUMN breakdown_id ADD GENERATED ALWAYS AS IDENTITY;
ALTER TABLE fuelroute.breakdowns ADD CONSTRAINT breakdowns_pkey PRIMARY KEY (breakdown_id);
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.breakdowns FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.breakdowns ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.breakdowns FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.breakdowns ENABLE REPLICA TRIGGER note_replicated_change;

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
CREATE INDEX changes_plan_id_idx ON fuelroute.changes (plan_id);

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
    lead_days integer DEFAULT 0 NOT NULL,
    last_rename bigint DEFAULT 0 NOT NULL,
    holding_cost double precision DEFAULT 0 NOT NULL,
    author text,
    reason text,
    CONSTRAINT plans_trigger_check CHECK ((trigger = ANY (ARRAY['schedule'::text, 'change'::text, 'manual'::text])))
);
COMMENT ON TABLE fuelroute.plans IS 'Every published plan, and how it was made. See current_plan for the columns.';
ALTER TABLE fuelroute.plans ADD CONSTRAINT plans_pkey PRIMARY KEY (plan_id);
ALTER TABLE fuelroute.plans ADD CONSTRAINT plans_snapshot_id_key UNIQUE (snapshot_id);

CREATE TABLE fuelroute.renames (
    rename_id bigint NOT NULL,
    kind text NOT NULL,
    old_id text NOT NULL,
    present_id text NOT NULL,
    station_id text,
    CONSTRAINT renames_kind_check CHECK ((kind = ANY (ARRAY['terminal'::text, 'station'::text, 'vehicle'::text, 'product'::text])))
);
COMMENT ON TABLE fuelroute.renames IS 'The ids that published plans know by an earlier name.';
ALTER TABLE fuelroute.renames ALTER COLUMN rename_id ADD GENERATED ALWAYS AS IDENTITY;
ALTER TABLE fuelroute.renames ADD CONSTRAINT renames_pkey PRIMARY KEY (rename_id);
CREATE INDEX renames_kind_old_id_rename_id_idx ON fuelroute.renames (kind, old_id, rename_id);
CREATE TRIGGER follow_vehicle_rename AFTER INSERT ON fuelroute.renames FOR EACH ROW WHEN ((new.kind = 'vehicle'::text)) EXECUTE FUNCTION fuelroute.follow_vehicle_rename();
CREATE TRIGGER rename_in_history AFTER INSERT ON fuelroute.renames FOR EACH ROW WHEN ((new.kind = ANY (ARRAY['station'::text, 'product'::text]))) EXECUTE FUNCTION fuelroute.rename_in_history();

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
    locked boolean NOT NULL,
    tanker_id text,
    breaks jsonb DEFAULT '[]'::jsonb NOT NULL,
    duty_min double precision,
    driving_min double precision,
    break_min double precision DEFAULT 0,
    load_plan jsonb DEFAULT '[]'::jsonb NOT NULL,
    to_id text,
    approach jsonb,
    purchases jsonb DEFAULT '[]'::jsonb NOT NULL,
    saving double precision DEFAULT 0 NOT NULL,
    trip_id text NOT NULL
);
COMMENT ON TABLE fuelroute.routes IS 'The trips of every published plan. See current_routes for the columns.';
COMMENT ON COLUMN fuelroute.routes.to_id IS 'The place that it reaches at back. Null, in older plans, is its terminal.';
COMMENT ON COLUMN fuelroute.routes.approach IS 'The drive to its terminal, as in the JSON. Null if it begins there.';
ALTER TABLE fuelroute.routes ADD CONSTRAINT routes_pkey PRIMARY KEY (plan_id, date, vehicle_id, trip);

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
    deadline timestamp with time zone,
    demand_date date NOT NULL,
    deliveries jsonb DEFAULT '[]'::jsonb NOT NULL,
    known_litres jsonb DEFAULT '{}'::jsonb NOT NULL,
    fits_from timestamp with time zone,
    delivery_ids jsonb DEFAULT '{}'::jsonb NOT NULL
);
COMMENT ON TABLE fuelroute.stops IS 'The stops of every published plan. See current_stops for the columns.';
COMMENT ON COLUMN fuelroute.stops.delivery_ids IS 'The id of the delivery of each product, with "" for no product.';
ALTER TABLE fuelroute.stops ADD CONSTRAINT stops_pkey PRIMARY KEY (plan_id, date, vehicle_id, trip, stop);
CREATE INDEX stops_station_id_plan_id_idx ON fuelroute.stops (station_id, plan_id);

CREATE TABLE fuelroute.doubts (
    subject text NOT NULL,
    station_id text NOT NULL,
    product text NOT NULL,
    kind text NOT NULL,
    found_at timestamp with time zone NOT NULL,
    detail text NOT NULL
);
COMMENT ON TABLE fuelroute.doubts IS 'What the ledger cannot reconcile. See current_doubts for the columns.';
ALTER TABLE fuelroute.doubts ADD CONSTRAINT doubts_pkey PRIMARY KEY (subject);

CREATE TABLE fuelroute.forecast_tanks (
    forecast_id bigint NOT NULL,
    station_id text NOT NULL,
    product text NOT NULL,
    source text NOT NULL,
    last_date date NOT NULL,
    daily_sales double precision NOT NULL,
    error_share double precision NOT NULL,
    sure_share double precision NOT NULL,
    safety_litres double precision NOT NULL,
    hourly double precision[] NOT NULL,
    litres double precision[] NOT NULL,
    low double precision[] NOT NULL,
    high double precision[] NOT NULL,
    sold double precision[] NOT NULL
);
COMMENT ON TABLE fuelroute.forecast_tanks IS 'Each tank of a forecast. See current_forecast and current_forecast_tanks.';
ALTER TABLE fuelroute.forecast_tanks ADD CONSTRAINT forecast_tanks_pkey PRIMARY KEY (forecast_id, station_id, product);

CREATE TABLE fuelroute.forecasts (
    forecast_id bigint NOT NULL,
    start date NOT NULL,
    days integer NOT NULL,
    made_at timestamp with time zone DEFAULT now() NOT NULL,
    basis text
);
COMMENT ON TABLE fuelroute.forecasts IS 'The last few forecasts. Each uses nothing from its start on.';
ALTER TABLE fuelroute.forecasts ALTER COLUMN forecast_id ADD GENERATED ALWAYS AS IDENTITY;
ALTER TABLE fuelroute.forecasts ADD CONSTRAINT forecasts_pkey PRIMARY KEY (forecast_id);

CREATE TABLE fuelroute.levels (
    plan_id bigint NOT NULL,
    date date NOT NULL,
    station_id text NOT NULL,
    name text,
    product text NOT NULL,
    capacity_litres double precision NOT NULL,
    min_litres double precision NOT NULL,
    opening_litres double precision NOT NULL,
    sales_litres double precision NOT NULL,
    delivered_litres double precision NOT NULL,
    delivered_at timestamp with time zone,
    lowest_litres double precision NOT NULL,
    closing_litres double precision NOT NULL
);
COMMENT ON TABLE fuelroute.levels IS 'The tanks of every published plan, by day. See current_levels for the columns.';
ALTER TABLE fuelroute.levels ADD CONSTRAINT levels_pkey PRIMARY KEY (plan_id, date, station_id, product);

CREATE TABLE fuelroute.shortfalls (
    plan_id bigint NOT NULL,
    date date NOT NULL,
    station_id text NOT NULL,
    name text,
    product text NOT NULL,
    litres double precision NOT NULL,
    start timestamp with time zone NOT NULL,
    reason text NOT NULL,
    detail text NOT NULL
);
COMMENT ON TABLE fuelroute.shortfalls IS 'The shortfalls of every published plan. See current_shortfalls for the columns.';
ALTER TABLE fuelroute.shortfalls ADD CONSTRAINT shortfalls_pkey PRIMARY KEY (plan_id, date, station_id, product);

CREATE TABLE fuelroute.unserved (
    plan_id bigint NOT NULL,
    date date NOT NULL,
    station_id text NOT NULL,
    name text,
    due date NOT NULL,
    reason text NOT NULL,
    detail text NOT NULL,
    product text DEFAULT ''::text NOT NULL
);
COMMENT ON TABLE fuelroute.unserved IS 'The unmet requirements of every published plan. See current_unserved for the columns.';
ALTER TABLE fuelroute.unserved ADD CONSTRAINT unserved_pkey PRIMARY KEY (plan_id, date, station_id, product);

CREATE TABLE fuelroute.deliveries (
    date date NOT NULL,
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    litres double precision NOT NULL,
    delivered_at timestamp with time zone,
    CONSTRAINT deliveries_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT deliveries_delivered_at_check CHECK (((delivered_at >= '1900-01-01 00:00:00+00'::timestamp with time zone) AND (delivered_at <= '9000-01-01 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT deliveries_litres_check CHECK (((litres >= 0) AND (litres < 'Infinity'::double precision))),
    CONSTRAINT deliveries_station_id_check CHECK ((station_id <> ''::text))
);
COMMENT ON TABLE fuelroute.deliveries IS 'What a station really got for the demand of a date. It replaces what the plan assumed; 0 is a failed delivery.';
ALTER TABLE fuelroute.deliveries ADD CONSTRAINT deliveries_pkey PRIMARY KEY (date, station_id, product);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.deliveries FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.deliveries FOR EACH ROW WHEN ((new.product <> ''::text)) EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.deliveries FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.deliveries ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_history_delete AFTER DELETE ON fuelroute.deliveries REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
CREATE TRIGGER note_history_insert AFTER INSERT ON fuelroute.deliveries REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
CREATE TRIGGER note_history_truncate AFTER TRUNCATE ON fuelroute.deliveries FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
ALTER TABLE fuelroute.deliveries ENABLE ALWAYS TRIGGER note_history_truncate;
CREATE TRIGGER note_history_update AFTER UPDATE ON fuelroute.deliveries REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.deliveries FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.deliveries ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_history AFTER INSERT OR DELETE OR UPDATE ON fuelroute.deliveries FOR EACH ROW EXECUTE FUNCTION fuelroute.note_history_change('date');
ALTER TABLE fuelroute.deliveries ENABLE REPLICA TRIGGER note_replicated_history;

CREATE TABLE fuelroute.delivery_outcomes (
    delivery_id text NOT NULL,
    status text NOT NULL,
    litres double precision NOT NULL,
    delivered_at timestamp with time zone NOT NULL,
    total_litres double precision,
    CONSTRAINT delivery_outcomes_status_check CHECK ((status = ANY (ARRAY['assumed'::text, 'seen'::text, 'missed'::text, 'confirmed'::text])))
);
COMMENT ON TABLE fuelroute.delivery_outcomes IS 'What became of planned deliveries. See schedule_deliveries.';
ALTER TABLE fuelroute.delivery_outcomes ADD CONSTRAINT delivery_outcomes_pkey PRIMARY KEY (delivery_id);

CREATE TABLE fuelroute.tickets (
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    delivered_at timestamp with time zone NOT NULL,
    litres double precision NOT NULL,
    delivery_id text,
    CONSTRAINT tickets_delivered_at_check CHECK (((delivered_at >= '1900-01-01 00:00:00+00'::timestamp with time zone) AND (delivered_at <= '9000-01-01 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT tickets_litres_check CHECK (((litres >= 0) AND (litres < 'Infinity'::double precision))),
    CONSTRAINT tickets_station_id_check CHECK ((station_id <> ''::text))
);
COMMENT ON TABLE fuelroute.tickets IS 'One unloading that took place, or with 0 litres one that failed.';
COMMENT ON COLUMN fuelroute.tickets.delivery_id IS 'The planned delivery that it replaces. With none, the nearest in time.';
ALTER TABLE fuelroute.tickets ADD CONSTRAINT tickets_pkey PRIMARY KEY (station_id, delivered_at, product);
CREATE INDEX tickets_delivered_at_idx ON fuelroute.tickets (delivered_at);
CREATE INDEX tickets_delivery_id_idx ON fuelroute.tickets (delivery_id);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.tickets FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.tickets FOR EACH ROW WHEN ((new.product <> ''::text)) EXECUTE FUNCTION fuelroute.keep_timed_spelling();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.tickets FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.tickets ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_history_delete AFTER DELETE ON fuelroute.tickets REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('delivered_at');
CREATE TRIGGER note_history_insert AFTER INSERT ON fuelroute.tickets REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('delivered_at');
CREATE TRIGGER note_history_truncate AFTER TRUNCATE ON fuelroute.tickets FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('delivered_at');
ALTER TABLE fuelroute.tickets ENABLE ALWAYS TRIGGER note_history_truncate;
CREATE TRIGGER note_history_update AFTER UPDATE ON fuelroute.tickets REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('delivered_at');
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.tickets FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.tickets ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_history AFTER INSERT OR DELETE OR UPDATE ON fuelroute.tickets FOR EACH ROW EXECUTE FUNCTION fuelroute.note_history_change('delivered_at');
ALTER TABLE fuelroute.tickets ENABLE REPLICA TRIGGER note_replicated_history;

CREATE TABLE fuelroute.readings (
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    measured_at timestamp with time zone NOT NULL,
    litres double precision NOT NULL,
    CONSTRAINT readings_litres_check CHECK (((litres >= 0) AND (litres < 'Infinity'::double precision))),
    CONSTRAINT readings_measured_at_check CHECK (((measured_at >= '1900-01-01 00:00:00+00'::timestamp with time zone) AND (measured_at <= '9000-01-01 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT readings_station_id_check CHECK ((station_id <> ''::text))
);
COMMENT ON TABLE fuelroute.readings IS 'What a tank held at a moment. The latest counts, in whatever order they come.';
ALTER TABLE fuelroute.readings ADD CONSTRAINT readings_pkey PRIMARY KEY (station_id, measured_at, product);
CREATE INDEX readings_measured_at_idx ON fuelroute.readings (measured_at);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.readings FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.readings FOR EACH ROW WHEN ((new.product <> ''::text)) EXECUTE FUNCTION fuelroute.keep_timed_spelling();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.readings FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.readings ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_history_delete AFTER DELETE ON fuelroute.readings REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('measured_at');
CREATE TRIGGER note_history_insert AFTER INSERT ON fuelroute.readings REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('measured_at');
CREATE TRIGGER note_history_truncate AFTER TRUNCATE ON fuelroute.readings FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('measured_at');
ALTER TABLE fuelroute.readings ENABLE ALWAYS TRIGGER note_history_truncate;
CREATE TRIGGER note_history_update AFTER UPDATE ON fuelroute.readings REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('measured_at');
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.readings FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.readings ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_history AFTER INSERT OR DELETE OR UPDATE ON fuelroute.readings FOR EACH ROW EXECUTE FUNCTION fuelroute.note_history_change('measured_at');
ALTER TABLE fuelroute.readings ENABLE REPLICA TRIGGER note_replicated_history;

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
    stops_per_day integer DEFAULT 1 NOT NULL,
    service_min double precision DEFAULT 0 NOT NULL,
    supplied_from text,
    needs text,
    CONSTRAINT stations_lat_check CHECK (((lat >= ('-90'::integer)::double precision) AND (lat <= 90))),
    CONSTRAINT stations_lon_check CHECK (((lon >= ('-180'::integer)::double precision) AND (lon <= 180))),
    CONSTRAINT stations_max_vehicle_litres_check CHECK (((max_vehicle_litres >= 0) AND (max_vehicle_litres < 'Infinity'::double precision))),
    CONSTRAINT stations_max_visits_check CHECK ((max_visits >= 0)),
    CONSTRAINT stations_min_drop_litres_check CHECK (((min_drop_litres >= 0) AND (min_drop_litres < 'Infinity'::double precision))),
    CONSTRAINT stations_priority_check CHECK (((priority >= 0) AND (priority < 'Infinity'::double precision))),
    CONSTRAINT stations_service_min_check CHECK (((service_min >= 0) AND (service_min < 'Infinity'::double precision))),
    CONSTRAINT stations_station_id_check CHECK ((station_id <> ''::text)),
    CONSTRAINT stations_stops_per_day_check CHECK ((stops_per_day >= 1))
);
COMMENT ON TABLE fuelroute.stations IS 'Where fuel is delivered. With no delivery_hours, one is always open.';
COMMENT ON COLUMN fuelroute.stations.supplied_from IS 'The terminals whose fuel it may get. Null is any.';
COMMENT ON COLUMN fuelroute.stations.needs IS 'The equipment that a tanker must have to stop here, such as pump long-hose.';
ALTER TABLE fuelroute.stations ADD CONSTRAINT stations_pkey PRIMARY KEY (station_id);
CREATE TRIGGER follow_station AFTER UPDATE ON fuelroute.stations FOR EACH ROW WHEN ((old.station_id <> new.station_id)) EXECUTE FUNCTION fuelroute.follow_station();
CREATE TRIGGER move_sales_hours AFTER UPDATE ON fuelroute.stations FOR EACH ROW WHEN ((old.station_id <> new.station_id)) EXECUTE FUNCTION fuelroute.move_sales_hours();
CREATE CONSTRAINT TRIGGER need_station AFTER DELETE ON fuelroute.stations DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.stations FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.stations ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.stations FOR EACH ROW WHEN ((old.station_id <> new.station_id)) EXECUTE FUNCTION fuelroute.note_rename();
ALTER TABLE fuelroute.stations ENABLE ALWAYS TRIGGER note_rename;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.stations FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.stations ENABLE REPLICA TRIGGER note_replicated_change;

CREATE TABLE fuelroute.demands (
    date date NOT NULL,
    station_id text NOT NULL,
    litres double precision NOT NULL,
    service_min double precision DEFAULT 0 NOT NULL,
    earliest fuelroute.clock,
    deadline fuelroute.clock,
    need text DEFAULT 'must'::text NOT NULL,
    due date,
    split boolean,
    CONSTRAINT demands_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT demands_litres_check CHECK (((litres >= 0) AND (litres < 'Infinity'::double precision))),
    CONSTRAINT demands_need_check CHECK ((need = ANY (ARRAY['must'::text, 'may'::text]))),
    CONSTRAINT demands_service_min_check CHECK (((service_min >= 0) AND (service_min < 'Infinity'::double precision))),
    CONSTRAINT due_is_not_before_date CHECK (((due >= date) AND (due <= '9999-12-31'::date)))
);
COMMENT ON TABLE fuelroute.demands IS 'What a station takes if it is served on a day. A must row has to be filled from date through due.';
COMMENT ON COLUMN fuelroute.demands.split IS 'Whether the order may come in several deliveries on one date. With null, only if no tanker can bring it whole.';
ALTER TABLE fuelroute.demands ADD CONSTRAINT demands_pkey PRIMARY KEY (date, station_id);
CREATE INDEX demands_last_date ON fuelroute.demands (GREATEST(date, due));
CREATE INDEX demands_station_id_idx ON fuelroute.demands (station_id);
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.demands FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.demands ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.demands FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.demands ENABLE REPLICA TRIGGER note_replicated_change;

CREATE TABLE fuelroute.history_changes (
    change_id bigint NOT NULL
);
COMMENT ON TABLE fuelroute.history_changes IS 'A row for each change to the past that no forecast has seen yet.';
ALTER TABLE fuelroute.history_changes ALTER COLUMN change_id ADD GENERATED ALWAYS AS IDENTITY;
ALTER TABLE fuelroute.history_changes ADD CONSTRAINT history_changes_pkey PRIMARY KEY (change_id);

CREATE TABLE fuelroute.last_ids (
    prefix text NOT NULL,
    number integer NOT NULL
);
COMMENT ON TABLE fuelroute.last_ids IS 'The highest number that a trip or a delivery of each date has had.';
ALTER TABLE fuelroute.last_ids ADD CONSTRAINT last_ids_pkey PRIMARY KEY (prefix);

CREATE TABLE fuelroute.legs (
    from_id text NOT NULL COLLATE pg_catalog."C",
    to_id text NOT NULL COLLATE pg_catalog."C",
    km double precision,
    minutes double precision,
    closed boolean DEFAULT false NOT NULL,
    fetched text,
    CONSTRAINT an_open_leg_has_km_and_minutes CHECK ((closed OR ((km IS NOT NULL) AND (minutes IS NOT NULL)))),
    CONSTRAINT legs_from_id_check CHECK ((from_id <> ''::text)),
    CONSTRAINT legs_km_check CHECK (((km >= 0) AND (km < 'Infinity'::double precision))),
    CONSTRAINT legs_minutes_check CHECK (((minutes >= 0) AND (minutes < 'Infinity'::double precision))),
    CONSTRAINT legs_to_id_check CHECK ((to_id <> ''::text))
);
COMMENT ON TABLE fuelroute.legs IS 'Directed roads. A leg given in one direction only is used for both.';
COMMENT ON COLUMN fuelroute.legs.closed IS 'This direction cannot be driven, and needs no km or minutes.';
COMMENT ON COLUMN fuelroute.legs.fetched IS 'The stamp of a leg from a road engine. Null for a leg that you wrote or changed, which is never overwritten.';
ALTER TABLE fuelroute.legs ADD CONSTRAINT legs_pkey PRIMARY KEY (from_id, to_id);
CREATE TRIGGER drop_stamp BEFORE UPDATE ON fuelroute.legs FOR EACH ROW WHEN (((new.fetched = old.fetched) AND ((new.km IS DISTINCT FROM old.km) OR (new.minutes IS DISTINCT FROM old.minutes) OR (new.closed <> old.closed)))) EXECUTE FUNCTION fuelroute.drop_stamp();
ALTER TABLE fuelroute.legs ENABLE ALWAYS TRIGGER drop_stamp;
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.legs FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.legs ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.legs FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.legs ENABLE REPLICA TRIGGER note_replicated_change;

CREATE TABLE fuelroute.locks (
    date date NOT NULL,
    vehicle_id text NOT NULL,
    locked_at timestamp with time zone DEFAULT now() NOT NULL
);
COMMENT ON TABLE fuelroute.locks IS 'Shifts whose published trips every re-plan keeps.';
ALTER TABLE fuelroute.locks ADD CONSTRAINT locks_pkey PRIMARY KEY (date, vehicle_id);
CREATE TRIGGER note_change AFTER DELETE ON fuelroute.locks FOR EACH ROW EXECUTE FUNCTION fuelroute.note_change();

CREATE TABLE fuelroute.outages (
    terminal_id text NOT NULL,
    first_date date NOT NULL,
    last_date date,
    product text DEFAULT ''::text NOT NULL,
    CONSTRAINT an_outage_ends_after_it_begins CHECK ((last_date >= first_date)),
    CONSTRAINT outages_first_date_check CHECK (((first_date >= '1970-01-01'::date) AND (first_date <= '2999-12-31'::date))),
    CONSTRAINT outages_last_date_check CHECK ((last_date <= '9999-12-31'::date)),
    CONSTRAINT outages_terminal_id_check CHECK ((terminal_id <> ''::text))
);
COMMENT ON TABLE fuelroute.outages IS 'Dates on which a product cannot be loaded at a terminal. No product is all, and no last_date is until further notice.';
ALTER TABLE fuelroute.outages ADD CONSTRAINT outages_pkey PRIMARY KEY (terminal_id, product, first_date);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.outages FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.outages FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.outages ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.outages FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.outages ENABLE REPLICA TRIGGER note_replicated_change;

CREATE TABLE fuelroute.outbox (
    change_id bigint NOT NULL,
    changed_at timestamp with time zone DEFAULT now() NOT NULL,
    table_name text NOT NULL,
    claimed_by bigint,
    claimed_until timestamp with time zone,
    seen_by bigint
);
COMMENT ON TABLE fuelroute.outbox IS 'Changes to the input that no plan reflects yet, one for each statement.';
ALTER TABLE fuelroute.outbox ALTER COLUMN change_id ADD GENERATED ALWAYS AS IDENTITY;
ALTER TABLE fuelroute.outbox ADD CONSTRAINT outbox_pkey PRIMARY KEY (change_id);

CREATE TABLE fuelroute.pins (
    date date NOT NULL,
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    shift_date date NOT NULL,
    vehicle_id text NOT NULL,
    litres double precision,
    pinned_at timestamp with time zone DEFAULT now() NOT NULL,
    CONSTRAINT pins_litres_check CHECK ((litres > 0))
);
COMMENT ON TABLE fuelroute.pins IS 'Deliveries whose date and vehicle every re-plan keeps.';
ALTER TABLE fuelroute.pins ADD CONSTRAINT pins_pkey PRIMARY KEY (date, station_id, product, shift_date, vehicle_id);
CREATE TRIGGER note_change AFTER DELETE ON fuelroute.pins FOR EACH ROW EXECUTE FUNCTION fuelroute.note_change();

CREATE TABLE fuelroute.plan_inputs (
    plan_id bigint NOT NULL,
    format integer NOT NULL,
    tables bytea NOT NULL,
    dispatch jsonb NOT NULL
);
COMMENT ON TABLE fuelroute.plan_inputs IS 'A plan''s input without the legs, so that it can always be exported.';
ALTER TABLE fuelroute.plan_inputs ADD CONSTRAINT plan_inputs_pkey PRIMARY KEY (plan_id);

CREATE TABLE fuelroute.product_demands (
    date date NOT NULL,
    station_id text NOT NULL,
    litres double precision NOT NULL,
    service_min double precision DEFAULT 0 NOT NULL,
    earliest fuelroute.clock,
    deadline fuelroute.clock,
    need text DEFAULT 'must'::text NOT NULL,
    due date,
    product text NOT NULL,
    split boolean,
    CONSTRAINT demands_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT demands_litres_check CHECK (((litres >= 0) AND (litres < 'Infinity'::double precision))),
    CONSTRAINT demands_need_check CHECK ((need = ANY (ARRAY['must'::text, 'may'::text]))),
    CONSTRAINT demands_service_min_check CHECK (((service_min >= 0) AND (service_min < 'Infinity'::double precision))),
    CONSTRAINT due_is_not_before_date CHECK (((due >= date) AND (due <= '9999-12-31'::date))),
    CONSTRAINT product_demands_product_check CHECK ((btrim(product) <> ''::text))
);
COMMENT ON TABLE fuelroute.product_demands IS 'The demands that name a product. See demands for the columns.';
ALTER TABLE fuelroute.product_demands ADD CONSTRAINT product_demands_pkey PRIMARY KEY (date, station_id, product);
CREATE INDEX product_demands_last_date ON fuelroute.product_demands (GREATEST(date, due));
CREATE INDEX product_demands_station_id_date_idx ON fuelroute.product_demands (station_id, date);
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.product_demands FOR EACH ROW EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE CONSTRAINT TRIGGER need_station AFTER INSERT OR UPDATE OF station_id ON fuelroute.product_demands DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.product_demands FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.product_demands ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.product_demands FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.product_demands ENABLE REPLICA TRIGGER note_replicated_change;

CREATE TABLE fuelroute.products (
    product text NOT NULL,
    kg_per_litre double precision NOT NULL,
    CONSTRAINT products_kg_per_litre_check CHECK (((kg_per_litre > 0) AND (kg_per_litre < 'Infinity'::double precision))),
    CONSTRAINT products_product_check CHECK ((btrim(product) <> ''::text))
);
COMMENT ON TABLE fuelroute.products IS 'The density of each product. Needed only with max_load_kg.';
ALTER TABLE fuelroute.products ADD CONSTRAINT products_pkey PRIMARY KEY (product);
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.products FOR EACH ROW EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.products FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.products ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.products FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.products ENABLE REPLICA TRIGGER note_replicated_change;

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
ALTER TABLE fuelroute.results ADD CONSTRAINT results_pkey PRIMARY KEY (snapshot_id, step, region, day);

CREATE TABLE fuelroute.runs (
    run_id bigint NOT NULL,
    run_key text NOT NULL,
    trigger text NOT NULL,
    as_of timestamp with time zone NOT NULL,
    snapshot_id bigint,
    outcome text,
    detail text DEFAULT ''::text NOT NULL,
    road_notes text[] DEFAULT '{}'::text[] NOT NULL,
    first_date date,
    last_date date,
    follows_up boolean DEFAULT false NOT NULL,
    CONSTRAINT runs_outcome_check CHECK ((outcome = ANY (ARRAY['published'::text, 'unchanged'::text, 'waiting'::text, 'superseded'::text, 'failed'::text])))
);
COMMENT ON TABLE fuelroute.runs IS 'Every run, and how it ended. One with no outcome is under way, or has died.';
ALTER TABLE fuelroute.runs ALTER COLUMN run_id ADD GENERATED ALWAYS AS IDENTITY;
ALTER TABLE fuelroute.runs ADD CONSTRAINT runs_pkey PRIMARY KEY (run_id);
ALTER TABLE fuelroute.runs ADD CONSTRAINT runs_run_key_key UNIQUE (run_key);
ALTER TABLE fuelroute.runs ADD CONSTRAINT runs_snapshot_id_key UNIQUE (snapshot_id);

CREATE TABLE fuelroute.sales (
    date date NOT NULL,
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    litres double precision NOT NULL,
    CONSTRAINT sales_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT sales_litres_check CHECK (((litres >= 0) AND (litres < 'Infinity'::double precision)))
);
COMMENT ON TABLE fuelroute.sales IS 'What a tank sells on a date, in place of its daily_sales.';
ALTER TABLE fuelroute.sales ADD CONSTRAINT sales_pkey PRIMARY KEY (date, station_id, product);
CREATE INDEX sales_station_id_date_idx ON fuelroute.sales (station_id, date);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.sales FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.sales FOR EACH ROW WHEN ((new.product <> ''::text)) EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE CONSTRAINT TRIGGER need_station AFTER INSERT OR UPDATE OF station_id ON fuelroute.sales DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.sales FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.sales ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_history_delete AFTER DELETE ON fuelroute.sales REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
CREATE TRIGGER note_history_insert AFTER INSERT ON fuelroute.sales REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
CREATE TRIGGER note_history_truncate AFTER TRUNCATE ON fuelroute.sales FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
ALTER TABLE fuelroute.sales ENABLE ALWAYS TRIGGER note_history_truncate;
CREATE TRIGGER note_history_update AFTER UPDATE ON fuelroute.sales REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.sales FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.sales ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER note_replicated_history AFTER INSERT OR DELETE OR UPDATE ON fuelroute.sales FOR EACH ROW EXECUTE FUNCTION fuelroute.note_history_change('date');
ALTER TABLE fuelroute.sales ENABLE REPLICA TRIGGER note_replicated_history;

CREATE TABLE fuelroute.sales_history (
    date date NOT NULL,
    hour smallint,
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    litres double precision NOT NULL,
    CONSTRAINT sales_history_date_check CHECK (((date >= '1970-01-01'::date) AND (date <= '2998-12-31'::date))),
    CONSTRAINT sales_history_hour_check CHECK (((hour >= 0) AND (hour <= 23))),
    CONSTRAINT sales_history_litres_check CHECK (((litres >= 0) AND (litres <= ('1000000000'::numeric)::double precision))),
    CONSTRAINT sales_history_station_id_check CHECK ((station_id <> ''::text))
);
ALTER TABLE ONLY fuelroute.sales_history REPLICA IDENTITY FULL;
COMMENT ON TABLE fuelroute.sales_history IS 'What the tills sold, by the day or by the hour. Sales are learnt from it.';
COMMENT ON COLUMN fuelroute.sales_history.hour IS 'The local hour at which the row starts. Null for a whole day.';
ALTER TABLE fuelroute.sales_history ADD CONSTRAINT sales_history_date_station_id_product_hour_key UNIQUE NULLS NOT DISTINCT (date, station_id, product, hour);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.sales_history FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER note_history_delete AFTER DELETE ON fuelroute.sales_history REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
CREATE TRIGGER note_history_insert AFTER INSERT ON fuelroute.sales_history REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
CREATE TRIGGER note_history_truncate AFTER TRUNCATE ON fuelroute.sales_history FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
ALTER TABLE fuelroute.sales_history ENABLE ALWAYS TRIGGER note_history_truncate;
CREATE TRIGGER note_history_update AFTER UPDATE ON fuelroute.sales_history REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_history_change('date');
CREATE TRIGGER note_replicated_history AFTER INSERT OR DELETE OR UPDATE ON fuelroute.sales_history FOR EACH ROW EXECUTE FUNCTION fuelroute.note_history_change('date');
ALTER TABLE fuelroute.sales_history ENABLE REPLICA TRIGGER note_replicated_history;

CREATE TABLE fuelroute.sales_hours (
    station_id text DEFAULT ''::text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    hour integer NOT NULL,
    weight double precision NOT NULL,
    CONSTRAINT sales_hours_hour_check CHECK (((hour >= 0) AND (hour <= 23))),
    CONSTRAINT sales_hours_weight_check CHECK (((weight >= 0) AND (weight < 'Infinity'::double precision)))
);
COMMENT ON TABLE fuelroute.sales_hours IS 'How a day''s sales fall over its hours. An empty station_id or product stands for every one.';
COMMENT ON COLUMN fuelroute.sales_hours.weight IS 'Relative to the other hours. An hour with no row sells nothing.';
ALTER TABLE fuelroute.sales_hours ADD CONSTRAINT sales_hours_pkey PRIMARY KEY (station_id, product, hour);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.sales_hours FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.sales_hours FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.sales_hours ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.sales_hours FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.sales_hours ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER tidy_sales_hour BEFORE INSERT OR UPDATE ON fuelroute.sales_hours FOR EACH ROW EXECUTE FUNCTION fuelroute.tidy_sales_hour();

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
    tanker_id text,
    max_shift_min double precision,
    max_driving_min double precision,
    break_after_min double precision,
    break_min double precision DEFAULT 45 NOT NULL,
    cost_per_hour double precision DEFAULT 0 NOT NULL,
    compartments text,
    metered boolean DEFAULT true NOT NULL,
    max_load_kg double precision,
    break_after_work_min double precision,
    notice_min double precision DEFAULT 0 NOT NULL,
    equipment text,
    yard_id text,
    load_at text,
    CONSTRAINT shifts_break_after_min_check CHECK (((break_after_min > 0) AND (break_after_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_break_after_work_min_check CHECK (((break_after_work_min > 0) AND (break_after_work_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_break_min_check CHECK (((break_min > 0) AND (break_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_capacity_litres_check CHECK (((capacity_litres >= 0) AND (capacity_litres < 'Infinity'::double precision))),
    CONSTRAINT shifts_cost_per_hour_check CHECK (((cost_per_hour >= 0) AND (cost_per_hour < 'Infinity'::double precision))),
    CONSTRAINT shifts_cost_per_km_check CHECK (((cost_per_km >= 0) AND (cost_per_km < 'Infinity'::double precision))),
    CONSTRAINT shifts_date_check CHECK (((date >= '0001-01-01'::date) AND (date <= '9999-12-31'::date))),
    CONSTRAINT shifts_fixed_cost_check CHECK (((fixed_cost >= 0) AND (fixed_cost < 'Infinity'::double precision))),
    CONSTRAINT shifts_max_driving_min_check CHECK (((max_driving_min > 0) AND (max_driving_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_max_load_kg_check CHECK (((max_load_kg > 0) AND (max_load_kg < 'Infinity'::double precision))),
    CONSTRAINT shifts_max_shift_min_check CHECK (((max_shift_min > 0) AND (max_shift_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_max_trips_check CHECK ((max_trips >= 0)),
    CONSTRAINT shifts_min_trips_check CHECK ((min_trips >= 0)),
    CONSTRAINT shifts_notice_min_check CHECK (((notice_min >= 0) AND (notice_min < 'Infinity'::double precision))),
    CONSTRAINT shifts_tanker_id_check CHECK ((tanker_id <> ''::text)),
    CONSTRAINT shifts_vehicle_id_check CHECK ((vehicle_id <> ''::text)),
    CONSTRAINT shifts_yard_id_check CHECK ((yard_id <> ''::text))
);
COMMENT ON TABLE fuelroute.shifts IS 'One vehicle on one day. A row with no date stands for every day, and a dated row replaces it.';
COMMENT ON COLUMN fuelroute.shifts.tanker_id IS 'Shifts that share it use one truck. Null stands for the vehicle_id.';
COMMENT ON COLUMN fuelroute.shifts.compartments IS 'Their litres, numbered from 1, as in 9000 7000 diesel:5000.';
COMMENT ON COLUMN fuelroute.shifts.break_after_work_min IS 'The longest time at work with no break. Null is no limit.';
COMMENT ON COLUMN fuelroute.shifts.notice_min IS 'A shift with no trip yet starts no sooner than this after the run that calls it out.';
COMMENT ON COLUMN fuelroute.shifts.equipment IS 'What its tanker has, in the words of stations.needs.';
COMMENT ON COLUMN fuelroute.shifts.yard_id IS 'Where it starts and ends. Null is its terminal.';
COMMENT ON COLUMN fuelroute.shifts.load_at IS 'The terminals at which it may load besides its own, or any.';
ALTER TABLE fuelroute.shifts ADD CONSTRAINT shifts_date_vehicle_id_key UNIQUE (date, vehicle_id);
CREATE UNIQUE INDEX shifts_standing_key ON fuelroute.shifts (vehicle_id) WHERE (date IS NULL);
CREATE INDEX shifts_terminal_id_idx ON fuelroute.shifts (terminal_id);
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.shifts FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.shifts ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.shifts FOR EACH ROW WHEN ((old.vehicle_id <> new.vehicle_id)) EXECUTE FUNCTION fuelroute.note_rename();
ALTER TABLE fuelroute.shifts ENABLE ALWAYS TRIGGER note_rename;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.shifts FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.shifts ENABLE REPLICA TRIGGER note_replicated_change;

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
    dispatch jsonb NOT NULL,
    lead_days integer DEFAULT 0 NOT NULL,
    vanished text
);
COMMENT ON TABLE fuelroute.snapshots IS 'All that one run reads. A higher id has seen later input.';
ALTER TABLE fuelroute.snapshots ALTER COLUMN snapshot_id ADD GENERATED ALWAYS AS IDENTITY;
ALTER TABLE fuelroute.snapshots ADD CONSTRAINT snapshots_pkey PRIMARY KEY (snapshot_id);
ALTER TABLE fuelroute.snapshots ADD CONSTRAINT snapshots_run_key_key UNIQUE (run_key);
CREATE TRIGGER refuse_update BEFORE UPDATE ON fuelroute.snapshots FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.refuse_update();

CREATE TABLE fuelroute.supply (
    terminal_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    date date,
    price double precision,
    CONSTRAINT supply_date_check CHECK (((date >= '1970-01-01'::date) AND (date <= '2999-12-31'::date))),
    CONSTRAINT supply_price_check CHECK (((price >= 0) AND (price < 'Infinity'::double precision))),
    CONSTRAINT supply_terminal_id_check CHECK ((terminal_id <> ''::text))
);
ALTER TABLE ONLY fuelroute.supply REPLICA IDENTITY FULL;
COMMENT ON TABLE fuelroute.supply IS 'A product that a terminal has, and its price for a litre from a date until its next row. A terminal with no row has every product.';
ALTER TABLE fuelroute.supply ADD CONSTRAINT supply_terminal_id_product_date_key UNIQUE (terminal_id, product, date);
CREATE UNIQUE INDEX supply_undated_key ON fuelroute.supply (terminal_id, product) WHERE (date IS NULL);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.supply FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.supply FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.supply ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.supply FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.supply ENABLE REPLICA TRIGGER note_replicated_change;

CREATE TABLE fuelroute.tanks (
    station_id text NOT NULL,
    product text DEFAULT ''::text NOT NULL,
    capacity_litres double precision NOT NULL,
    min_litres double precision DEFAULT 0 NOT NULL,
    stock_litres double precision,
    measured_at timestamp with time zone,
    daily_sales double precision DEFAULT 0 NOT NULL,
    holding_cost double precision DEFAULT 0 NOT NULL,
    end_value double precision,
    sure_share double precision,
    min_drop_litres double precision,
    safety_litres double precision,
    step_litres double precision DEFAULT 1 NOT NULL,
    CONSTRAINT tanks_capacity_litres_check CHECK (((capacity_litres > 0) AND (capacity_litres < 'Infinity'::double precision))),
    CONSTRAINT tanks_daily_sales_check CHECK (((daily_sales >= 0) AND (daily_sales < 'Infinity'::double precision))),
    CONSTRAINT tanks_end_value_check CHECK (((end_value >= 0) AND (end_value < 'Infinity'::double precision))),
    CONSTRAINT tanks_holding_cost_check CHECK ((abs(holding_cost) < 'Infinity'::double precision)),
    CONSTRAINT tanks_measured_at_check CHECK (((measured_at >= '1900-01-01 00:00:00+00'::timestamp with time zone) AND (measured_at <= '9000-01-01 00:00:00+00'::timestamp with time zone))),
    CONSTRAINT tanks_min_drop_litres_check CHECK (((min_drop_litres >= 0) AND (min_drop_litres < 'Infinity'::double precision))),
    CONSTRAINT tanks_min_litres_check CHECK ((min_litres >= 0)),
    CONSTRAINT tanks_safety_litres_check CHECK (((safety_litres >= 0) AND (safety_litres < 'Infinity'::double precision))),
    CONSTRAINT tanks_step_litres_check CHECK (((step_litres >= 1) AND (step_litres < 'Infinity'::double precision) AND (step_litres = trunc(step_litres)))),
    CONSTRAINT tanks_stock_litres_check CHECK (((stock_litres >= 0) AND (stock_litres < 'Infinity'::double precision))),
    CONSTRAINT tanks_sure_share_check CHECK (((sure_share >= 0) AND (sure_share <= 1))),
    CONSTRAINT the_minimum_is_under_the_capacity CHECK ((min_litres < capacity_litres))
);
COMMENT ON TABLE fuelroute.tanks IS 'Each tank, whose deliveries the plan chooses, with a reading of its stock.';
COMMENT ON COLUMN fuelroute.tanks.stock_litres IS 'The stock last written here. A later row of readings outranks it.';
COMMENT ON COLUMN fuelroute.tanks.measured_at IS 'When stock_litres was read. An update that changes the stock and does not name this column sets it to now.';
COMMENT ON COLUMN fuelroute.tanks.sure_share IS 'The share of the forecast that is sure to be sold, and so makes room during a day. Null is 0, or learnt.';
COMMENT ON COLUMN fuelroute.tanks.min_drop_litres IS 'The least delivery. With null, a token amount is brought only to keep the tank from running short.';
COMMENT ON COLUMN fuelroute.tanks.safety_litres IS 'A stock above min_litres that the search tries to keep. Null is estimated, or learnt.';
COMMENT ON COLUMN fuelroute.tanks.step_litres IS 'Deliveries are multiples of this.';
ALTER TABLE fuelroute.tanks ADD CONSTRAINT tanks_pkey PRIMARY KEY (station_id, product);
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.tanks FOR EACH ROW WHEN ((new.product IS NULL)) EXECUTE FUNCTION fuelroute.blank_null_product();
CREATE TRIGGER keep_spelling BEFORE INSERT ON fuelroute.tanks FOR EACH ROW WHEN ((new.product <> ''::text)) EXECUTE FUNCTION fuelroute.keep_spelling();
CREATE CONSTRAINT TRIGGER need_station AFTER INSERT OR UPDATE OF station_id ON fuelroute.tanks DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fuelroute.need_station();
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.tanks FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.tanks ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_reading_time BEFORE UPDATE OF measured_at ON fuelroute.tanks FOR EACH ROW EXECUTE FUNCTION fuelroute.note_reading_time();
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.tanks FOR EACH ROW WHEN (((old.station_id = new.station_id) AND (fuelroute.folded(old.product) <> fuelroute.folded(new.product)))) EXECUTE FUNCTION fuelroute.note_product_rename();
ALTER TABLE fuelroute.tanks ENABLE ALWAYS TRIGGER note_rename;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.tanks FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.tanks ENABLE REPLICA TRIGGER note_replicated_change;
CREATE TRIGGER record_stock AFTER INSERT OR UPDATE ON fuelroute.tanks FOR EACH ROW EXECUTE FUNCTION fuelroute.record_stock();
ALTER TABLE fuelroute.tanks ENABLE ALWAYS TRIGGER record_stock;
CREATE TRIGGER stamp_reading BEFORE UPDATE ON fuelroute.tanks FOR EACH ROW EXECUTE FUNCTION fuelroute.stamp_reading();

CREATE TABLE fuelroute.tasks (
    snapshot_id bigint NOT NULL,
    step text NOT NULL,
    task integer NOT NULL,
    parts jsonb NOT NULL,
    seconds double precision NOT NULL,
    threads integer NOT NULL
);
COMMENT ON TABLE fuelroute.tasks IS 'The regions or days that each task of a run solves, and its budget.';
ALTER TABLE fuelroute.tasks ADD CONSTRAINT tasks_pkey PRIMARY KEY (snapshot_id, step, task);

CREATE TABLE fuelroute.terminals (
    terminal_id text NOT NULL,
    name text,
    lat double precision,
    lon double precision,
    loading_min double precision DEFAULT 0 NOT NULL,
    loading_hours text,
    CONSTRAINT terminals_lat_check CHECK (((lat >= ('-90'::integer)::double precision) AND (lat <= 90))),
    CONSTRAINT terminals_loading_min_check CHECK (((loading_min >= 0) AND (loading_min < 'Infinity'::double precision))),
    CONSTRAINT terminals_lon_check CHECK (((lon >= ('-180'::integer)::double precision) AND (lon <= 180))),
    CONSTRAINT terminals_terminal_id_check CHECK ((terminal_id <> ''::text))
);
COMMENT ON TABLE fuelroute.terminals IS 'Where tankers load.';
COMMENT ON COLUMN fuelroute.terminals.loading_hours IS 'When loading may start, written as delivery_hours. Null is always.';
ALTER TABLE fuelroute.terminals ADD CONSTRAINT terminals_pkey PRIMARY KEY (terminal_id);
CREATE TRIGGER follow_place AFTER UPDATE ON fuelroute.terminals FOR EACH ROW WHEN ((old.terminal_id <> new.terminal_id)) EXECUTE FUNCTION fuelroute.follow_place('terminal_id');
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.terminals FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.terminals ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_rename AFTER UPDATE ON fuelroute.terminals FOR EACH ROW WHEN ((old.terminal_id <> new.terminal_id)) EXECUTE FUNCTION fuelroute.note_rename();
ALTER TABLE fuelroute.terminals ENABLE ALWAYS TRIGGER note_rename;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.terminals FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.terminals ENABLE REPLICA TRIGGER note_replicated_change;

CREATE TABLE fuelroute.untimed_stocks (
    station_id text NOT NULL,
    product text NOT NULL,
    litres double precision NOT NULL,
    written_at timestamp with time zone DEFAULT now() NOT NULL,
    measured_at timestamp with time zone,
    replaced boolean DEFAULT false NOT NULL
);
COMMENT ON TABLE fuelroute.untimed_stocks IS 'The last stock that each tank was given with no time, and the time that it has.';
ALTER TABLE fuelroute.untimed_stocks ADD CONSTRAINT untimed_stocks_pkey PRIMARY KEY (station_id, product);

CREATE TABLE fuelroute.yards (
    yard_id text NOT NULL,
    name text,
    lat double precision,
    lon double precision,
    CONSTRAINT yards_lat_check CHECK (((lat >= ('-90'::integer)::double precision) AND (lat <= 90))),
    CONSTRAINT yards_lon_check CHECK (((lon >= ('-180'::integer)::double precision) AND (lon <= 180))),
    CONSTRAINT yards_yard_id_check CHECK ((yard_id <> ''::text))
);
COMMENT ON TABLE fuelroute.yards IS 'Places where tankers are parked, and nothing is loaded.';
ALTER TABLE fuelroute.yards ADD CONSTRAINT yards_pkey PRIMARY KEY (yard_id);
CREATE TRIGGER follow_place AFTER UPDATE ON fuelroute.yards FOR EACH ROW WHEN ((old.yard_id <> new.yard_id)) EXECUTE FUNCTION fuelroute.follow_place('yard_id');
CREATE TRIGGER note_change AFTER INSERT OR DELETE OR UPDATE OR TRUNCATE ON fuelroute.yards FOR EACH STATEMENT EXECUTE FUNCTION fuelroute.note_change();
ALTER TABLE fuelroute.yards ENABLE ALWAYS TRIGGER note_change;
CREATE TRIGGER note_replicated_change AFTER INSERT OR DELETE OR UPDATE ON fuelroute.yards FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
ALTER TABLE fuelroute.yards ENABLE REPLICA TRIGGER note_replicated_change;


-- Foreign keys ----------------------------------------------------------------------------------------

ALTER TABLE fuelroute.changes ADD CONSTRAINT changes_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;

ALTER TABLE fuelroute.demands ADD CONSTRAINT demands_station_id_fkey FOREIGN KEY (station_id) REFERENCES fuelroute.stations(station_id) ON UPDATE CASCADE DEFERRABLE INITIALLY DEFERRED;

ALTER TABLE fuelroute.forecast_tanks ADD CONSTRAINT forecast_tanks_forecast_id_fkey FOREIGN KEY (forecast_id) REFERENCES fuelroute.forecasts(forecast_id) ON DELETE CASCADE;

ALTER TABLE fuelroute.levels ADD CONSTRAINT levels_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;

ALTER TABLE fuelroute.plan_inputs ADD CONSTRAINT plan_inputs_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;

ALTER TABLE fuelroute.plans ADD CONSTRAINT plans_previous_plan_id_fkey FOREIGN KEY (previous_plan_id) REFERENCES fuelroute.plans(plan_id);

ALTER TABLE fuelroute.results ADD CONSTRAINT results_snapshot_id_fkey FOREIGN KEY (snapshot_id) REFERENCES fuelroute.snapshots(snapshot_id) ON DELETE CASCADE;

ALTER TABLE fuelroute.routes ADD CONSTRAINT routes_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;

ALTER TABLE fuelroute.shifts ADD CONSTRAINT shifts_terminal_id_fkey FOREIGN KEY (terminal_id) REFERENCES fuelroute.terminals(terminal_id) ON UPDATE CASCADE DEFERRABLE INITIALLY DEFERRED;

ALTER TABLE fuelroute.shortfalls ADD CONSTRAINT shortfalls_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;

ALTER TABLE fuelroute.stops ADD CONSTRAINT stops_plan_id_date_vehicle_id_trip_fkey FOREIGN KEY (plan_id, date, vehicle_id, trip) REFERENCES fuelroute.routes(plan_id, date, vehicle_id, trip) ON DELETE CASCADE;

ALTER TABLE fuelroute.tasks ADD CONSTRAINT tasks_snapshot_id_fkey FOREIGN KEY (snapshot_id) REFERENCES fuelroute.snapshots(snapshot_id) ON DELETE CASCADE;

ALTER TABLE fuelroute.unserved ADD CONSTRAINT unserved_plan_id_fkey FOREIGN KEY (plan_id) REFERENCES fuelroute.plans(plan_id) ON DELETE CASCADE;


-- Views -----------------------------------------------------------------------------------------------

CREATE VIEW fuelroute.schedule_days AS
 SELECT DISTINCT ON ((plans.start + day.day)) (plans.start + day.day) AS date,
    plans.plan_id,
    plans.published_at
   FROM fuelroute.plans,
    LATERAL generate_series((- plans.lead_days), (plans.days - 1)) day(day)
  ORDER BY (plans.start + day.day), plans.replay, plans.plan_id DESC;
COMMENT ON VIEW fuelroute.schedule_days IS 'Every date that has a plan.';
COMMENT ON COLUMN fuelroute.schedule_days.date IS 'The date.';
COMMENT ON COLUMN fuelroute.schedule_days.plan_id IS 'The plan that stands for it: the latest that covers it, unless that was made when its horizon was over.';
COMMENT ON COLUMN fuelroute.schedule_days.published_at IS 'When that plan was published.';

CREATE VIEW fuelroute.trip_purchases AS
 SELECT r.plan_id,
    r.date,
    r.vehicle_id,
    r.trip,
    r.terminal_id,
    ((r.load AT TIME ZONE p.zone))::date AS load_date,
    loaded.product,
    loaded.litres,
    bought.price,
    bought.premium,
    (loaded.litres * bought.price) AS fuel_cost,
    r.trip_id,
    p.last_rename
   FROM (((fuelroute.routes r
     JOIN fuelroute.plans p USING (plan_id))
     CROSS JOIN LATERAL ( SELECT drawn.product,
            (sum(COALESCE(drawn.litres, (s.litres)::numeric)))::double precision AS litres
           FROM (fuelroute.stops s
             LEFT JOIN LATERAL jsonb_to_recordset(s.deliveries) drawn(product text, litres numeric) ON (true))
          WHERE ((s.plan_id = r.plan_id) AND (s.date = r.date) AND (s.vehicle_id = r.vehicle_id) AND (s.trip = r.trip))
          GROUP BY drawn.product) loaded)
     LEFT JOIN LATERAL jsonb_to_recordset(r.purchases) bought(product text, price double precision, premium double precision) ON ((NOT (bought.product IS DISTINCT FROM loaded.product))));
COMMENT ON VIEW fuelroute.trip_purchases IS 'What each trip of every plan loads. Read current_purchases or schedule_purchases.';

CREATE VIEW fuelroute.schedule_purchases AS
 SELECT schedule_days.plan_id,
    schedule_days.date,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'vehicle'::text) AND (renames.old_id = t.vehicle_id) AND (renames.rename_id > t.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), t.vehicle_id) AS vehicle_id,
    t.trip,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'terminal'::text) AND (renames.old_id = t.terminal_id) AND (renames.rename_id > t.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), t.terminal_id) AS terminal_id,
    t.load_date,
    t.product,
    t.litres,
    t.price,
    t.premium,
    t.fuel_cost,
    t.trip_id
   FROM (fuelroute.schedule_days
     JOIN fuelroute.trip_purchases t USING (plan_id, date));
COMMENT ON VIEW fuelroute.schedule_purchases IS 'As current_purchases, from the plan that stands for each date.';
COMMENT ON COLUMN fuelroute.schedule_purchases.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.schedule_purchases.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.schedule_purchases.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.schedule_purchases.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.schedule_purchases.terminal_id IS 'Where it loads.';
COMMENT ON COLUMN fuelroute.schedule_purchases.load_date IS 'The date on which loading starts, by which prices and allowances go.';
COMMENT ON COLUMN fuelroute.schedule_purchases.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.schedule_purchases.litres IS 'The litres loaded.';
COMMENT ON COLUMN fuelroute.schedule_purchases.price IS 'The price of a litre. Null if it has none.';
COMMENT ON COLUMN fuelroute.schedule_purchases.premium IS 'The part of that price above the lowest of its horizon, which counts in the cost.';
COMMENT ON COLUMN fuelroute.schedule_purchases.fuel_cost IS 'The bill for these litres.';
COMMENT ON COLUMN fuelroute.schedule_purchases.trip_id IS 'The trip''s id, which it keeps through re-plans.';

CREATE VIEW fuelroute.current_allowances AS
 SELECT a.terminal_id,
    NULLIF(a.product, ''::text) AS product,
    a.first_date,
    a.last_date,
    a.max_litres,
    (a.used_litres + loaded.so_far) AS used_litres,
    loaded.to_come AS planned_litres,
    (((a.max_litres - a.used_litres) - loaded.so_far) - loaded.to_come) AS left_litres,
    planned.through AS planned_through,
    ((a.max_litres * (GREATEST(0, ((planned.through - a.first_date) + 1)))::double precision) / (((a.last_date - a.first_date) + 1))::double precision) AS even_litres
   FROM ((fuelroute.allowances a
     CROSS JOIN LATERAL ( SELECT LEAST(a.last_date, COALESCE(max(((plans.start + plans.days) - 1)), CURRENT_DATE)) AS through
           FROM fuelroute.plans
          WHERE (plans.plan_id = ( SELECT max(plans_1.plan_id) AS max
                   FROM fuelroute.plans plans_1))) planned)
     CROSS JOIN LATERAL ( SELECT COALESCE(sum(s.litres) FILTER (WHERE (s.load_date < CURRENT_DATE)), 0) AS so_far,
            COALESCE(sum(s.litres) FILTER (WHERE (s.load_date >= CURRENT_DATE)), 0) AS to_come
           FROM fuelroute.schedule_purchases s
          WHERE ((s.terminal_id = a.terminal_id) AND ((a.product = ''::text) OR (fuelroute.folded(s.product) = fuelroute.folded(a.product))) AND ((s.date >= (a.first_date - 2)) AND (s.date <= a.last_date)) AND ((s.load_date >= a.first_date) AND (s.load_date <= a.last_date)) AND (s.load_date > COALESCE(a.used_through, '-infinity'::date)))) loaded);
COMMENT ON VIEW fuelroute.current_allowances IS 'Each allowance with its use, beside an even pace.';
COMMENT ON COLUMN fuelroute.current_allowances.terminal_id IS 'The terminal that gives the allowance.';
COMMENT ON COLUMN fuelroute.current_allowances.product IS 'The product. Null is all together.';
COMMENT ON COLUMN fuelroute.current_allowances.first_date IS 'Its first date.';
COMMENT ON COLUMN fuelroute.current_allowances.last_date IS 'Its last date.';
COMMENT ON COLUMN fuelroute.current_allowances.max_litres IS 'The most that may be loaded.';
COMMENT ON COLUMN fuelroute.current_allowances.used_litres IS 'What the supplier has counted, and what trips have loaded since, up to yesterday.';
COMMENT ON COLUMN fuelroute.current_allowances.planned_litres IS 'What the standing plans load from today on.';
COMMENT ON COLUMN fuelroute.current_allowances.left_litres IS 'What is left after both.';
COMMENT ON COLUMN fuelroute.current_allowances.planned_through IS 'The last of its dates that the current plan reaches.';
COMMENT ON COLUMN fuelroute.current_allowances.even_litres IS 'What an even pace would have used by the end of planned_through.';

CREATE VIEW fuelroute.current_changes AS
 SELECT changes.plan_id,
    changes.kind,
    changes.station_id,
    changes.date_before,
    changes.vehicle_id_before,
    changes.litres_before,
    changes.date,
    changes.vehicle_id,
    changes.litres
   FROM fuelroute.changes
  WHERE (changes.plan_id = ( SELECT max(plans.plan_id) AS max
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

CREATE VIEW fuelroute.current_deliveries AS
 SELECT s.plan_id,
    s.date,
    s.vehicle_id,
    s.trip,
    r.terminal_id,
    s.stop,
    s.station_id,
    s.name,
    drawn.product,
    drawn.compartment,
    COALESCE(drawn.litres, s.litres) AS litres,
    r.trip_id,
    (s.delivery_ids ->> COALESCE(drawn.product, ''::text)) AS delivery_id
   FROM ((fuelroute.stops s
     JOIN fuelroute.routes r USING (plan_id, date, vehicle_id, trip))
     LEFT JOIN LATERAL jsonb_to_recordset(s.deliveries) drawn(product text, compartment integer, litres double precision) ON (true))
  WHERE (s.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_deliveries IS 'What each stop of the current plan draws from each compartment.';
COMMENT ON COLUMN fuelroute.current_deliveries.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_deliveries.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_deliveries.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_deliveries.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_deliveries.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.current_deliveries.stop IS 'The stop''s number within the trip, from 1.';
COMMENT ON COLUMN fuelroute.current_deliveries.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_deliveries.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_deliveries.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_deliveries.compartment IS 'Its number, from 1. Null in a tanker with none.';
COMMENT ON COLUMN fuelroute.current_deliveries.litres IS 'The litres drawn. Those of a stop add up to its own.';
COMMENT ON COLUMN fuelroute.current_deliveries.trip_id IS 'The trip''s id, which it keeps through re-plans.';
COMMENT ON COLUMN fuelroute.current_deliveries.delivery_id IS 'The id of the delivery, which is one product at one stop. It keeps it through re-plans.';

CREATE VIEW fuelroute.current_doubts AS
 SELECT ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans) AS plan_id,
    doubts.station_id,
    NULLIF(doubts.product, ''::text) AS product,
    doubts.kind,
    doubts.found_at,
    doubts.detail
   FROM fuelroute.doubts;
COMMENT ON VIEW fuelroute.current_doubts IS 'The readings and tickets that the last run could not reconcile.';
COMMENT ON COLUMN fuelroute.current_doubts.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_doubts.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_doubts.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_doubts.kind IS 'A stable code, such as missed or future_reading.';
COMMENT ON COLUMN fuelroute.current_doubts.found_at IS 'The time of the reading or the delivery that shows it.';
COMMENT ON COLUMN fuelroute.current_doubts.detail IS 'The figures, what the plan makes of them, and the cure.';

CREATE VIEW fuelroute.current_forecast AS
 SELECT (forecasts.start + ahead.ahead) AS date,
    forecast_tanks.station_id,
    NULLIF(forecast_tanks.product, ''::text) AS product,
    forecast_tanks.litres[position_of.day] AS litres,
    forecast_tanks.low[position_of.day] AS low,
    forecast_tanks.high[position_of.day] AS high,
    forecasts.made_at
   FROM (fuelroute.forecasts
     JOIN fuelroute.forecast_tanks USING (forecast_id)),
    LATERAL generate_series(0, (forecasts.days - 1)) ahead(ahead),
    LATERAL ( SELECT ((cardinality(forecast_tanks.sold) + ahead.ahead) + 1) AS "?column?") position_of(day)
  WHERE (forecasts.forecast_id = ( SELECT max(forecasts_1.forecast_id) AS max
           FROM fuelroute.forecasts forecasts_1));
COMMENT ON VIEW fuelroute.current_forecast IS 'The learnt sales of each tank and coming date. Stated sales outrank them in a plan.';
COMMENT ON COLUMN fuelroute.current_forecast.date IS 'The local date.';
COMMENT ON COLUMN fuelroute.current_forecast.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_forecast.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_forecast.litres IS 'The sales that are expected.';
COMMENT ON COLUMN fuelroute.current_forecast.low IS 'One day in ten sells less.';
COMMENT ON COLUMN fuelroute.current_forecast.high IS 'One day in ten sells more.';
COMMENT ON COLUMN fuelroute.current_forecast.made_at IS 'When the forecast was made.';

CREATE VIEW fuelroute.current_forecast_tanks AS
 SELECT forecast_tanks.station_id,
    NULLIF(forecast_tanks.product, ''::text) AS product,
    forecast_tanks.source,
    forecast_tanks.last_date,
    forecast_tanks.daily_sales,
    forecast_tanks.error_share,
    forecast_tanks.sure_share,
    forecast_tanks.safety_litres,
    forecast_tanks.hourly
   FROM fuelroute.forecast_tanks
  WHERE (forecast_tanks.forecast_id = ( SELECT max(forecasts.forecast_id) AS max
           FROM fuelroute.forecasts));
COMMENT ON VIEW fuelroute.current_forecast_tanks IS 'What is learnt of each tank. Stated figures outrank these in a plan.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.source IS 'What it is learnt from: tills, readings or sales.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.last_date IS 'The last date on which the history shows a sale.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.daily_sales IS 'The litres of a mean day.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.error_share IS 'The mean error of a forecast for tomorrow, as a share of the sales.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.sure_share IS 'The share of the forecast that is sure to be sold.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.safety_litres IS 'The stock that covers its errors. A plan keeps at most a third of the usable litres.';
COMMENT ON COLUMN fuelroute.current_forecast_tanks.hourly IS 'The shares of a day''s sales in the hours 0 to 23.';

CREATE VIEW fuelroute.current_levels AS
 SELECT levels.plan_id,
    levels.date,
    levels.station_id,
    levels.name,
    NULLIF(levels.product, ''::text) AS product,
    levels.capacity_litres,
    levels.min_litres,
    levels.opening_litres,
    levels.sales_litres,
    levels.delivered_litres,
    levels.delivered_at,
    levels.lowest_litres,
    levels.closing_litres
   FROM fuelroute.levels
  WHERE (levels.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_levels IS 'The level of each tank on each day of the current plan.';
COMMENT ON COLUMN fuelroute.current_levels.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_levels.date IS 'The day.';
COMMENT ON COLUMN fuelroute.current_levels.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_levels.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_levels.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_levels.capacity_litres IS 'The safe fill.';
COMMENT ON COLUMN fuelroute.current_levels.min_litres IS 'The level that it should not fall under.';
COMMENT ON COLUMN fuelroute.current_levels.opening_litres IS 'The level when the day starts.';
COMMENT ON COLUMN fuelroute.current_levels.sales_litres IS 'The sales as forecast, the lost ones too.';
COMMENT ON COLUMN fuelroute.current_levels.delivered_litres IS 'What it gets that day. A delivery that came before its reading is part of opening_litres instead.';
COMMENT ON COLUMN fuelroute.current_levels.delivered_at IS 'When unloading starts. Null with no delivery.';
COMMENT ON COLUMN fuelroute.current_levels.lowest_litres IS 'The lowest level of the day.';
COMMENT ON COLUMN fuelroute.current_levels.closing_litres IS 'The level when the day ends.';

CREATE VIEW fuelroute.current_load_plan AS
 SELECT routes.plan_id,
    routes.date,
    routes.vehicle_id,
    routes.trip,
    routes.terminal_id,
    held.compartment,
    held.capacity_litres,
    held.product,
    held.litres,
    held.kg,
    held.stops
   FROM fuelroute.routes,
    LATERAL jsonb_to_recordset(routes.load_plan) held(compartment integer, capacity_litres double precision, product text, litres double precision, kg double precision, stops integer[])
  WHERE (routes.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_load_plan IS 'What each compartment holds on each trip of the current plan. A tanker with none has a row for each product.';
COMMENT ON COLUMN fuelroute.current_load_plan.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_load_plan.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_load_plan.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_load_plan.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_load_plan.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.current_load_plan.compartment IS 'Its number, from 1. Null in a tanker with none.';
COMMENT ON COLUMN fuelroute.current_load_plan.capacity_litres IS 'What the compartment can hold.';
COMMENT ON COLUMN fuelroute.current_load_plan.product IS 'The product. Null if it stays empty, or there are none.';
COMMENT ON COLUMN fuelroute.current_load_plan.litres IS 'The litres to load.';
COMMENT ON COLUMN fuelroute.current_load_plan.kg IS 'Their weight. Null if the density is not known.';
COMMENT ON COLUMN fuelroute.current_load_plan.stops IS 'The numbers of the stops that draw from it.';

CREATE VIEW fuelroute.current_plan AS
 SELECT plans.plan_id,
    plans.published_at,
    plans.start,
    plans.days,
    plans.zone,
    plans.distance_km,
    plans.cost,
    plans.lower_bound,
    plans.unserved_priority,
    plans.missing_trips,
    plans.legs_estimated,
    plans.trigger,
    plans.snapshot_id,
    plans.seed,
    plans.anneal_cost,
    plans.refine_cost,
    plans.winner,
    plans.solver,
    plans.solve_seconds,
    plans.previous_plan_id,
    plans.km_change,
    plans.notes,
    plans.lead_days,
    plans.holding_cost,
    plans.author,
    plans.reason
   FROM fuelroute.plans
  WHERE (plans.plan_id = ( SELECT max(plans_1.plan_id) AS max
           FROM fuelroute.plans plans_1));
COMMENT ON VIEW fuelroute.current_plan IS 'The current plan and how it was made, in one row.';
COMMENT ON COLUMN fuelroute.current_plan.plan_id IS 'The plan''s number. Each new plan gets the next.';
COMMENT ON COLUMN fuelroute.current_plan.published_at IS 'When it was published.';
COMMENT ON COLUMN fuelroute.current_plan.start IS 'The first date of its horizon.';
COMMENT ON COLUMN fuelroute.current_plan.days IS 'How many days its horizon has.';
COMMENT ON COLUMN fuelroute.current_plan.zone IS 'The time zone of its dates and clock times.';
COMMENT ON COLUMN fuelroute.current_plan.distance_km IS 'The km of all its trips.';
COMMENT ON COLUMN fuelroute.current_plan.cost IS 'The cost of its km and hours, plus fixed_cost for each shift used, plus holding_cost.';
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
COMMENT ON COLUMN fuelroute.current_plan.lead_days IS 'How many dates before start it covers too, because their shifts were still at work.';
COMMENT ON COLUMN fuelroute.current_plan.holding_cost IS 'The cost of the fuel held in tanks. It may be negative.';
COMMENT ON COLUMN fuelroute.current_plan.author IS 'Who edited it. Null for a plan that a run made.';
COMMENT ON COLUMN fuelroute.current_plan.reason IS 'Why it was edited, if its author said.';

CREATE VIEW fuelroute.current_purchases AS
 SELECT trip_purchases.plan_id,
    trip_purchases.date,
    trip_purchases.vehicle_id,
    trip_purchases.trip,
    trip_purchases.terminal_id,
    trip_purchases.load_date,
    trip_purchases.product,
    trip_purchases.litres,
    trip_purchases.price,
    trip_purchases.premium,
    trip_purchases.fuel_cost,
    trip_purchases.trip_id
   FROM fuelroute.trip_purchases
  WHERE (trip_purchases.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_purchases IS 'What each trip of the current plan loads of each product.';
COMMENT ON COLUMN fuelroute.current_purchases.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_purchases.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_purchases.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_purchases.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_purchases.terminal_id IS 'Where it loads.';
COMMENT ON COLUMN fuelroute.current_purchases.load_date IS 'The date on which loading starts, by which prices and allowances go.';
COMMENT ON COLUMN fuelroute.current_purchases.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_purchases.litres IS 'The litres loaded.';
COMMENT ON COLUMN fuelroute.current_purchases.price IS 'The price of a litre. Null if it has none.';
COMMENT ON COLUMN fuelroute.current_purchases.premium IS 'The part of that price above the lowest of its horizon, which counts in the cost.';
COMMENT ON COLUMN fuelroute.current_purchases.fuel_cost IS 'The bill for these litres.';
COMMENT ON COLUMN fuelroute.current_purchases.trip_id IS 'The trip''s id, which it keeps through re-plans.';

CREATE VIEW fuelroute.current_routes AS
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
    r.locked,
    r.duty_min,
    r.driving_min,
    r.break_min,
    r.breaks,
    r.trip_id,
    COALESCE(r.to_id, r.terminal_id) AS to_id,
    (r.approach ->> 'from_id'::text) AS approach_from_id,
    ((r.approach ->> 'depart'::text))::timestamp with time zone AS approach_depart,
    ((r.approach ->> 'arrive'::text))::timestamp with time zone AS approach_arrive,
    ((r.approach ->> 'km'::text))::double precision AS approach_km,
    r.saving,
    ( SELECT sum((bought.litres * bought.price)) AS sum
           FROM jsonb_to_recordset(r.purchases) bought(litres double precision, price double precision)) AS fuel_cost
   FROM (fuelroute.routes r
     JOIN fuelroute.stops s USING (plan_id, date, vehicle_id, trip))
  WHERE (r.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans))
  GROUP BY r.plan_id, r.date, r.vehicle_id, r.trip;
COMMENT ON VIEW fuelroute.current_routes IS 'The trips of the current plan.';
COMMENT ON COLUMN fuelroute.current_routes.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_routes.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_routes.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_routes.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_routes.terminal_id IS 'Where it loads.';
COMMENT ON COLUMN fuelroute.current_routes.km IS 'The length of the trip.';
COMMENT ON COLUMN fuelroute.current_routes.cost IS 'The cost of its km and hours, plus the fixed cost on trip 1.';
COMMENT ON COLUMN fuelroute.current_routes.stops IS 'How many stations it visits.';
COMMENT ON COLUMN fuelroute.current_routes.litres IS 'The litres that it delivers.';
COMMENT ON COLUMN fuelroute.current_routes.load IS 'When loading starts.';
COMMENT ON COLUMN fuelroute.current_routes.depart IS 'When the tanker leaves the terminal.';
COMMENT ON COLUMN fuelroute.current_routes.back IS 'When it is back.';
COMMENT ON COLUMN fuelroute.current_routes.locked IS 'Whether it was kept from an earlier plan, by a lock or because it had left.';
COMMENT ON COLUMN fuelroute.current_routes.duty_min IS 'The minutes on duty: from its loading if it is the shift''s first trip, and else from the return before it.';
COMMENT ON COLUMN fuelroute.current_routes.driving_min IS 'The minutes of driving.';
COMMENT ON COLUMN fuelroute.current_routes.break_min IS 'The minutes of the driver''s breaks, on legs and in waits.';
COMMENT ON COLUMN fuelroute.current_routes.breaks IS 'The breaks on its legs, as a list of objects with start and end.';
COMMENT ON COLUMN fuelroute.current_routes.trip_id IS 'The trip''s id, which it keeps through re-plans.';
COMMENT ON COLUMN fuelroute.current_routes.to_id IS 'The place that it reaches at back: the next trip''s terminal, or home.';
COMMENT ON COLUMN fuelroute.current_routes.approach_from_id IS 'Where it drives to its terminal from. Null if it begins there.';
COMMENT ON COLUMN fuelroute.current_routes.approach_depart IS 'When that drive starts.';
COMMENT ON COLUMN fuelroute.current_routes.approach_arrive IS 'When that drive ends.';
COMMENT ON COLUMN fuelroute.current_routes.approach_km IS 'The part of km that is that drive.';
COMMENT ON COLUMN fuelroute.current_routes.saving IS 'How much less it costs than if its shift had loaded at its own terminal.';
COMMENT ON COLUMN fuelroute.current_routes.fuel_cost IS 'The bill for its fuel. Null if that has no price.';

CREATE VIEW fuelroute.current_shortfalls AS
 SELECT shortfalls.plan_id,
    shortfalls.date,
    shortfalls.station_id,
    shortfalls.name,
    NULLIF(shortfalls.product, ''::text) AS product,
    shortfalls.litres,
    shortfalls.start,
    shortfalls.reason,
    shortfalls.detail
   FROM fuelroute.shortfalls
  WHERE (shortfalls.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_shortfalls IS 'The days on which the current plan lets a tank run short.';
COMMENT ON COLUMN fuelroute.current_shortfalls.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_shortfalls.date IS 'The day.';
COMMENT ON COLUMN fuelroute.current_shortfalls.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_shortfalls.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_shortfalls.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_shortfalls.litres IS 'How far the lowest level is under the minimum, plus the sales lost.';
COMMENT ON COLUMN fuelroute.current_shortfalls.start IS 'When it is first under its minimum that day.';
COMMENT ON COLUMN fuelroute.current_shortfalls.reason IS 'A stable code, such as deadline or fleet_exhausted.';
COMMENT ON COLUMN fuelroute.current_shortfalls.detail IS 'The reason as a sentence, with the figures.';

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
    s.deadline,
    s.demand_date,
    r.trip_id,
    (s.delivery_ids ->> ''::text) AS delivery_id,
    s.fits_from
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
COMMENT ON COLUMN fuelroute.current_stops.demand_date IS 'The date of the demand that it serves: the shift''s, or for a night shift the next.';
COMMENT ON COLUMN fuelroute.current_stops.trip_id IS 'The trip''s id, which it keeps through re-plans.';
COMMENT ON COLUMN fuelroute.current_stops.delivery_id IS 'The id of its delivery. Null if it names its products, each of which has an id of its own.';
COMMENT ON COLUMN fuelroute.current_stops.fits_from IS 'From when its tanks are sure to have room. Null if they have it all day, or it has none.';

CREATE VIEW fuelroute.current_terminal_litres AS
 SELECT current_deliveries.plan_id,
    current_deliveries.date,
    current_deliveries.terminal_id,
    min(current_deliveries.product) AS product,
    (sum((current_deliveries.litres)::numeric))::double precision AS litres
   FROM fuelroute.current_deliveries
  GROUP BY current_deliveries.plan_id, current_deliveries.date, current_deliveries.terminal_id, (fuelroute.folded(current_deliveries.product));
COMMENT ON VIEW fuelroute.current_terminal_litres IS 'The litres of each product to have ready at each terminal, for the shifts of each date.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.litres IS 'The litres that those shifts load.';

CREATE VIEW fuelroute.current_unserved AS
 SELECT unserved.plan_id,
    unserved.station_id,
    unserved.name,
    unserved.date,
    unserved.due,
    unserved.reason,
    unserved.detail,
    NULLIF(unserved.product, ''::text) AS product
   FROM fuelroute.unserved
  WHERE (unserved.plan_id = ( SELECT max(plans.plan_id) AS max
           FROM fuelroute.plans));
COMMENT ON VIEW fuelroute.current_unserved IS 'The requirements that the current plan leaves unmet.';
COMMENT ON COLUMN fuelroute.current_unserved.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_unserved.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_unserved.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_unserved.date IS 'The date of the requirement''s row.';
COMMENT ON COLUMN fuelroute.current_unserved.due IS 'The last date on which it could be met.';
COMMENT ON COLUMN fuelroute.current_unserved.reason IS 'A stable code, such as deadline or fleet_exhausted.';
COMMENT ON COLUMN fuelroute.current_unserved.detail IS 'The reason as a sentence, with the figures.';
COMMENT ON COLUMN fuelroute.current_unserved.product IS 'The product. Null in an input with no products.';

CREATE VIEW fuelroute.daily_forecast_errors AS
 SELECT (forecasts.start - ((cardinality(forecast_tanks.sold) - day.day) + 1)) AS date,
    forecast_tanks.station_id,
    NULLIF(forecast_tanks.product, ''::text) AS product,
    forecast_tanks.litres[day.day] AS litres,
    forecast_tanks.low[day.day] AS low,
    forecast_tanks.high[day.day] AS high,
    forecast_tanks.sold[day.day] AS sold_litres,
    (forecast_tanks.litres[day.day] - forecast_tanks.sold[day.day]) AS error_litres,
    ((forecast_tanks.sold[day.day] >= forecast_tanks.low[day.day]) AND (forecast_tanks.sold[day.day] <= forecast_tanks.high[day.day])) AS in_band
   FROM (fuelroute.forecasts
     JOIN fuelroute.forecast_tanks USING (forecast_id)),
    LATERAL generate_subscripts(forecast_tanks.sold, 1) day(day)
  WHERE ((forecasts.forecast_id = ( SELECT max(forecasts_1.forecast_id) AS max
           FROM fuelroute.forecasts forecasts_1)) AND ((forecast_tanks.litres[day.day] + forecast_tanks.sold[day.day]) <> 'NaN'::double precision));
COMMENT ON VIEW fuelroute.daily_forecast_errors IS 'Each tank''s last eight weeks: what the days before each date forecast for it, and what it sold.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.date IS 'The local date.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.litres IS 'The forecast, from the history up to the day before.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.low IS 'The lower end of its band.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.high IS 'The upper end of its band.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.sold_litres IS 'What was sold, with an estimate for any hours in which the tank was dry.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.error_litres IS 'The forecast less the sales.';
COMMENT ON COLUMN fuelroute.daily_forecast_errors.in_band IS 'Whether the sales fell between low and high, as eight in ten should.';

CREATE VIEW fuelroute.standing_drops AS
 SELECT s.plan_id,
    s.date,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'vehicle'::text) AND (renames.old_id = r.vehicle_id) AND (renames.rename_id > p.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), r.vehicle_id) AS vehicle_id,
    s.trip,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'terminal'::text) AND (renames.old_id = r.terminal_id) AND (renames.rename_id > p.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), r.terminal_id) AS terminal_id,
    s.stop,
    station.station_id,
    s.name,
    s.lat,
    s.lon,
    s.litres,
    s.filled,
    s.arrive,
    s.unload,
    s.leave,
    s.deadline,
    s.demand_date,
    present.product,
    part.litres AS product_litres,
    reported.litres AS delivered_litres,
    r.trip_id,
    part.delivery_id,
    s.fits_from,
        CASE
            WHEN (reported.litres IS NOT NULL) THEN 'confirmed'::text
            WHEN (outcome.status = ANY (ARRAY['seen'::text, 'missed'::text])) THEN outcome.status
            WHEN (r.load > now()) THEN 'planned'::text
            ELSE 'assumed'::text
        END AS status,
    COALESCE(reported.litres,
        CASE
            WHEN (outcome.status <> 'confirmed'::text) THEN outcome.litres
            ELSE NULL::double precision
        END, part.litres) AS counted_litres,
        CASE
            WHEN (outcome.status = ANY (ARRAY['seen'::text, 'confirmed'::text])) THEN outcome.delivered_at
            ELSE NULL::timestamp with time zone
        END AS delivered_at
   FROM ((((((((((fuelroute.schedule_days
     JOIN fuelroute.plans p USING (plan_id))
     JOIN fuelroute.routes r USING (plan_id, date))
     JOIN fuelroute.stops s USING (plan_id, date, vehicle_id, trip))
     LEFT JOIN fuelroute.schedule_days served ON ((served.date = s.demand_date)))
     CROSS JOIN LATERAL ( SELECT COALESCE(( SELECT renames.present_id
                   FROM fuelroute.renames
                  WHERE ((renames.kind = 'station'::text) AND (renames.old_id = s.station_id) AND (renames.rename_id > p.last_rename))
                  ORDER BY renames.rename_id
                 LIMIT 1), s.station_id) AS station_id) station)
     CROSS JOIN LATERAL ( SELECT COALESCE(drawn.product, ''::text) AS product,
            COALESCE((sum(drawn.litres))::double precision, s.litres) AS litres,
            ((s.known_litres ->> COALESCE(drawn.product, ''::text)))::double precision AS known_litres,
            (s.delivery_ids ->> COALESCE(drawn.product, ''::text)) AS delivery_id
           FROM jsonb_to_recordset(COALESCE(NULLIF(s.deliveries, '[]'::jsonb), '[{}]'::jsonb)) drawn(product text, litres numeric)
          GROUP BY drawn.product) part)
     CROSS JOIN LATERAL ( SELECT COALESCE(( SELECT renames.present_id
                   FROM fuelroute.renames
                  WHERE ((renames.kind = 'product'::text) AND (renames.old_id = fuelroute.folded(part.product)) AND (renames.station_id = station.station_id) AND (renames.rename_id > p.last_rename))
                  ORDER BY renames.rename_id
                 LIMIT 1), part.product) AS product) present)
     LEFT JOIN fuelroute.delivery_outcomes outcome ON ((outcome.delivery_id = part.delivery_id)))
     CROSS JOIN LATERAL ( SELECT sum(d.litres) AS litres,
            max(d.delivered_at) AS at
           FROM fuelroute.deliveries d
          WHERE ((d.date = s.demand_date) AND (d.station_id = station.station_id) AND ((present.product = ''::text) OR (fuelroute.folded(d.product) = fuelroute.folded(present.product))))) total)
     CROSS JOIN LATERAL ( SELECT COALESCE(
                CASE
                    WHEN ((outcome.status = 'confirmed'::text) AND (NOT (outcome.total_litres IS DISTINCT FROM total.litres))) THEN outcome.litres
                    ELSE NULL::double precision
                END, ( SELECT sum(t.litres) AS sum
                   FROM fuelroute.tickets t
                  WHERE ((t.delivery_id = part.delivery_id) AND (t.station_id = station.station_id))),
                CASE
                    WHEN ((total.litres IS NOT NULL) AND (outcome.total_litres IS DISTINCT FROM total.litres)) THEN (COALESCE(( SELECT min((known.value)::double precision) AS min
                       FROM fuelroute.stops later,
                        LATERAL jsonb_each_text(later.known_litres) known(key, value)
                      WHERE ((later.station_id = s.station_id) AND (later.plan_id = ANY (ARRAY[s.plan_id, served.plan_id])) AND (later.demand_date = s.demand_date) AND (later.unload > s.unload) AND (fuelroute.folded(known.key) = fuelroute.folded(part.product)))),
                    CASE
                        WHEN ((part.known_litres IS DISTINCT FROM total.litres) OR (total.at >= r.load)) THEN total.litres
                        ELSE NULL::double precision
                    END) - COALESCE(part.known_litres, 0))
                    ELSE NULL::double precision
                END) AS litres) reported);

CREATE VIEW fuelroute.daily_history AS
 SELECT d.date,
    d.vehicle_id,
    d.trip,
    d.terminal_id,
    d.station_id,
    d.name,
    NULLIF(d.product, ''::text) AS product,
    d.delivery_id,
    d.status,
    d.product_litres AS planned_litres,
    d.counted_litres AS litres,
        CASE
            WHEN (d.status = 'confirmed'::text) THEN d.counted_litres
            ELSE 0
        END AS confirmed_litres,
        CASE
            WHEN (d.status = ANY (ARRAY['seen'::text, 'missed'::text])) THEN d.counted_litres
            ELSE 0
        END AS seen_litres,
        CASE
            WHEN (d.status = 'assumed'::text) THEN d.counted_litres
            ELSE 0
        END AS assumed_litres,
    (part.share * r.km) AS km,
    ((part.share * COALESCE(r.duty_min, ((EXTRACT(epoch FROM (r.back - r.load)))::double precision / 60))) / 60) AS hours,
    (part.share * (r.cost - fuel.premium)) AS transport_cost,
    (d.counted_litres * fuel.price) AS fuel_bill
   FROM (((fuelroute.standing_drops d
     JOIN fuelroute.routes r ON (((r.plan_id = d.plan_id) AND (r.date = d.date) AND (r.trip_id = d.trip_id))))
     CROSS JOIN LATERAL ( SELECT (d.product_litres / NULLIF(sum(s.litres), 0)) AS share
           FROM fuelroute.stops s
          WHERE ((s.plan_id = r.plan_id) AND (s.date = r.date) AND (s.vehicle_id = r.vehicle_id) AND (s.trip = r.trip))) part)
     CROSS JOIN LATERAL ( SELECT COALESCE(sum((bought.litres * bought.premium)), 0) AS premium,
            min(bought.price) FILTER (WHERE (EXISTS ( SELECT
                   FROM fuelroute.stops s
                  WHERE ((s.plan_id = r.plan_id) AND (s.date = r.date) AND (s.vehicle_id = r.vehicle_id) AND (s.trip = r.trip) AND (s.stop = d.stop) AND ((s.delivery_ids ->> COALESCE(bought.product, ''::text)) = d.delivery_id))))) AS price
           FROM jsonb_to_recordset(r.purchases) bought(product text, litres double precision, price double precision, premium double precision)) fuel)
  WHERE (d.status <> 'planned'::text);
COMMENT ON VIEW fuelroute.daily_history IS 'Each delivery whose trip has loaded, with its share of the trip''s figures.';
COMMENT ON COLUMN fuelroute.daily_history.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.daily_history.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.daily_history.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.daily_history.terminal_id IS 'Where it loads.';
COMMENT ON COLUMN fuelroute.daily_history.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.daily_history.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.daily_history.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.daily_history.delivery_id IS 'The id of the delivery, which is one product at one stop.';
COMMENT ON COLUMN fuelroute.daily_history.status IS 'assumed; seen or missed by a reading; or confirmed by a report.';
COMMENT ON COLUMN fuelroute.daily_history.planned_litres IS 'What the plan had it bring.';
COMMENT ON COLUMN fuelroute.daily_history.litres IS 'The confirmed, seen and assumed litres together.';
COMMENT ON COLUMN fuelroute.daily_history.confirmed_litres IS 'Those that a ticket or a row of deliveries reports.';
COMMENT ON COLUMN fuelroute.daily_history.seen_litres IS 'Those with no report that a reading shows.';
COMMENT ON COLUMN fuelroute.daily_history.assumed_litres IS 'Those of which only the plan tells.';
COMMENT ON COLUMN fuelroute.daily_history.km IS 'Its share of the trip''s km, by planned litres.';
COMMENT ON COLUMN fuelroute.daily_history.hours IS 'Its share of the trip''s hours on duty.';
COMMENT ON COLUMN fuelroute.daily_history.transport_cost IS 'Its share of the trip''s cost, less the premium on fuel.';
COMMENT ON COLUMN fuelroute.daily_history.fuel_bill IS 'Its litres at the price of their loading. Null with no price.';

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
     CROSS JOIN LATERAL generate_series((- p.lead_days), (p.days - 1)) day(day))
     LEFT JOIN fuelroute.current_routes r ON ((r.date = (p.start + day.day))))
  GROUP BY p.plan_id, p.start, day.day
 HAVING ((day.day >= 0) OR (count(r.trip) > 0) OR (EXISTS ( SELECT
           FROM fuelroute.unserved u
          WHERE ((u.plan_id = p.plan_id) AND (u.due = (p.start + day.day))))));
COMMENT ON VIEW fuelroute.daily_kpis IS 'One row for each day of the current plan, days without trips included.';
COMMENT ON COLUMN fuelroute.daily_kpis.plan_id IS 'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.daily_kpis.date IS 'The day.';
COMMENT ON COLUMN fuelroute.daily_kpis.vehicles IS 'How many tankers make a trip.';
COMMENT ON COLUMN fuelroute.daily_kpis.trips IS 'How many trips they make.';
COMMENT ON COLUMN fuelroute.daily_kpis.stops IS 'How many stations they visit.';
COMMENT ON COLUMN fuelroute.daily_kpis.litres IS 'The litres that they deliver.';
COMMENT ON COLUMN fuelroute.daily_kpis.km IS 'The km that they drive.';
COMMENT ON COLUMN fuelroute.daily_kpis.cost IS 'The cost of the km and hours, plus the fixed cost of the shifts used.';
COMMENT ON COLUMN fuelroute.daily_kpis.unserved IS 'How many requirements fall due that day unmet.';

CREATE VIEW fuelroute.daily_purchases AS
 SELECT schedule_purchases.load_date,
    schedule_purchases.terminal_id,
    min(schedule_purchases.product) AS product,
    (sum((schedule_purchases.litres)::numeric))::double precision AS litres,
    (sum(schedule_purchases.fuel_cost) / NULLIF(sum(schedule_purchases.litres), 0)) AS price,
    (sum((schedule_purchases.premium * schedule_purchases.litres)) / NULLIF(sum(schedule_purchases.litres), 0)) AS premium,
    sum(schedule_purchases.fuel_cost) AS fuel_cost
   FROM fuelroute.schedule_purchases
  GROUP BY schedule_purchases.load_date, schedule_purchases.terminal_id, (fuelroute.folded(schedule_purchases.product));
COMMENT ON VIEW fuelroute.daily_purchases IS 'The litres and the bill by date of loading, terminal and product, past dates too.';
COMMENT ON COLUMN fuelroute.daily_purchases.load_date IS 'The date on which loading starts, by which prices and allowances go.';
COMMENT ON COLUMN fuelroute.daily_purchases.terminal_id IS 'Where it loads.';
COMMENT ON COLUMN fuelroute.daily_purchases.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.daily_purchases.litres IS 'The litres loaded.';
COMMENT ON COLUMN fuelroute.daily_purchases.price IS 'The price of a litre. Null if it has none.';
COMMENT ON COLUMN fuelroute.daily_purchases.premium IS 'The part of that price above the lowest of its horizon, which counts in the cost.';
COMMENT ON COLUMN fuelroute.daily_purchases.fuel_cost IS 'The bill for these litres.';

CREATE VIEW fuelroute.daily_run_outs AS
 SELECT DISTINCT ON (empty.date, empty.station_id, (fuelroute.folded(empty.product))) empty.date,
    empty.station_id,
    ( SELECT stations.name
           FROM fuelroute.stations
          WHERE (stations.station_id = empty.station_id)) AS name,
    NULLIF(empty.product, ''::text) AS product,
    empty.source
   FROM ( SELECT ((readings.measured_at AT TIME ZONE COALESCE(( SELECT current_plan.zone
                   FROM fuelroute.current_plan), 'UTC'::text)))::date AS date,
            readings.station_id,
            readings.product,
            'reading'::text AS source
           FROM fuelroute.readings
          WHERE ((readings.litres = 0) AND (readings.measured_at <= now()))
        UNION ALL
         SELECT schedule_days.date,
            station.station_id,
            COALESCE(( SELECT renames.present_id
                   FROM fuelroute.renames
                  WHERE ((renames.kind = 'product'::text) AND (renames.old_id = fuelroute.folded(l.product)) AND (renames.station_id = station.station_id) AND (renames.rename_id > p.last_rename))
                  ORDER BY renames.rename_id
                 LIMIT 1), l.product) AS product,
            'plan'::text AS source
           FROM (((fuelroute.schedule_days
             JOIN fuelroute.plans p USING (plan_id))
             JOIN fuelroute.levels l USING (plan_id, date))
             CROSS JOIN LATERAL ( SELECT COALESCE(( SELECT renames.present_id
                           FROM fuelroute.renames
                          WHERE ((renames.kind = 'station'::text) AND (renames.old_id = l.station_id) AND (renames.rename_id > p.last_rename))
                          ORDER BY renames.rename_id
                         LIMIT 1), l.station_id) AS station_id) station)
          WHERE ((l.lowest_litres <= 0) AND (l.sales_litres > 0) AND (schedule_days.date <= ((now() AT TIME ZONE p.zone))::date))) empty
  ORDER BY empty.date, empty.station_id, (fuelroute.folded(empty.product)), empty.source DESC;
COMMENT ON VIEW fuelroute.daily_run_outs IS 'Each day up to today on which a tank was empty.';
COMMENT ON COLUMN fuelroute.daily_run_outs.date IS 'The day.';
COMMENT ON COLUMN fuelroute.daily_run_outs.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.daily_run_outs.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.daily_run_outs.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.daily_run_outs.source IS 'reading if one of 0 litres shows it, and otherwise plan.';

CREATE VIEW fuelroute.schedule_deliveries AS
 SELECT standing_drops.plan_id,
    standing_drops.date,
    standing_drops.vehicle_id,
    standing_drops.trip,
    standing_drops.terminal_id,
    standing_drops.stop,
    standing_drops.station_id,
    standing_drops.name,
    standing_drops.unload,
    standing_drops.demand_date,
    NULLIF(standing_drops.product, ''::text) AS product,
    standing_drops.product_litres AS litres,
    standing_drops.delivered_litres,
    standing_drops.trip_id,
    standing_drops.delivery_id,
    standing_drops.status,
    standing_drops.counted_litres,
    standing_drops.delivered_at
   FROM fuelroute.standing_drops;
COMMENT ON VIEW fuelroute.schedule_deliveries IS 'Each product of each stop in schedule_stops.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.plan_id IS 'The plan that stands for its date.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.stop IS 'The stop''s number within the trip, from 1.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.unload IS 'When unloading starts, after any waiting.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.demand_date IS 'The date of the demand that it serves: the shift''s, or for a night shift the next.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.litres IS 'The litres of it that were planned.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.delivered_litres IS 'What the stop really delivered of it, from tickets or deliveries. Null while nothing is reported.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.trip_id IS 'The trip''s id, which it keeps through re-plans.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.delivery_id IS 'The id of the delivery, for its ticket to name.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.status IS 'planned until its trip loads, and then assumed; seen or missed by a reading; or confirmed by a report.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.counted_litres IS 'The litres that it counts for: as reported, else as a reading shows, else as planned.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.delivered_at IS 'When it came, as far as a report or a reading tells. Null while it is planned or assumed.';

CREATE VIEW fuelroute.schedule_routes AS
 SELECT schedule_days.plan_id,
    schedule_days.date,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'vehicle'::text) AND (renames.old_id = r.vehicle_id) AND (renames.rename_id > p.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), r.vehicle_id) AS vehicle_id,
    r.trip,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'terminal'::text) AND (renames.old_id = r.terminal_id) AND (renames.rename_id > p.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), r.terminal_id) AS terminal_id,
    r.km,
    r.cost,
    s.stops,
    s.litres,
    r.load,
    r.depart,
    r.back,
    r.locked,
    r.duty_min,
    r.driving_min,
    r.break_min,
    r.breaks,
    r.trip_id,
    COALESCE(( SELECT renames.present_id
           FROM fuelroute.renames
          WHERE ((renames.kind = 'terminal'::text) AND (renames.old_id = COALESCE(r.to_id, r.terminal_id)) AND (renames.rename_id > p.last_rename))
          ORDER BY renames.rename_id
         LIMIT 1), r.to_id, r.terminal_id) AS to_id,
    (r.approach ->> 'from_id'::text) AS approach_from_id,
    ((r.approach ->> 'depart'::text))::timestamp with time zone AS approach_depart,
    ((r.approach ->> 'arrive'::text))::timestamp with time zone AS approach_arrive,
    ((r.approach ->> 'km'::text))::double precision AS approach_km,
    r.saving,
    ( SELECT sum((bought.litres * bought.price)) AS sum
           FROM jsonb_to_recordset(r.purchases) bought(litres double precision, price double precision)) AS fuel_cost
   FROM (((fuelroute.schedule_days
     JOIN fuelroute.plans p USING (plan_id))
     JOIN fuelroute.routes r USING (plan_id, date))
     CROSS JOIN LATERAL ( SELECT (count(*))::integer AS stops,
            (sum((own.litres)::numeric))::double precision AS litres
           FROM fuelroute.stops own
          WHERE ((own.plan_id = r.plan_id) AND (own.date = r.date) AND (own.vehicle_id = r.vehicle_id) AND (own.trip = r.trip))) s);
COMMENT ON VIEW fuelroute.schedule_routes IS 'The trips of every date, from the plan that stands for it.';
COMMENT ON COLUMN fuelroute.schedule_routes.plan_id IS 'The plan that stands for its date.';
COMMENT ON COLUMN fuelroute.schedule_routes.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.schedule_routes.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.schedule_routes.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.schedule_routes.terminal_id IS 'Where it loads, and where it returns.';
COMMENT ON COLUMN fuelroute.schedule_routes.km IS 'The length of the trip.';
COMMENT ON COLUMN fuelroute.schedule_routes.cost IS 'The cost of its km and hours, plus the fixed cost on trip 1.';
COMMENT ON COLUMN fuelroute.schedule_routes.stops IS 'How many stations it visits.';
COMMENT ON COLUMN fuelroute.schedule_routes.litres IS 'The litres that it delivers.';
COMMENT ON COLUMN fuelroute.schedule_routes.load IS 'When loading starts.';
COMMENT ON COLUMN fuelroute.schedule_routes.depart IS 'When the tanker leaves the terminal.';
COMMENT ON COLUMN fuelroute.schedule_routes.back IS 'When it is back.';
COMMENT ON COLUMN fuelroute.schedule_routes.locked IS 'Whether it was kept from an earlier plan, by a lock or because it had left.';
COMMENT ON COLUMN fuelroute.schedule_routes.duty_min IS 'The minutes on duty: from its loading if it is the shift''s first trip, and else from the return before it.';
COMMENT ON COLUMN fuelroute.schedule_routes.driving_min IS 'The minutes of driving.';
COMMENT ON COLUMN fuelroute.schedule_routes.break_min IS 'The minutes of the driver''s breaks, on legs and in waits.';
COMMENT ON COLUMN fuelroute.schedule_routes.breaks IS 'The breaks on its legs, as a list of objects with start and end.';
COMMENT ON COLUMN fuelroute.schedule_routes.trip_id IS 'The trip''s id, which it keeps through re-plans.';
COMMENT ON COLUMN fuelroute.schedule_routes.to_id IS 'The place that it reaches at back: the next trip''s terminal, or home.';
COMMENT ON COLUMN fuelroute.schedule_routes.approach_from_id IS 'Where it drives to its terminal from. Null if it begins there.';
COMMENT ON COLUMN fuelroute.schedule_routes.approach_depart IS 'When that drive starts.';
COMMENT ON COLUMN fuelroute.schedule_routes.approach_arrive IS 'When that drive ends.';
COMMENT ON COLUMN fuelroute.schedule_routes.approach_km IS 'The part of km that is that drive.';
COMMENT ON COLUMN fuelroute.schedule_routes.saving IS 'How much less it costs than if its shift had loaded at its own terminal.';
COMMENT ON COLUMN fuelroute.schedule_routes.fuel_cost IS 'The bill for its fuel. Null if that has no price.';

CREATE VIEW fuelroute.schedule_stops AS
 SELECT standing_drops.plan_id,
    standing_drops.date,
    standing_drops.vehicle_id,
    standing_drops.trip,
    standing_drops.terminal_id,
    standing_drops.stop,
    standing_drops.station_id,
    standing_drops.name,
    standing_drops.lat,
    standing_drops.lon,
    standing_drops.litres,
    standing_drops.filled,
    standing_drops.arrive,
    standing_drops.unload,
    standing_drops.leave,
    standing_drops.deadline,
    standing_drops.demand_date,
        CASE
            WHEN (count(standing_drops.delivered_litres) > 0) THEN (sum((COALESCE(standing_drops.delivered_litres, standing_drops.product_litres))::numeric))::double precision
            ELSE NULL::double precision
        END AS delivered_litres,
    standing_drops.trip_id,
    min(standing_drops.delivery_id) FILTER (WHERE (standing_drops.product = ''::text)) AS delivery_id,
    standing_drops.fits_from
   FROM fuelroute.standing_drops
  GROUP BY standing_drops.plan_id, standing_drops.date, standing_drops.vehicle_id, standing_drops.trip, standing_drops.terminal_id, standing_drops.stop, standing_drops.station_id, standing_drops.name, standing_drops.lat, standing_drops.lon, standing_drops.litres, standing_drops.filled, standing_drops.arrive, standing_drops.unload, standing_drops.leave, standing_drops.deadline, standing_drops.demand_date, standing_drops.trip_id, standing_drops.fits_from;
COMMENT ON VIEW fuelroute.schedule_stops IS 'The stops of every date, from the plan that stands for it.';
COMMENT ON COLUMN fuelroute.schedule_stops.plan_id IS 'The plan that stands for its date.';
COMMENT ON COLUMN fuelroute.schedule_stops.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.schedule_stops.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.schedule_stops.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.schedule_stops.terminal_id IS 'Where the trip loads.';
COMMENT ON COLUMN fuelroute.schedule_stops.stop IS 'The stop''s number within the trip, from 1.';
COMMENT ON COLUMN fuelroute.schedule_stops.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.schedule_stops.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.schedule_stops.lat IS 'Its latitude in degrees, if known.';
COMMENT ON COLUMN fuelroute.schedule_stops.lon IS 'Its longitude in degrees, if known.';
COMMENT ON COLUMN fuelroute.schedule_stops.litres IS 'The litres delivered.';
COMMENT ON COLUMN fuelroute.schedule_stops.filled IS 'False for the last stop of a full load that gets less than it could take.';
COMMENT ON COLUMN fuelroute.schedule_stops.arrive IS 'When the tanker arrives.';
COMMENT ON COLUMN fuelroute.schedule_stops.unload IS 'When unloading starts, after any waiting.';
COMMENT ON COLUMN fuelroute.schedule_stops.leave IS 'When the tanker drives on.';
COMMENT ON COLUMN fuelroute.schedule_stops.deadline IS 'The latest time at which unloading may start, if there is one.';
COMMENT ON COLUMN fuelroute.schedule_stops.demand_date IS 'The date of the demand that it serves: the shift''s, or for a night shift the next.';
COMMENT ON COLUMN fuelroute.schedule_stops.delivered_litres IS 'What the stop really delivered. Null while nothing is reported; then a product with no row counts as planned.';
COMMENT ON COLUMN fuelroute.schedule_stops.trip_id IS 'The trip''s id, which it keeps through re-plans.';
COMMENT ON COLUMN fuelroute.schedule_stops.delivery_id IS 'The id of its delivery. Null if it names its products, each of which has an id of its own.';
COMMENT ON COLUMN fuelroute.schedule_stops.fits_from IS 'From when its tanks are sure to have room. Null if they have it all day, or it has none.';
