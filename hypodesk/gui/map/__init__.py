"""The map, one module per layer."""
