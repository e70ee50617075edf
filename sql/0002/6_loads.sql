-- What the current plan's trips carry. These are the tables of the same names in an exported workbook.

CREATE VIEW fuelroute.current_deliveries AS
SELECT plan_id, date, vehicle_id, trip, r.terminal_id, s.stop, s.station_id, s.name,
       drawn.product, drawn.compartment, coalesce(drawn.litres, s.litres) AS litres
FROM fuelroute.stops s
JOIN fuelroute.routes r USING (plan_id, date, vehicle_id, trip)
LEFT JOIN LATERAL jsonb_to_recordset(s.deliveries)
    AS drawn (product text, compartment integer, litres double precision) ON true
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON VIEW fuelroute.current_deliveries IS 'What each stop of the current plan draws from each compartment.';
COMMENT ON COLUMN fuelroute.current_deliveries.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_deliveries.compartment IS 'Its number, from 1. Null in a tanker with none.';
COMMENT ON COLUMN fuelroute.current_deliveries.litres IS 'The litres drawn. Those of a stop add up to its own.';

CREATE VIEW fuelroute.current_load_plan AS
SELECT plan_id, date, vehicle_id, trip, terminal_id,
       held.compartment, held.capacity_litres, held.product, held.litres, held.kg, held.stops
FROM fuelroute.routes, jsonb_to_recordset(load_plan) AS held (
    compartment integer, capacity_litres double precision, product text, litres double precision,
    kg double precision, stops integer[])
WHERE plan_id = (SELECT max(plan_id) FROM fuelroute.plans);

COMMENT ON VIEW fuelroute.current_load_plan IS
    'What each compartment holds on each trip of the current plan. A tanker with none has a row for each product.';
COMMENT ON COLUMN fuelroute.current_load_plan.compartment IS 'Its number, from 1. Null in a tanker with none.';
COMMENT ON COLUMN fuelroute.current_load_plan.capacity_litres IS 'What the compartment can hold.';
COMMENT ON COLUMN fuelroute.current_load_plan.product IS 'The product. Null if it stays empty, or there are none.';
COMMENT ON COLUMN fuelroute.current_load_plan.litres IS 'The litres to load.';
COMMENT ON COLUMN fuelroute.current_load_plan.kg IS 'Their weight. Null if the density is not known.';
COMMENT ON COLUMN fuelroute.current_load_plan.stops IS 'The numbers of the stops that draw from it.';

CREATE VIEW fuelroute.current_terminal_litres AS
SELECT plan_id, date, terminal_id, min(product) AS product, sum(litres::numeric)::double precision AS litres
FROM fuelroute.current_deliveries
GROUP BY plan_id, date, terminal_id, fuelroute.folded(product);

COMMENT ON VIEW fuelroute.current_terminal_litres IS
    'The litres of each product to have ready at each terminal, for the shifts of each date.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.product IS 'The product. Null in an input with no products.';
COMMENT ON COLUMN fuelroute.current_terminal_litres.litres IS 'The litres that those shifts load.';
