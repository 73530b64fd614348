"""Velocity models and inversions, as the Structure tab edits, runs and keeps them."""
