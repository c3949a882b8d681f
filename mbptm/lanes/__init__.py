"""Which products share an extruder's tube, and at what rates."""
