"""A subject's files, signals and labels on the study's time axis, as every other task reads them."""
