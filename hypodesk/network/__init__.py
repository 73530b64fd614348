"""Precision maps and network design."""
