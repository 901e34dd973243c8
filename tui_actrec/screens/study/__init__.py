"""Opening a study, its overview and its settings."""
