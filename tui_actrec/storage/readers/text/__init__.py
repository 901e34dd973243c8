"""What the formats share that keep their samples as delimited text."""
