"""Activity recognition for body-worn accelerometers."""
