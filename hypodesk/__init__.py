"""A desktop workstation for locating earthquakes."""

__version__ = "0.1.0"
