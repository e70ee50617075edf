-- Tankers, drivers' hours, closed legs, and what was delivered.

ALTER TABLE fuelroute.shifts
    ADD tanker_id       text CHECK (tanker_id <> ''),
    ADD max_shift_min   double precision CHECK (max_shift_min > 0 AND max_shift_min < 'Infinity'),
    ADD max_driving_min double precision CHECK (max_driving_min > 0 AND max_driving_min < 'Infinity'),
    ADD break_after_min double precision CHECK (break_after_min > 0 AND break_after_min < 'Infinity'),
    ADD break_min       double precision NOT NULL DEFAULT 45 CHECK (break_min > 0 AND break_min < 'Infinity'),
    ADD cost_per_hour   double precision NOT NULL DEFAULT 0 CHECK (cost_per_hour >= 0 AND cost_per_hour < 'Infinity');
COMMENT ON COLUMN fuelroute.shifts.tanker_id IS 'Shifts that share it use one truck. Null stands for the vehicle_id.';

ALTER TABLE fuelroute.legs
    ADD closed boolean NOT NULL DEFAULT false,
    ALTER km DROP NOT NULL,
    ALTER minutes DROP NOT NULL,
    ADD CONSTRAINT an_open_leg_has_km_and_minutes CHECK (closed OR (km IS NOT NULL AND minutes IS NOT NULL));
COMMENT ON COLUMN fuelroute.legs.closed IS 'This direction cannot be driven, and needs no km or minutes.';

-- Lets a run find the rows that are not over yet, however many years lie before them.
CREATE INDEX demands_last_date ON fuelroute.demands (greatest(date, due));

-- No foreign key: what was delivered stays true when a station is gone, and a reload may truncate the stations.
CREATE TABLE fuelroute.deliveries (
    date         date CHECK (date BETWEEN '0001-01-01' AND '9999-12-31'),
    station_id   text CHECK (station_id <> ''),
    product      text DEFAULT '',
    litres       double precision NOT NULL CHECK (litres >= 0 AND litres < 'Infinity'),
    delivered_at timestamptz CHECK (delivered_at BETWEEN '1900-01-01 00:00+00' AND '9000-01-01 00:00+00'),
    PRIMARY KEY (date, station_id, product)
);
COMMENT ON TABLE fuelroute.deliveries IS
    'What a station really got for the demand of a date. It replaces what the plan assumed; 0 is a failed delivery.';

-- A key cannot hold a null, which is what loaders write for an empty cell.
CREATE FUNCTION fuelroute.blank_null_product() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.product := '';
    RETURN NEW;
END $$;
CREATE TRIGGER blank_null_product BEFORE INSERT OR UPDATE ON fuelroute.deliveries
    FOR EACH ROW WHEN (NEW.product IS NULL) EXECUTE FUNCTION fuelroute.blank_null_product();
