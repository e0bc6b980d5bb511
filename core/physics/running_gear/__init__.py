"""Springs, counterweights, and the loads on the wheels round one revolution."""
