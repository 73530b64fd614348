"""One module per file format, and the detection of which it is."""
