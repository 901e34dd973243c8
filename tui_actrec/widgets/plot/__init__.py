"""The signal plot, and the lanes that it is made of."""
