"""The manual, installed as `hypodesk.manual` so that Help works offline."""
