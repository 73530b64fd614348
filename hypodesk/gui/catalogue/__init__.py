"""The Catalogue tab: every open event at once."""
