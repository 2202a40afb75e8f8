"""Reading PDDL and PPDDL: domains, problems and trajectories."""
