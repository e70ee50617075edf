-- Yards, the terminals at which a shift may load, their hours, prices, outages and allowances; and what drivers and
-- stations need. No foreign keys lead to terminals, so a reload that truncates it works as before: a snapshot checks them.

ALTER TABLE fuelroute.terminals ADD COLUMN loading_hours text;
COMMENT ON COLUMN fuelroute.terminals.loading_hours IS 'When loading may start, written as delivery_hours. Null is always.';
COMMENT ON TABLE fuelroute.terminals IS 'Where tankers load.';

ALTER TABLE fuelroute.stations ADD COLUMN supplied_from text, ADD COLUMN needs text;
COMMENT ON COLUMN fuelroute.stations.supplied_from IS 'The terminals whose fuel it may get. Null is any.';
COMMENT ON COLUMN fuelroute.stations.needs IS 'The equipment that a tanker must have to stop here, such as pump long-hose.';

ALTER TABLE fuelroute.shifts
    ADD COLUMN break_after_work_min double precision CHECK (break_after_work_min > 0 AND break_after_work_min < 'Infinity'),
    ADD COLUMN notice_min double precision NOT NULL DEFAULT 0 CHECK (notice_min >= 0 AND notice_min < 'Infinity'),
    ADD COLUMN equipment text,
    ADD COLUMN yard_id text CHECK (yard_id <> ''),
    ADD COLUMN load_at text;
COMMENT ON COLUMN fuelroute.shifts.break_after_work_min IS 'The longest time at work with no break. Null is no limit.';
COMMENT ON COLUMN fuelroute.shifts.notice_min IS 'A shift with no trip yet starts no sooner than this after the run that calls it out.';
COMMENT ON COLUMN fuelroute.shifts.equipment IS 'What its tanker has, in the words of stations.needs.';
COMMENT ON COLUMN fuelroute.shifts.yard_id IS 'Where it starts and ends. Null is its terminal.';
COMMENT ON COLUMN fuelroute.shifts.load_at IS 'The terminals at which it may load besides its own, or any.';

CREATE TABLE fuelroute.yards (
    yard_id text PRIMARY KEY CHECK (yard_id <> ''),
    name    text,
    lat     double precision CHECK (lat BETWEEN -90 AND 90),
    lon     double precision CHECK (lon BETWEEN -180 AND 180)
);
COMMENT ON TABLE fuelroute.yards IS 'Places where tankers are parked, and nothing is loaded.';

CREATE TABLE fuelroute.supply (
    terminal_id text NOT NULL CHECK (terminal_id <> ''),
    product     text NOT NULL DEFAULT '',
    date        date CHECK (date BETWEEN '1970-01-01' AND '2999-12-31'),
    price       double precision CHECK (price >= 0 AND price < 'Infinity'),
    UNIQUE (terminal_id, product, date)
);
CREATE UNIQUE INDEX supply_undated_key ON fuelroute.supply (terminal_id, product) WHERE date IS NULL;
ALTER TABLE fuelroute.supply REPLICA IDENTITY FULL;
COMMENT ON TABLE fuelroute.supply IS
    'A product that a terminal has, and its price for a litre from a date until its next row. A terminal with no row has every product.';

CREATE TABLE fuelroute.outages (
    terminal_id text CHECK (terminal_id <> ''),
    first_date  date CHECK (first_date BETWEEN '1970-01-01' AND '2999-12-31'),
    last_date   date CHECK (last_date <= '9999-12-31'),
    product     text DEFAULT '',
    CONSTRAINT an_outage_ends_after_it_begins CHECK (last_date >= first_date),
    PRIMARY KEY (terminal_id, product, first_date)
);
COMMENT ON TABLE fuelroute.outages IS
    'Dates on which a product cannot be loaded at a terminal. No product is all, and no last_date is until further notice.';

CREATE TABLE fuelroute.allowances (
    terminal_id  text CHECK (terminal_id <> ''),
    first_date   date CHECK (first_date BETWEEN '1970-01-01' AND '2999-12-31'),
    last_date    date CHECK (last_date <= '2999-12-31'),
    max_litres   double precision NOT NULL CHECK (max_litres >= 0 AND max_litres < 'Infinity'),
    product      text DEFAULT '',
    used_litres  double precision NOT NULL DEFAULT 0 CHECK (used_litres >= 0 AND used_litres < 'Infinity'),
    used_through date CHECK (used_through BETWEEN '1970-01-01' AND '2999-12-31'),
    CONSTRAINT an_allowance_ends_after_it_begins CHECK (last_date >= first_date),
    PRIMARY KEY (terminal_id, product, first_date, last_date)
);
COMMENT ON TABLE fuelroute.allowances IS 'The most that may be loaded at a terminal on some dates. No product is all together.';
COMMENT ON COLUMN fuelroute.allowances.used_litres IS 'What the supplier had counted by the end of used_through.';
COMMENT ON COLUMN fuelroute.allowances.used_through IS 'Planned trips that load after this date count too. Null is all of them.';

CALL fuelroute.watch_input('yards');
CALL fuelroute.watch_input('supply');
CALL fuelroute.watch_input('outages');
CALL fuelroute.watch_input('allowances');

-- Whatever names a terminal or a yard follows its new id.

CREATE FUNCTION fuelroute.list_with_renamed(list text, was text, becomes text) RETURNS text LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN bool_or(lower(id) = lower(was))
                THEN string_agg(CASE WHEN lower(id) = lower(was) THEN becomes ELSE id END, ', ' ORDER BY n, m)
                ELSE list END
    FROM regexp_split_to_table(list, '\s*[,;\n]\s*') WITH ORDINALITY AS parts (part, n),
         unnest(CASE WHEN lower(trim(part)) = lower(was) OR list ~ '[,;\n]' THEN ARRAY[trim(part)]
                     ELSE regexp_split_to_array(trim(part), '\s+') END) WITH ORDINALITY AS ids (id, m)
$$;

CREATE FUNCTION fuelroute.follow_place() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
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
REVOKE ALL ON FUNCTION fuelroute.follow_place FROM PUBLIC;
CREATE TRIGGER follow_place AFTER UPDATE ON fuelroute.terminals
    FOR EACH ROW WHEN (OLD.terminal_id <> NEW.terminal_id) EXECUTE FUNCTION fuelroute.follow_place('terminal_id');
CREATE TRIGGER follow_place AFTER UPDATE ON fuelroute.yards
    FOR EACH ROW WHEN (OLD.yard_id <> NEW.yard_id) EXECUTE FUNCTION fuelroute.follow_place('yard_id');
