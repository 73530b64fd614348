"""What is open, selected and solved, with undo. No Qt."""
