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

-- Private: a row for each product of each stop that stands, from which the next two views are made.
CREATE VIEW fuelroute.standing_drops AS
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
       part.product, part.litres AS product_litres,
       -- A row has the total of a date. Where a second trip made up for the first, each gets its own share.
       (SELECT coalesce(
                   (SELECT min(known.value::double precision)
                    FROM fuelroute.stops later, jsonb_each_text(later.known_litres) AS known
                    WHERE later.station_id = s.station_id AND later.plan_id IN (s.plan_id, served.plan_id)
                      AND later.demand_date = s.demand_date AND later.unload > s.unload
                      AND fuelroute.folded(known.key) = fuelroute.folded(part.product)),
                   CASE WHEN part.known_litres IS DISTINCT FROM sum(d.litres) OR max(d.delivered_at) >= r.load
                        THEN sum(d.litres) END
               ) - coalesce(part.known_litres, 0)
        FROM fuelroute.deliveries d
        WHERE d.date = s.demand_date AND d.station_id = station.station_id
          AND (part.product = '' OR fuelroute.folded(d.product) = fuelroute.folded(part.product))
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
) station
CROSS JOIN LATERAL (
    SELECT coalesce(drawn.product, '') AS product, coalesce(sum(drawn.litres)::double precision, s.litres) AS litres,
           (s.known_litres ->> coalesce(drawn.product, ''))::double precision AS known_litres
    FROM jsonb_to_recordset(coalesce(nullif(s.deliveries, '[]'), '[{}]')) AS drawn (product text, litres numeric)
    GROUP BY drawn.product
) part;

CREATE VIEW fuelroute.schedule_stops AS
SELECT plan_id, date, vehicle_id, trip, terminal_id, stop, station_id, name, lat, lon,
       litres, filled, arrive, unload, leave, deadline, demand_date,
       CASE WHEN count(delivered_litres) > 0
            THEN sum(coalesce(delivered_litres, product_litres)::numeric)::double precision END AS delivered_litres
FROM fuelroute.standing_drops
GROUP BY plan_id, date, vehicle_id, trip, terminal_id, stop, station_id, name, lat, lon,
         litres, filled, arrive, unload, leave, deadline, demand_date;

COMMENT ON VIEW fuelroute.schedule_stops IS 'The stops of every date, from the plan that stands for it.';
COMMENT ON COLUMN fuelroute.schedule_stops.delivered_litres IS
    'What the stop really delivered. Null while nothing is reported; then a product with no row counts as planned.';

CREATE VIEW fuelroute.schedule_deliveries AS
SELECT plan_id, date, vehicle_id, trip, terminal_id, stop, station_id, name, unload, demand_date,
       nullif(product, '') AS product, product_litres AS litres, delivered_litres
FROM fuelroute.standing_drops;

COMMENT ON VIEW fuelroute.schedule_deliveries IS 'Each product of each stop in schedule_stops.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.litres IS 'The litres of it that were planned.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.delivered_litres IS
    'What the stop really delivered of it, from the table deliveries. Null while nothing is reported.';
