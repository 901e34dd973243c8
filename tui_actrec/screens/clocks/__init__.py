"""Checking and correcting a subject's clocks."""
