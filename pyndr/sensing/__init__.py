"""Estimating true states from readings that may be wrong, unknown or jittery."""
