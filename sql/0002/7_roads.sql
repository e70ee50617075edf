-- Legs from a road engine.

ALTER TABLE fuelroute.legs ADD fetched text;
COMMENT ON COLUMN fuelroute.legs.fetched IS
    'The stamp of a leg from a road engine. Null for a leg that you wrote or changed, which is never overwritten.';

CREATE FUNCTION fuelroute.drop_stamp() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.fetched := NULL;
    RETURN NEW;
END $$;
CREATE TRIGGER drop_stamp BEFORE UPDATE ON fuelroute.legs FOR EACH ROW
    WHEN (NEW.fetched = OLD.fetched
          AND (NEW.km IS DISTINCT FROM OLD.km OR NEW.minutes IS DISTINCT FROM OLD.minutes OR NEW.closed <> OLD.closed))
    EXECUTE FUNCTION fuelroute.drop_stamp();
ALTER TABLE fuelroute.legs ENABLE ALWAYS TRIGGER drop_stamp;

ALTER TABLE fuelroute.runs ADD road_notes text[] NOT NULL DEFAULT '{}';  -- for its plan, on legs that it lacked
