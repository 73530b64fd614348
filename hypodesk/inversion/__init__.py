"""Many events at once: station delays, the layered crust and tomography."""
