-- What BI tools read. One query sees one plan, whole.

CREATE VIEW fuelroute.current_plan AS
SELECT plan_id, published_at, start, days, zone, distance_km, cost, lower_bound,
       unserved_priority, missing_trips, legs_estimated,
       trigger, snapshot_id, seed, anneal_cost, refine_cost, winner, solver, solve_seconds,
       previous_plan_id, km_change, notes
FROM fuelroute.plans
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON VIEW fuelroute.current_plan IS 'The current plan and how it was made, in one row.';
COMMENT ON COLUMN fuelroute.current_plan.plan_id IS 'The plan''s number. Each new plan gets the next.';
COMMENT ON COLUMN fuelroute.current_plan.published_at IS 'When it was published.';
COMMENT ON COLUMN fuelroute.current_plan.start IS 'The first date that it covers.';
COMMENT ON COLUMN fuelroute.current_plan.days IS 'How many days it covers.';
COMMENT ON COLUMN fuelroute.current_plan.zone IS 'The time zone of its dates and clock times.';
COMMENT ON COLUMN fuelroute.current_plan.distance_km IS 'The km of all its trips.';
COMMENT ON COLUMN fuelroute.current_plan.cost IS 'km times cost_per_km, plus fixed_cost for each shift used.';
COMMENT ON COLUMN fuelroute.current_plan.lower_bound IS
    'A proven floor on the cost of any plan that serves as much and keeps the same trips, or null.';
COMMENT ON COLUMN fuelroute.current_plan.unserved_priority IS
    'The summed priority of the requirements that it leaves unmet.';
COMMENT ON COLUMN fuelroute.current_plan.missing_trips IS
    'How many trips the shifts are short of their min_trips.';
COMMENT ON COLUMN fuelroute.current_plan.legs_estimated IS
    'Whether its km and times are estimates from coordinates, since the input had no legs.';
COMMENT ON COLUMN fuelroute.current_plan.trigger IS 'What set the run off: schedule, change or manual.';
COMMENT ON COLUMN fuelroute.current_plan.snapshot_id IS 'The snapshot of the input that it was made from.';
COMMENT ON COLUMN fuelroute.current_plan.seed IS 'The seed of the random search.';
COMMENT ON COLUMN fuelroute.current_plan.anneal_cost IS 'The cost that annealing reached.';
COMMENT ON COLUMN fuelroute.current_plan.refine_cost IS
    'The cost that refinement reached, or null if it gave no result.';
COMMENT ON COLUMN fuelroute.current_plan.winner IS 'Whose plan was published: anneal or refine.';
COMMENT ON COLUMN fuelroute.current_plan.solver IS 'The MIP solver that ran: gurobi, highs or null.';
COMMENT ON COLUMN fuelroute.current_plan.solve_seconds IS 'The time spent solving, without start-up or compiling.';
COMMENT ON COLUMN fuelroute.current_plan.previous_plan_id IS
    'The latest earlier plan that shares a date with it, or null.';
COMMENT ON COLUMN fuelroute.current_plan.km_change IS
    'Its km less those of the previous plan, on the dates that both cover.';
COMMENT ON COLUMN fuelroute.current_plan.notes IS 'What a dispatcher should know about it.';

CREATE VIEW fuelroute.current_routes AS
SELECT plan_id, date, vehicle_id, trip, r.terminal_id, r.km, r.cost,
       count(*)::integer AS stops, sum(s.litres::numeric)::double precision AS litres,
       r.load, r.depart, r.back, r.locked
FROM fuelroute.routes r
JOIN fuelroute.stops s USING (plan_id, date, vehicle_id, trip)
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans)
GROUP BY r.plan_id, r.date, r.vehicle_id, r.trip;

COMMENT ON VIEW fuelroute.current_routes IS 'The trips of the current plan.';
COMMENT ON COLUMN fuelroute.current_routes.plan_id IS
    'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_routes.date IS 'The date of the shift. Times may fall on the next day.';
COMMENT ON COLUMN fuelroute.current_routes.vehicle_id IS 'The tanker.';
COMMENT ON COLUMN fuelroute.current_routes.trip IS 'The trip''s number within the shift, from 1.';
COMMENT ON COLUMN fuelroute.current_routes.terminal_id IS 'Where it loads, and where it returns.';
COMMENT ON COLUMN fuelroute.current_routes.km IS 'The length of the trip.';
COMMENT ON COLUMN fuelroute.current_routes.cost IS 'The cost of its km, plus the shift''s fixed cost on trip 1.';
COMMENT ON COLUMN fuelroute.current_routes.stops IS 'How many stations it visits.';
COMMENT ON COLUMN fuelroute.current_routes.litres IS 'The litres that it delivers.';
COMMENT ON COLUMN fuelroute.current_routes.load IS 'When loading starts.';
COMMENT ON COLUMN fuelroute.current_routes.depart IS 'When the tanker leaves the terminal.';
COMMENT ON COLUMN fuelroute.current_routes.back IS 'When it is back.';
COMMENT ON COLUMN fuelroute.current_routes.locked IS
    'Whether it was kept from an earlier plan, by a lock or because it had left.';

