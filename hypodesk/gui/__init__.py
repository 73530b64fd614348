"""The workstation: the only package that imports Qt."""
