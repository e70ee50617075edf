-- Each trip and each delivery has an id, such as T270111-3 and D270111-12: its date, and a number that is used once.

ALTER TABLE fuelroute.routes ADD trip_id text;
ALTER TABLE fuelroute.stops ADD delivery_ids jsonb NOT NULL DEFAULT '{}';
COMMENT ON COLUMN fuelroute.stops.delivery_ids IS 'The id of the delivery of each product, with "" for no product.';

-- In earlier plans, a trip is known by its vehicle and turn, and a delivery by its station, product and turn.

UPDATE fuelroute.routes SET trip_id = 'T' || to_char(date, 'YYMMDD-') || number
FROM (SELECT plan_id, date, vehicle_id, trip, dense_rank() OVER (PARTITION BY date ORDER BY vehicle_id, trip)
      FROM fuelroute.routes) AS numbered (plan, day, vehicle, turn, number)
WHERE (plan_id, date, vehicle_id, trip) = (plan, day, vehicle, turn);
ALTER TABLE fuelroute.routes ALTER trip_id SET NOT NULL;

WITH delivered AS (
    SELECT plan_id, date, vehicle_id, trip, stop, demand_date, station_id, product,
           row_number() OVER (PARTITION BY plan_id, date, demand_date, station_id, product
                              ORDER BY unload, vehicle_id, trip, stop) AS turn
    FROM fuelroute.stops, LATERAL (
        SELECT DISTINCT coalesce(product, '')
        FROM jsonb_to_recordset(coalesce(nullif(deliveries, '[]'), '[{}]')) AS drawn (product text)
    ) AS products (product)
), numbered AS (
    SELECT *, dense_rank() OVER (PARTITION BY demand_date ORDER BY date, station_id, product, turn) AS number
    FROM delivered
)
UPDATE fuelroute.stops s SET delivery_ids = ids
FROM (SELECT plan_id, date, vehicle_id, trip, stop,
             jsonb_object_agg(product, 'D' || to_char(demand_date, 'YYMMDD-') || number) AS ids
      FROM numbered GROUP BY 1, 2, 3, 4, 5) n
WHERE (s.plan_id, s.date, s.vehicle_id, s.trip, s.stop) = (n.plan_id, n.date, n.vehicle_id, n.trip, n.stop);

CREATE TABLE fuelroute.last_ids (
    prefix text PRIMARY KEY,
    number integer NOT NULL
);
COMMENT ON TABLE fuelroute.last_ids IS 'The highest number that a trip or a delivery of each date has had.';

INSERT INTO fuelroute.last_ids
SELECT split_part(id, '-', 1), max(split_part(id, '-', 2)::integer)
FROM (SELECT trip_id FROM fuelroute.routes
      UNION ALL SELECT value FROM fuelroute.stops, jsonb_each_text(delivery_ids)) AS ids (id)
GROUP BY 1;
