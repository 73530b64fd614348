"""Fetching other agencies' solutions. Nothing here runs unless the user asks."""
