-- The views keep their columns, and gain new ones at the end.

CREATE OR REPLACE VIEW fuelroute.current_routes AS
SELECT plan_id, date, vehicle_id, trip, r.terminal_id, r.km, r.cost,
       count(*)::integer AS stops, sum(s.litres::numeric)::double precision AS litres,
       r.load, r.depart, r.back, r.locked, r.duty_min, r.driving_min, r.break_min, r.breaks
FROM fuelroute.routes r
JOIN fuelroute.stops s USING (plan_id, date, vehicle_id, trip)
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans)
GROUP BY r.plan_id, r.date, r.vehicle_id, r.trip;

COMMENT ON COLUMN fuelroute.current_routes.duty_min IS
    'The minutes on duty: from its loading if it is the shift''s first trip, and else from the return before it.';
COMMENT ON COLUMN fuelroute.current_routes.driving_min IS 'The minutes of driving.';
COMMENT ON COLUMN fuelroute.current_routes.break_min IS 'The minutes of the driver''s breaks, on legs and in waits.';
COMMENT ON COLUMN fuelroute.current_routes.breaks IS 'The breaks on its legs, as [{"start": …, "end": …}].';

CREATE OR REPLACE VIEW fuelroute.current_stops AS
SELECT plan_id, date, vehicle_id, trip, r.terminal_id, s.stop, s.station_id, s.name, s.lat, s.lon,
       s.litres, s.filled, s.arrive, s.unload, s.leave, s.deadline, s.demand_date
FROM fuelroute.stops s
JOIN fuelroute.routes r USING (plan_id, date, vehicle_id, trip)
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON COLUMN fuelroute.current_stops.demand_date IS
    'The date of the demand that it serves: the shift''s, or for a night shift the next.';
