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
COMMENT ON COLUMN fuelroute.current_routes.breaks IS 'The breaks on its legs, as a list of objects with start and end.';

CREATE OR REPLACE VIEW fuelroute.current_stops AS
SELECT plan_id, date, vehicle_id, trip, r.terminal_id, s.stop, s.station_id, s.name, s.lat, s.lon,
       s.litres, s.filled, s.arrive, s.unload, s.leave, s.deadline, s.demand_date
FROM fuelroute.stops s
JOIN fuelroute.routes r USING (plan_id, date, vehicle_id, trip)
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON COLUMN fuelroute.current_stops.demand_date IS
    'The date of the demand that it serves: the shift''s, or for a night shift the next.';

CREATE OR REPLACE VIEW fuelroute.current_unserved AS
SELECT plan_id, station_id, name, date, due, reason, detail, nullif(product, '') AS product
FROM fuelroute.unserved
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON COLUMN fuelroute.current_unserved.product IS 'The product. Null in an input with no products.';

CREATE OR REPLACE VIEW fuelroute.current_plan AS
SELECT plan_id, published_at, start, days, zone, distance_km, cost, lower_bound,
       unserved_priority, missing_trips, legs_estimated,
       trigger, snapshot_id, seed, anneal_cost, refine_cost, winner, solver, solve_seconds,
       previous_plan_id, km_change, notes, lead_days, holding_cost
FROM fuelroute.plans
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON COLUMN fuelroute.current_plan.start IS 'The first date of its horizon.';
COMMENT ON COLUMN fuelroute.current_plan.days IS 'How many days its horizon has.';
COMMENT ON COLUMN fuelroute.current_plan.lead_days IS
    'How many dates before start it covers too, because their shifts were still at work.';
COMMENT ON COLUMN fuelroute.current_plan.cost IS
    'The cost of its km and hours, plus fixed_cost for each shift used, plus holding_cost.';
COMMENT ON COLUMN fuelroute.current_plan.holding_cost IS 'The cost of the fuel held in tanks. It may be negative.';
COMMENT ON COLUMN fuelroute.current_routes.cost IS 'The cost of its km and hours, plus the fixed cost on trip 1.';
COMMENT ON COLUMN fuelroute.daily_kpis.cost IS 'The cost of the km and hours, plus the fixed cost of the shifts used.';

CREATE OR REPLACE VIEW fuelroute.daily_kpis AS
SELECT p.plan_id, p.start + day AS date,
       count(DISTINCT r.vehicle_id)::integer AS vehicles,
       count(r.trip)::integer AS trips,
       coalesce(sum(r.stops), 0)::integer AS stops,
       -- Summed as decimals, so that 862.16 is not shown as 862.1600000000001.
       coalesce(sum(r.litres::numeric), 0)::double precision AS litres,
       coalesce(sum(r.km::numeric), 0)::double precision AS km,
       coalesce(sum(r.cost::numeric), 0)::double precision AS cost,
       (SELECT count(*)::integer FROM fuelroute.unserved u
        WHERE u.plan_id = p.plan_id AND u.due = p.start + day) AS unserved
FROM fuelroute.current_plan p
CROSS JOIN generate_series(-p.lead_days, p.days - 1) AS day
LEFT JOIN fuelroute.current_routes r ON r.date = p.start + day
GROUP BY p.plan_id, p.start, day
HAVING day >= 0 OR count(r.trip) > 0
    OR EXISTS (SELECT FROM fuelroute.unserved u WHERE u.plan_id = p.plan_id AND u.due = p.start + day);
