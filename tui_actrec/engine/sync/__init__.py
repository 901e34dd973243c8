"""Finding how far one sensor's clock is ahead of another's. A lag is the other clock minus the reference's."""
