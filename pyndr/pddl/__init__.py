"""Only the name under which pickles of release c46c8a3 look for two classes."""
