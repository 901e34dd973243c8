"""Matching the clocks of a subject's sensors, from their signals or by hand."""
