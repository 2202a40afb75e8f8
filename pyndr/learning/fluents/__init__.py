"""Learning when each fact changes, apart from all others, as in a dynamic Bayesian network."""
