"""What a study keeps only to save time, and can make again."""
