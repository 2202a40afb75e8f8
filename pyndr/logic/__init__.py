"""States, formulas, rules and models as plain data. What they mean is defined in Prolog."""
