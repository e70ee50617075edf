-- The views keep their columns, and gain the ids and what became of each delivery.

CREATE OR REPLACE VIEW fuelroute.current_routes AS
SELECT plan_id, date, vehicle_id, trip, r.terminal_id, r.km, r.cost,
       count(*)::integer AS stops, sum(s.litres::numeric)::double precision AS litres,
       r.load, r.depart, r.back, r.locked, r.duty_min, r.driving_min, r.break_min, r.breaks, r.trip_id,
       coalesce(r.to_id, r.terminal_id) AS to_id, r.approach ->> 'from_id' AS approach_from_id,
       (r.approach ->> 'depart')::timestamptz AS approach_depart, (r.approach ->> 'arrive')::timestamptz AS approach_arrive,
       (r.approach ->> 'km')::double precision AS approach_km, r.saving,
       (SELECT sum(litres * price) FROM jsonb_to_recordset(r.purchases) AS bought (litres double precision, price double precision))
           AS fuel_cost
FROM fuelroute.routes r
JOIN fuelroute.stops s USING (plan_id, date, vehicle_id, trip)
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans)
GROUP BY r.plan_id, r.date, r.vehicle_id, r.trip;

COMMENT ON COLUMN fuelroute.current_routes.terminal_id IS 'Where it loads.';
COMMENT ON COLUMN fuelroute.current_routes.to_id IS 'The place that it reaches at back: the next trip''s terminal, or home.';
COMMENT ON COLUMN fuelroute.current_routes.approach_from_id IS 'Where it drives to its terminal from. Null if it begins there.';
COMMENT ON COLUMN fuelroute.current_routes.approach_depart IS 'When that drive starts.';
COMMENT ON COLUMN fuelroute.current_routes.approach_arrive IS 'When that drive ends.';
COMMENT ON COLUMN fuelroute.current_routes.approach_km IS 'The part of km that is that drive.';
COMMENT ON COLUMN fuelroute.current_routes.saving IS 'How much less it costs than if its shift had loaded at its own terminal.';
COMMENT ON COLUMN fuelroute.current_routes.fuel_cost IS 'The bill for its fuel. Null if that has no price.';
COMMENT ON COLUMN fuelroute.current_routes.trip_id IS 'The trip''s id, which it keeps through re-plans.';

CREATE OR REPLACE VIEW fuelroute.current_stops AS
SELECT plan_id, date, vehicle_id, trip, r.terminal_id, s.stop, s.station_id, s.name, s.lat, s.lon,
       s.litres, s.filled, s.arrive, s.unload, s.leave, s.deadline, s.demand_date, r.trip_id,
       s.delivery_ids ->> '' AS delivery_id, s.fits_from
FROM fuelroute.stops s
JOIN fuelroute.routes r USING (plan_id, date, vehicle_id, trip)
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON COLUMN fuelroute.current_stops.fits_from IS
    'From when its tanks are sure to have room. Null if they have it all day, or it has none.';
COMMENT ON COLUMN fuelroute.current_stops.delivery_id IS
    'The id of its delivery. Null if it names its products, each of which has an id of its own.';

CREATE OR REPLACE VIEW fuelroute.current_deliveries AS
SELECT plan_id, date, vehicle_id, trip, r.terminal_id, s.stop, s.station_id, s.name,
       drawn.product, drawn.compartment, coalesce(drawn.litres, s.litres) AS litres,
       r.trip_id, s.delivery_ids ->> coalesce(drawn.product, '') AS delivery_id
FROM fuelroute.stops s
JOIN fuelroute.routes r USING (plan_id, date, vehicle_id, trip)
LEFT JOIN LATERAL jsonb_to_recordset(s.deliveries)
    AS drawn (product text, compartment integer, litres double precision) ON true
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON COLUMN fuelroute.current_deliveries.delivery_id IS
    'The id of the delivery, which is one product at one stop. It keeps it through re-plans.';

CREATE OR REPLACE VIEW fuelroute.schedule_routes AS
SELECT plan_id, date,
       coalesce((SELECT present_id FROM fuelroute.renames
                 WHERE kind = 'vehicle' AND old_id = r.vehicle_id AND rename_id > p.last_rename
                 ORDER BY rename_id LIMIT 1), r.vehicle_id) AS vehicle_id,
       r.trip,
       coalesce((SELECT present_id FROM fuelroute.renames
                 WHERE kind = 'terminal' AND old_id = r.terminal_id AND rename_id > p.last_rename
                 ORDER BY rename_id LIMIT 1), r.terminal_id) AS terminal_id,
       r.km, r.cost, s.stops, s.litres,
       r.load, r.depart, r.back, r.locked, r.duty_min, r.driving_min, r.break_min, r.breaks, r.trip_id,
       coalesce((SELECT present_id FROM fuelroute.renames
                 WHERE kind = 'terminal' AND old_id = coalesce(r.to_id, r.terminal_id) AND rename_id > p.last_rename
                 ORDER BY rename_id LIMIT 1), r.to_id, r.terminal_id) AS to_id, r.approach ->> 'from_id' AS approach_from_id,
       (r.approach ->> 'depart')::timestamptz AS approach_depart, (r.approach ->> 'arrive')::timestamptz AS approach_arrive,
       (r.approach ->> 'km')::double precision AS approach_km, r.saving,
       (SELECT sum(litres * price) FROM jsonb_to_recordset(r.purchases) AS bought (litres double precision, price double precision))
           AS fuel_cost
