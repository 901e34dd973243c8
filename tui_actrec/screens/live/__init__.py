"""Setting up and watching a live session."""
