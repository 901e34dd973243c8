"""Telling from walking and sitting whether two loggers sit where they are said to, however they are turned."""
