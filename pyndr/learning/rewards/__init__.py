"""Reward rules, by a sparse regression on counts and conditions."""
