"""PDDL and PPDDL: reading domains, problems and trajectories, and writing domains."""
