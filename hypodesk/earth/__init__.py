"""Velocity models and their travel times."""
