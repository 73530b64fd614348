"""The event report, as a PDF."""
