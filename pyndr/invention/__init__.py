"""Concept invention (section 5.2)."""
