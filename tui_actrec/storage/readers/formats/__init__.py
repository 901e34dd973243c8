"""One file for each logger format."""
