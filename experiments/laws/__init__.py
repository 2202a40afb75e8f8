"""Worlds whose laws are written in Python, so that they owe nothing to what they measure."""
