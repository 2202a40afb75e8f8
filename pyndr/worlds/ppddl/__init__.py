"""A PPDDL problem as a world."""
