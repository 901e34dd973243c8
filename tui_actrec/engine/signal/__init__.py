"""Preparing a signal for any method: calibration, an even grid, seconds and masks."""
