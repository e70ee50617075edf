-- What dispatchers have decided: who edited a plan, which stops are pinned, and which tankers are off the road.

ALTER TABLE fuelroute.plans ADD author text, ADD reason text;

CREATE OR REPLACE VIEW fuelroute.current_plan AS
SELECT plan_id, published_at, start, days, zone, distance_km, cost, lower_bound,
       unserved_priority, missing_trips, legs_estimated,
       trigger, snapshot_id, seed, anneal_cost, refine_cost, winner, solver, solve_seconds,
       previous_plan_id, km_change, notes, lead_days, holding_cost, author, reason
FROM fuelroute.plans
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON COLUMN fuelroute.current_plan.author IS 'Who edited it. Null for a plan that a run made.';
COMMENT ON COLUMN fuelroute.current_plan.reason IS 'Why it was edited, if its author said.';

CREATE TABLE fuelroute.pins (
    date       date NOT NULL,
    station_id text NOT NULL,
    product    text NOT NULL DEFAULT '',
    shift_date date NOT NULL,
    vehicle_id text NOT NULL,
    litres     double precision CHECK (litres > 0),  -- null leaves them to the plan
    pinned_at  timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (date, station_id, product, shift_date, vehicle_id)
);
COMMENT ON TABLE fuelroute.pins IS 'Deliveries whose date and vehicle every re-plan keeps.';

-- Lifting a pin may allow a better plan. By this trigger's name, the pins also follow a renamed station or product.
CREATE TRIGGER note_change AFTER DELETE ON fuelroute.pins FOR EACH ROW EXECUTE FUNCTION fuelroute.note_change();

CREATE TABLE fuelroute.breakdowns (
    breakdown_id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tanker_id    text NOT NULL,
    since        timestamptz NOT NULL CHECK (since BETWEEN '1900-01-01Z' AND '9000-01-01Z'),
    until        timestamptz CHECK (until < '9000-01-01Z'),  -- null is until further notice
    CONSTRAINT a_breakdown_ends_after_it_begins CHECK (until > since)
);
COMMENT ON TABLE fuelroute.breakdowns IS 'Times during which a tanker is off the road.';
CALL fuelroute.watch_input('breakdowns');

CREATE FUNCTION fuelroute.follow_vehicle_rename() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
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
REVOKE ALL ON FUNCTION fuelroute.follow_vehicle_rename FROM PUBLIC;
CREATE TRIGGER follow_vehicle_rename AFTER INSERT ON fuelroute.renames FOR EACH ROW
    WHEN (NEW.kind = 'vehicle') EXECUTE FUNCTION fuelroute.follow_vehicle_rename();
