"""Stations, picks, solutions and geodesy: plain data."""
