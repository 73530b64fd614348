"""The planned network: what a project keeps of it, and the work that it asks for."""
