-- Where a trip ends, how it comes to its terminal, and what its fuel costs.

ALTER TABLE fuelroute.routes
    ADD COLUMN to_id text,
    ADD COLUMN approach jsonb,
    ADD COLUMN purchases jsonb NOT NULL DEFAULT '[]',
    ADD COLUMN saving double precision NOT NULL DEFAULT 0;
COMMENT ON COLUMN fuelroute.routes.to_id IS 'The place that it reaches at back. Null, in older plans, is its terminal.';
COMMENT ON COLUMN fuelroute.routes.approach IS 'The drive to its terminal, as in the JSON. Null if it begins there.';
