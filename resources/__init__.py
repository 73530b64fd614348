"""Examples, velocity models, icons and translations."""
