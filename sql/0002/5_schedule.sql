-- The plan that stands for every date, past ones too. Ids are those of today's input, whatever was renamed.

CREATE VIEW fuelroute.schedule_days AS
SELECT DISTINCT ON (1) start + day AS date, plan_id, published_at
FROM fuelroute.plans, generate_series(-lead_days, days - 1) AS day
ORDER BY 1, replay, plan_id DESC;

COMMENT ON VIEW fuelroute.schedule_days IS 'Every date that has a plan.';
COMMENT ON COLUMN fuelroute.schedule_days.date IS 'The date.';
COMMENT ON COLUMN fuelroute.schedule_days.plan_id IS
    'The plan that stands for it: the latest that covers it, unless that was made when its horizon was over.';
COMMENT ON COLUMN fuelroute.schedule_days.published_at IS 'When that plan was published.';

CREATE VIEW fuelroute.schedule_routes AS
SELECT plan_id, date,
       coalesce((SELECT present_id FROM fuelroute.renames
                 WHERE kind = 'vehicle' AND old_id = r.vehicle_id AND rename_id > p.last_rename
                 ORDER BY rename_id LIMIT 1), r.vehicle_id) AS vehicle_id,
       r.trip,
       coalesce((SELECT present_id FROM fuelroute.renames
                 WHERE kind = 'terminal' AND old_id = r.terminal_id AND rename_id > p.last_rename
                 ORDER BY rename_id LIMIT 1), r.terminal_id) AS terminal_id,
       r.km, r.cost, s.stops, s.litres,
       r.load, r.depart, r.back, r.locked, r.duty_min, r.driving_min, r.break_min, r.breaks
FROM fuelroute.schedule_days
JOIN fuelroute.plans p USING (plan_id)
JOIN fuelroute.routes r USING (plan_id, date)
CROSS JOIN LATERAL (
    SELECT count(*)::integer AS stops, sum(litres::numeric)::double precision AS litres FROM fuelroute.stops own
    WHERE (own.plan_id, own.date, own.vehicle_id, own.trip) = (r.plan_id, r.date, r.vehicle_id, r.trip)
) s;

COMMENT ON VIEW fuelroute.schedule_routes IS 'The trips of every date, from the plan that stands for it.';

CREATE VIEW fuelroute.schedule_stops AS
SELECT s.plan_id, s.date,
       coalesce((SELECT present_id FROM fuelroute.renames
                 WHERE kind = 'vehicle' AND old_id = r.vehicle_id AND rename_id > p.last_rename
                 ORDER BY rename_id LIMIT 1), r.vehicle_id) AS vehicle_id,
       s.trip,
       coalesce((SELECT present_id FROM fuelroute.renames
                 WHERE kind = 'terminal' AND old_id = r.terminal_id AND rename_id > p.last_rename
                 ORDER BY rename_id LIMIT 1), r.terminal_id) AS terminal_id,
       s.stop, station.station_id, s.name, s.lat, s.lon,
       s.litres, s.filled, s.arrive, s.unload, s.leave, s.deadline, s.demand_date,
       -- A row has the total of a date. Where a second trip made up for the first, each gets its own share.
       (SELECT coalesce(
                   (SELECT min(later.known_litres) FROM fuelroute.stops later
                    WHERE later.station_id = s.station_id AND later.plan_id IN (s.plan_id, served.plan_id)
                      AND later.demand_date = s.demand_date AND later.unload > s.unload),
                   CASE WHEN s.known_litres IS DISTINCT FROM sum(d.litres) OR max(d.delivered_at) >= r.load
                        THEN sum(d.litres) END
               ) - coalesce(s.known_litres, 0)
        FROM fuelroute.deliveries d WHERE d.date = s.demand_date AND d.station_id = station.station_id
        HAVING count(*) > 0) AS delivered_litres
FROM fuelroute.schedule_days
JOIN fuelroute.plans p USING (plan_id)
JOIN fuelroute.routes r USING (plan_id, date)
JOIN fuelroute.stops s USING (plan_id, date, vehicle_id, trip)
LEFT JOIN fuelroute.schedule_days served ON served.date = s.demand_date
CROSS JOIN LATERAL (
    SELECT coalesce((SELECT present_id FROM fuelroute.renames
                     WHERE kind = 'station' AND old_id = s.station_id AND rename_id > p.last_rename
                     ORDER BY rename_id LIMIT 1), s.station_id) AS station_id
) station;

COMMENT ON VIEW fuelroute.schedule_stops IS 'The stops of every date, from the plan that stands for it.';
COMMENT ON COLUMN fuelroute.schedule_stops.delivered_litres IS
    'What the stop really delivered, from the table deliveries. Null while nothing is reported.';

-- The other columns mean what they do in the current plan's views.
DO $$
DECLARE
    twin record;
BEGIN
    FOR twin IN
        SELECT name, attname, col_description(attrelid, attnum) AS comment
        FROM unnest(ARRAY['routes', 'stops']) AS name
        JOIN pg_attribute ON attrelid = format('fuelroute.current_%s', name)::regclass
    LOOP
        EXECUTE format('COMMENT ON COLUMN fuelroute.schedule_%s.%I IS %L', twin.name, twin.attname,
                       CASE twin.attname WHEN 'plan_id' THEN 'The plan that stands for its date.' ELSE twin.comment END);
    END LOOP;
END $$;
