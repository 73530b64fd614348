"""Locating one event at a time."""
