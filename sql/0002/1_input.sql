-- Tankers, drivers' hours and closed legs.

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
