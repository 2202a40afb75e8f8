"""Writing a model as a PDDL or PPDDL domain."""
