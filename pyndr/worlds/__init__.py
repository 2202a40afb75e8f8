"""Worlds to sample examples from, and to act in."""