CREATE VIEW fuelroute.current_stops AS
SELECT plan_id, date, vehicle_id, trip, r.terminal_id, s.stop, s.station_id, s.name, s.lat, s.lon,
       s.litres, s.filled, s.arrive, s.unload, s.leave, s.deadline
FROM fuelroute.stops s
JOIN fuelroute.routes r USING (plan_id, date, vehicle_id, trip)
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON VIEW fuelroute.current_stops IS 'The stops of the current plan.';
COMMENT ON COLUMN fuelroute.current_stops.plan_id IS
    'The current plan. Compare it across queries to see that no new plan came between them.';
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
COMMENT ON COLUMN fuelroute.current_stops.filled IS
    'False for the last stop of a full load that gets less than it could take.';
COMMENT ON COLUMN fuelroute.current_stops.arrive IS 'When the tanker arrives.';
COMMENT ON COLUMN fuelroute.current_stops.unload IS 'When unloading starts, after any waiting.';
COMMENT ON COLUMN fuelroute.current_stops.leave IS 'When the tanker drives on.';
COMMENT ON COLUMN fuelroute.current_stops.deadline IS
    'The latest time at which unloading may start, if there is one.';

CREATE VIEW fuelroute.current_unserved AS
SELECT plan_id, station_id, name, date, due, reason, detail
FROM fuelroute.unserved
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON VIEW fuelroute.current_unserved IS 'The requirements that the current plan leaves unmet.';
COMMENT ON COLUMN fuelroute.current_unserved.plan_id IS
    'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_unserved.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_unserved.name IS 'The station''s name when the plan was made.';
COMMENT ON COLUMN fuelroute.current_unserved.date IS 'The date of the requirement''s row.';
COMMENT ON COLUMN fuelroute.current_unserved.due IS 'The last date on which it could be met.';
COMMENT ON COLUMN fuelroute.current_unserved.reason IS 'A stable code, such as deadline or fleet_exhausted.';
COMMENT ON COLUMN fuelroute.current_unserved.detail IS 'The reason as a sentence, with the figures.';

CREATE VIEW fuelroute.current_changes AS
SELECT plan_id, kind, station_id, date_before, vehicle_id_before, litres_before, date, vehicle_id, litres
FROM fuelroute.changes
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON VIEW fuelroute.current_changes IS
    'The stops in which the current plan differs from the previous one, on the dates that both cover.';
COMMENT ON COLUMN fuelroute.current_changes.plan_id IS
    'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.current_changes.kind IS
    'added, removed, moved (to another day, vehicle, trip or turn), or litres (nothing else differs).';
COMMENT ON COLUMN fuelroute.current_changes.station_id IS 'The station.';
COMMENT ON COLUMN fuelroute.current_changes.date_before IS 'The stop''s date in the previous plan. Null if added.';
COMMENT ON COLUMN fuelroute.current_changes.vehicle_id_before IS 'Its tanker in the previous plan. Null if added.';
COMMENT ON COLUMN fuelroute.current_changes.litres_before IS 'Its litres in the previous plan. Null if added.';
COMMENT ON COLUMN fuelroute.current_changes.date IS 'Its date now. Null if removed.';
COMMENT ON COLUMN fuelroute.current_changes.vehicle_id IS 'Its tanker now. Null if removed.';
COMMENT ON COLUMN fuelroute.current_changes.litres IS 'Its litres now. Null if removed.';

CREATE VIEW fuelroute.daily_kpis AS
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
CROSS JOIN generate_series(0, p.days - 1) AS day
LEFT JOIN fuelroute.current_routes r ON r.date = p.start + day
GROUP BY p.plan_id, p.start, day;

COMMENT ON VIEW fuelroute.daily_kpis IS 'One row for each day of the current plan, days without trips included.';
COMMENT ON COLUMN fuelroute.daily_kpis.plan_id IS
    'The current plan. Compare it across queries to see that no new plan came between them.';
COMMENT ON COLUMN fuelroute.daily_kpis.date IS 'The day.';
COMMENT ON COLUMN fuelroute.daily_kpis.vehicles IS 'How many tankers make a trip.';
COMMENT ON COLUMN fuelroute.daily_kpis.trips IS 'How many trips they make.';
COMMENT ON COLUMN fuelroute.daily_kpis.stops IS 'How many stations they visit.';
COMMENT ON COLUMN fuelroute.daily_kpis.litres IS 'The litres that they deliver.';
COMMENT ON COLUMN fuelroute.daily_kpis.km IS 'The km that they drive.';
COMMENT ON COLUMN fuelroute.daily_kpis.cost IS 'The cost of those km, plus the fixed cost of the shifts used.';
COMMENT ON COLUMN fuelroute.daily_kpis.unserved IS 'How many requirements fall due that day unmet.';
