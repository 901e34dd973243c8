"""Live mode: recording, marking and classifying as it happens."""
