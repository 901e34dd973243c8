"""Steps and the knee angle."""
