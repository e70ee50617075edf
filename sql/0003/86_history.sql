-- What was delivered and what it cost, and the tanks that ran out.

CREATE VIEW fuelroute.daily_history AS
SELECT d.date, d.vehicle_id, d.trip, d.terminal_id, d.station_id, d.name, nullif(d.product, '') AS product,
       d.delivery_id, d.status, d.product_litres AS planned_litres, d.counted_litres AS litres,
       CASE WHEN d.status = 'confirmed' THEN d.counted_litres ELSE 0 END AS confirmed_litres,
       CASE WHEN d.status IN ('seen', 'missed') THEN d.counted_litres ELSE 0 END AS seen_litres,
       CASE WHEN d.status = 'assumed' THEN d.counted_litres ELSE 0 END AS assumed_litres,
       part.share * r.km AS km,
       part.share * coalesce(r.duty_min, extract(epoch FROM r.back - r.load)::double precision / 60) / 60 AS hours,
       part.share * (r.cost - fuel.premium) AS transport_cost,
       d.counted_litres * fuel.price AS fuel_bill
FROM fuelroute.standing_drops d
JOIN fuelroute.routes r ON (r.plan_id, r.date, r.trip_id) = (d.plan_id, d.date, d.trip_id)
CROSS JOIN LATERAL (
    SELECT d.product_litres / nullif(sum(s.litres), 0) AS share FROM fuelroute.stops s
    WHERE (s.plan_id, s.date, s.vehicle_id, s.trip) = (r.plan_id, r.date, r.vehicle_id, r.trip)
) part
CROSS JOIN LATERAL (
    -- The purchase names the product as the plan did, so it is found through the delivery's id.
    SELECT coalesce(sum(bought.litres * bought.premium), 0) AS premium,
           min(bought.price) FILTER (WHERE EXISTS (
               SELECT FROM fuelroute.stops s
               WHERE s.plan_id = r.plan_id AND s.date = r.date AND s.vehicle_id = r.vehicle_id AND s.trip = r.trip
                 AND s.stop = d.stop AND s.delivery_ids ->> coalesce(bought.product, '') = d.delivery_id)) AS price
    FROM jsonb_to_recordset(r.purchases)
        AS bought (product text, litres double precision, price double precision, premium double precision)
) fuel
WHERE d.status <> 'planned';

COMMENT ON VIEW fuelroute.daily_history IS 'Each delivery whose trip has loaded, with its share of the trip''s figures.';
COMMENT ON COLUMN fuelroute.daily_history.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.daily_history.delivery_id IS 'The id of the delivery, which is one product at one stop.';
COMMENT ON COLUMN fuelroute.daily_history.status IS 'assumed; seen or missed by a reading; or confirmed by a report.';
COMMENT ON COLUMN fuelroute.daily_history.planned_litres IS 'What the plan had it bring.';
COMMENT ON COLUMN fuelroute.daily_history.litres IS 'The confirmed, seen and assumed litres together.';
COMMENT ON COLUMN fuelroute.daily_history.confirmed_litres IS 'Those that a ticket or a row of deliveries reports.';
COMMENT ON COLUMN fuelroute.daily_history.seen_litres IS 'Those with no report that a reading shows.';
COMMENT ON COLUMN fuelroute.daily_history.assumed_litres IS 'Those of which only the plan tells.';
COMMENT ON COLUMN fuelroute.daily_history.km IS 'Its share of the trip''s km, by planned litres.';
COMMENT ON COLUMN fuelroute.daily_history.hours IS 'Its share of the trip''s hours on duty.';
COMMENT ON COLUMN fuelroute.daily_history.transport_cost IS 'Its share of the trip''s cost, less the premium on fuel.';
COMMENT ON COLUMN fuelroute.daily_history.fuel_bill IS 'Its litres at the price of their loading. Null with no price.';

CREATE VIEW fuelroute.daily_run_outs AS
SELECT DISTINCT ON (date, station_id, fuelroute.folded(product))
       date, station_id, (SELECT name FROM fuelroute.stations WHERE station_id = empty.station_id) AS name,
       nullif(product, '') AS product, source
FROM (
    SELECT (measured_at AT TIME ZONE coalesce((SELECT zone FROM fuelroute.current_plan), 'UTC'))::date AS date,
           station_id, product, 'reading' AS source
    FROM fuelroute.readings WHERE litres = 0 AND measured_at <= now()
    UNION ALL
    SELECT date, station.station_id,
           coalesce((SELECT present_id FROM fuelroute.renames
                     WHERE kind = 'product' AND old_id = fuelroute.folded(l.product)
                       AND station_id = station.station_id AND rename_id > p.last_rename
                     ORDER BY rename_id LIMIT 1), l.product) AS product,
           'plan' AS source
    FROM fuelroute.schedule_days JOIN fuelroute.plans p USING (plan_id) JOIN fuelroute.levels l USING (plan_id, date)
    CROSS JOIN LATERAL (
        SELECT coalesce((SELECT present_id FROM fuelroute.renames
                         WHERE kind = 'station' AND old_id = l.station_id AND rename_id > p.last_rename
                         ORDER BY rename_id LIMIT 1), l.station_id) AS station_id
    ) station
    WHERE l.lowest_litres <= 0 AND l.sales_litres > 0 AND date <= (now() AT TIME ZONE p.zone)::date
) empty
ORDER BY date, station_id, fuelroute.folded(product), source DESC;

COMMENT ON VIEW fuelroute.daily_run_outs IS 'Each day up to today on which a tank was empty.';
COMMENT ON COLUMN fuelroute.daily_run_outs.date IS 'The day.';
COMMENT ON COLUMN fuelroute.daily_run_outs.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.daily_run_outs.source IS 'reading if one of 0 litres shows it, and otherwise plan.';
