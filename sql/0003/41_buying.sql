-- For whoever buys the fuel: what is loaded where, at what price, and how the allowances stand.

CREATE VIEW fuelroute.trip_purchases AS
SELECT r.plan_id, r.date, r.vehicle_id, r.trip, r.terminal_id, (r.load AT TIME ZONE p.zone)::date AS load_date,
       loaded.product, loaded.litres, bought.price, bought.premium, loaded.litres * bought.price AS fuel_cost,
       r.trip_id, p.last_rename
FROM fuelroute.routes r
JOIN fuelroute.plans p USING (plan_id)
CROSS JOIN LATERAL (
    SELECT drawn.product, sum(coalesce(drawn.litres, s.litres::numeric))::double precision AS litres
    FROM fuelroute.stops s
    LEFT JOIN LATERAL jsonb_to_recordset(s.deliveries) AS drawn (product text, litres numeric) ON true
    WHERE (s.plan_id, s.date, s.vehicle_id, s.trip) = (r.plan_id, r.date, r.vehicle_id, r.trip)
    GROUP BY drawn.product
) loaded
LEFT JOIN LATERAL jsonb_to_recordset(r.purchases) AS bought (product text, price double precision, premium double precision)
    ON bought.product IS NOT DISTINCT FROM loaded.product;
COMMENT ON VIEW fuelroute.trip_purchases IS 'What each trip of every plan loads. Read current_purchases or schedule_purchases.';

CREATE VIEW fuelroute.current_purchases AS
SELECT plan_id, date, vehicle_id, trip, terminal_id, load_date, product, litres, price, premium, fuel_cost, trip_id
FROM fuelroute.trip_purchases WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);
COMMENT ON VIEW fuelroute.current_purchases IS 'What each trip of the current plan loads of each product.';

CREATE VIEW fuelroute.schedule_purchases AS
SELECT plan_id, date,
       coalesce((SELECT present_id FROM fuelroute.renames
                 WHERE kind = 'vehicle' AND old_id = t.vehicle_id AND rename_id > t.last_rename
                 ORDER BY rename_id LIMIT 1), t.vehicle_id) AS vehicle_id,
       trip,
       coalesce((SELECT present_id FROM fuelroute.renames
                 WHERE kind = 'terminal' AND old_id = t.terminal_id AND rename_id > t.last_rename
                 ORDER BY rename_id LIMIT 1), t.terminal_id) AS terminal_id,
       load_date, product, litres, price, premium, fuel_cost, trip_id
FROM fuelroute.schedule_days JOIN fuelroute.trip_purchases t USING (plan_id, date);
COMMENT ON VIEW fuelroute.schedule_purchases IS 'As current_purchases, from the plan that stands for each date.';

CREATE VIEW fuelroute.daily_purchases AS
SELECT load_date, terminal_id, min(product) AS product, sum(litres::numeric)::double precision AS litres,
       sum(fuel_cost) / nullif(sum(litres), 0) AS price, sum(premium * litres) / nullif(sum(litres), 0) AS premium,
       sum(fuel_cost) AS fuel_cost
FROM fuelroute.schedule_purchases
GROUP BY load_date, terminal_id, fuelroute.folded(product);
COMMENT ON VIEW fuelroute.daily_purchases IS 'The litres and the bill by date of loading, terminal and product, past dates too.';

CREATE VIEW fuelroute.current_allowances AS
SELECT a.terminal_id, nullif(a.product, '') AS product, a.first_date, a.last_date, a.max_litres,
       a.used_litres + loaded.so_far AS used_litres, loaded.to_come AS planned_litres,
       a.max_litres - a.used_litres - loaded.so_far - loaded.to_come AS left_litres,
       planned.through AS planned_through,
       a.max_litres * greatest(0, planned.through - a.first_date + 1) / (a.last_date - a.first_date + 1) AS even_litres
FROM fuelroute.allowances a
CROSS JOIN LATERAL (
    SELECT least(a.last_date, coalesce(max(start + days - 1), current_date)) AS through
    FROM fuelroute.plans WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans)
) planned
CROSS JOIN LATERAL (
    SELECT coalesce(sum(litres) FILTER (WHERE load_date < current_date), 0) AS so_far,
           coalesce(sum(litres) FILTER (WHERE load_date >= current_date), 0) AS to_come
    FROM fuelroute.schedule_purchases s
    WHERE s.terminal_id = a.terminal_id AND (a.product = '' OR fuelroute.folded(s.product) = fuelroute.folded(a.product))
      AND s.date BETWEEN a.first_date - 2 AND a.last_date AND s.load_date BETWEEN a.first_date AND a.last_date
      AND s.load_date > coalesce(a.used_through, '-infinity')
) loaded;
COMMENT ON VIEW fuelroute.current_allowances IS 'Each allowance with its use, beside an even pace.';

DO $$
DECLARE
    note record;
BEGIN
    FOR note IN
        SELECT view_name, column_name, comment
        FROM unnest(ARRAY['current_purchases', 'schedule_purchases', 'daily_purchases']) AS view_name, (VALUES
            ('load_date', 'The date on which loading starts, by which prices and allowances go.'),
            ('product', 'The product. Null in an input with no products.'),
            ('litres', 'The litres loaded.'),
            ('price', 'The price of a litre. Null if it has none.'),
            ('premium', 'The part of that price above the lowest of its horizon, which counts in the cost.'),
            ('fuel_cost', 'The bill for these litres.')) AS notes (column_name, comment)
        UNION ALL SELECT 'current_allowances', * FROM (VALUES
            ('terminal_id', 'The terminal that gives the allowance.'),
            ('product', 'The product. Null is all together.'),
            ('first_date', 'Its first date.'),
            ('last_date', 'Its last date.'),
            ('max_litres', 'The most that may be loaded.'),
            ('used_litres', 'What the supplier has counted, and what trips have loaded since, up to yesterday.'),
            ('planned_litres', 'What the standing plans load from today on.'),
            ('left_litres', 'What is left after both.'),
            ('planned_through', 'The last of its dates that the current plan reaches.'),
            ('even_litres', 'What an even pace would have used by the end of planned_through.')) AS notes
    LOOP
        EXECUTE format('COMMENT ON COLUMN fuelroute.%I.%I IS %L', note.view_name, note.column_name, note.comment);
    END LOOP;
END $$;
