"""The dialogs that bring data in and take it out."""
