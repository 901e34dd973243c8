"""Steps, leg postures and the knee angle: what can be told from the signal without training."""
