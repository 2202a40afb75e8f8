"""The three levels of greedy search in section 5.1: parameters, outcomes and rule sets."""
