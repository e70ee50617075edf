-- The files of a revision run in the order of their names. 99_views.sql comes last, and drops this procedure.

-- Makes a new table part of the input: every write to it starts a run, and a null product becomes ''.
CREATE PROCEDURE fuelroute.watch_input(input text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($create$
        CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON fuelroute.%1$I
            EXECUTE FUNCTION fuelroute.note_change();
        CREATE TRIGGER note_replicated_change AFTER INSERT OR UPDATE OR DELETE ON fuelroute.%1$I
            FOR EACH ROW EXECUTE FUNCTION fuelroute.note_replicated_change();
        ALTER TABLE fuelroute.%1$I
            ENABLE ALWAYS TRIGGER note_change, ENABLE REPLICA TRIGGER note_replicated_change;
    $create$, input);
    IF EXISTS (SELECT FROM pg_attribute
               WHERE attrelid = format('fuelroute.%I', input)::regclass AND attname = 'product' AND attnotnull) THEN
        EXECUTE format($create$
            CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.%I
                FOR EACH ROW WHEN (NEW.product IS NULL) EXECUTE FUNCTION fuelroute.blank_null_product();
        $create$, input);
    END IF;
END $$;
