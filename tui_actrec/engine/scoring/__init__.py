"""Testing a model: which labels to hold out, and how well its answers agree with them."""
