"""fuelroute plans tanker deliveries to fuel stations."""
