"""From boiler pressure to the forces at the crank."""
