"""Three-component records, their picks and their polarization."""
