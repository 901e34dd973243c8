"""Finding the times in which a sensor was not on the body."""
