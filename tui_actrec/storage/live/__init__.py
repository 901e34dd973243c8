"""Live mode: what sensors send, the links they send it over, and the files it is written to."""
