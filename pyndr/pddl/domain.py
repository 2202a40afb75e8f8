"""Pickles of release c46c8a3 name these classes by this module."""

from pyndr.logic.domain import Domain, Typed

__all__ = ["Domain", "Typed"]
