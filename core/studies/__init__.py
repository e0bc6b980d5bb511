"""An engineer's questions, composed from the physics."""
