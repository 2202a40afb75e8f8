"""An RDDL instance as a world. pyRDDLGym reads and simulates it."""
