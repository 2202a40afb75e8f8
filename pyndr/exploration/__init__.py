"""Learning by acting: what to try next, and when to relearn."""
