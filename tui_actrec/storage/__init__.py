"""The study folder and the files that users bring."""