FROM fuelroute.schedule_days
JOIN fuelroute.plans p USING (plan_id)
JOIN fuelroute.routes r USING (plan_id, date)
CROSS JOIN LATERAL (
    SELECT count(*)::integer AS stops, sum(litres::numeric)::double precision AS litres FROM fuelroute.stops own
    WHERE (own.plan_id, own.date, own.vehicle_id, own.trip) = (r.plan_id, r.date, r.vehicle_id, r.trip)
) s;

CREATE OR REPLACE VIEW fuelroute.standing_drops AS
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
       present.product, part.litres AS product_litres, reported.litres AS delivered_litres,
       r.trip_id, part.delivery_id, s.fits_from,
       CASE WHEN reported.litres IS NOT NULL THEN 'confirmed'
            WHEN outcome.status IN ('seen', 'missed') THEN outcome.status
            WHEN r.load > now() THEN 'planned' ELSE 'assumed' END AS status,
       coalesce(reported.litres, CASE WHEN outcome.status <> 'confirmed' THEN outcome.litres END, part.litres)
           AS counted_litres,
       CASE WHEN outcome.status IN ('seen', 'confirmed') THEN outcome.delivered_at END AS delivered_at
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
           (s.known_litres ->> coalesce(drawn.product, ''))::double precision AS known_litres,
           s.delivery_ids ->> coalesce(drawn.product, '') AS delivery_id
    FROM jsonb_to_recordset(coalesce(nullif(s.deliveries, '[]'), '[{}]')) AS drawn (product text, litres numeric)
    GROUP BY drawn.product
) part
CROSS JOIN LATERAL (
    SELECT coalesce((SELECT present_id FROM fuelroute.renames
                     WHERE kind = 'product' AND old_id = fuelroute.folded(part.product)
                       AND station_id = station.station_id AND rename_id > p.last_rename
                     ORDER BY rename_id LIMIT 1), part.product) AS product
) present
LEFT JOIN fuelroute.delivery_outcomes outcome ON outcome.delivery_id = part.delivery_id
CROSS JOIN LATERAL (
    SELECT sum(d.litres) AS litres, max(d.delivered_at) AS at FROM fuelroute.deliveries d
    WHERE d.date = s.demand_date AND d.station_id = station.station_id
      AND (present.product = '' OR fuelroute.folded(d.product) = fuelroute.folded(present.product))
) total
-- The ledger's word stands. A report that no run has seen yet is shown as it most likely will be taken.
CROSS JOIN LATERAL (
    SELECT coalesce(
        CASE WHEN outcome.status = 'confirmed' AND outcome.total_litres IS NOT DISTINCT FROM total.litres
             THEN outcome.litres END,
        (SELECT sum(litres) FROM fuelroute.tickets t
         WHERE t.delivery_id = part.delivery_id AND t.station_id = station.station_id),
        CASE WHEN total.litres IS NOT NULL AND outcome.total_litres IS DISTINCT FROM total.litres THEN coalesce(
            (SELECT min(known.value::double precision)
             FROM fuelroute.stops later, jsonb_each_text(later.known_litres) AS known
             WHERE later.station_id = s.station_id AND later.plan_id IN (s.plan_id, served.plan_id)
               AND later.demand_date = s.demand_date AND later.unload > s.unload
               AND fuelroute.folded(known.key) = fuelroute.folded(part.product)),
            CASE WHEN part.known_litres IS DISTINCT FROM total.litres OR total.at >= r.load THEN total.litres END
        ) - coalesce(part.known_litres, 0) END
    ) AS litres
) reported;

CREATE OR REPLACE VIEW fuelroute.schedule_stops AS
SELECT plan_id, date, vehicle_id, trip, terminal_id, stop, station_id, name, lat, lon,
       litres, filled, arrive, unload, leave, deadline, demand_date,
       CASE WHEN count(delivered_litres) > 0
            THEN sum(coalesce(delivered_litres, product_litres)::numeric)::double precision END AS delivered_litres,
       trip_id, min(delivery_id) FILTER (WHERE product = '') AS delivery_id, fits_from
FROM fuelroute.standing_drops
GROUP BY plan_id, date, vehicle_id, trip, terminal_id, stop, station_id, name, lat, lon,
         litres, filled, arrive, unload, leave, deadline, demand_date, trip_id, fits_from;

CREATE OR REPLACE VIEW fuelroute.schedule_deliveries AS
SELECT plan_id, date, vehicle_id, trip, terminal_id, stop, station_id, name, unload, demand_date,
       nullif(product, '') AS product, product_litres AS litres, delivered_litres,
       trip_id, delivery_id, status, counted_litres, delivered_at
FROM fuelroute.standing_drops;

COMMENT ON COLUMN fuelroute.schedule_deliveries.delivered_litres IS
    'What the stop really delivered of it, from tickets or deliveries. Null while nothing is reported.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.delivery_id IS 'The id of the delivery, for its ticket to name.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.status IS
    'planned until its trip loads, and then assumed; seen or missed by a reading; or confirmed by a report.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.counted_litres IS
    'The litres that it counts for: as reported, else as a reading shows, else as planned.';
COMMENT ON COLUMN fuelroute.schedule_deliveries.delivered_at IS
    'When it came, as far as a report or a reading tells. Null while it is planned or assumed.';
