-- What the tills sold. It has no foreign key: it stays true when a tank is gone, and a check of each of its
-- millions of rows would be slow.

CREATE TABLE fuelroute.sales_history (
    date       date NOT NULL CHECK (date BETWEEN '1970-01-01' AND '2998-12-31'),
    hour       smallint CHECK (hour BETWEEN 0 AND 23),
    station_id text NOT NULL CHECK (station_id <> ''),
    product    text NOT NULL DEFAULT '',
    litres     double precision NOT NULL CHECK (litres BETWEEN 0 AND 1e9),
    UNIQUE NULLS NOT DISTINCT (date, station_id, product, hour)
);
ALTER TABLE fuelroute.sales_history REPLICA IDENTITY FULL;  -- its key may hold a null
COMMENT ON TABLE fuelroute.sales_history IS 'What the tills sold, by the day or by the hour. Sales are learnt from it.';
COMMENT ON COLUMN fuelroute.sales_history.hour IS 'The local hour at which the row starts. Null for a whole day.';

CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.sales_history
    FOR EACH ROW WHEN (NEW.product IS NULL) EXECUTE FUNCTION fuelroute.blank_null_product();

-- A forecast is made again when the rows of a past date change. Today's rows wait for the night, so that an
-- hourly feed costs neither a forecast nor a run each hour.

CREATE TABLE fuelroute.history_changes (change_id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY);
COMMENT ON TABLE fuelroute.history_changes IS 'A row for each change to the past that no forecast has seen yet.';

-- The argument is the column with a row's date or time.
CREATE FUNCTION fuelroute.note_history_change() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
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
END $$;
REVOKE ALL ON FUNCTION fuelroute.note_history_change FROM PUBLIC;

DO $$
DECLARE
    input record;
BEGIN
    FOR input IN
        SELECT * FROM (VALUES ('sales_history', 'date'), ('sales', 'date'), ('readings', 'measured_at'),
                              ('tickets', 'delivered_at'), ('deliveries', 'date')) AS inputs (name, dated_by)
    LOOP
        EXECUTE format($create$
            CREATE TRIGGER note_history_insert AFTER INSERT ON fuelroute.%1$I
                REFERENCING NEW TABLE AS new_rows EXECUTE FUNCTION fuelroute.note_history_change(%2$L);
            CREATE TRIGGER note_history_update AFTER UPDATE ON fuelroute.%1$I
                REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows EXECUTE FUNCTION fuelroute.note_history_change(%2$L);
            CREATE TRIGGER note_history_delete AFTER DELETE ON fuelroute.%1$I
                REFERENCING OLD TABLE AS old_rows EXECUTE FUNCTION fuelroute.note_history_change(%2$L);
            CREATE TRIGGER note_history_truncate AFTER TRUNCATE ON fuelroute.%1$I
                EXECUTE FUNCTION fuelroute.note_history_change(%2$L);
            CREATE TRIGGER note_replicated_history AFTER INSERT OR UPDATE OR DELETE ON fuelroute.%1$I
                FOR EACH ROW EXECUTE FUNCTION fuelroute.note_history_change(%2$L);
            ALTER TABLE fuelroute.%1$I
                ENABLE ALWAYS TRIGGER note_history_truncate, ENABLE REPLICA TRIGGER note_replicated_history;
        $create$, input.name, input.dated_by);
    END LOOP;
END $$;
