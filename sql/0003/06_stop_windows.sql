-- From when a stop's tanks are sure to have room.

ALTER TABLE fuelroute.stops ADD fits_from timestamptz;
