"""States, rules and concepts as plain data. What they mean is defined in Prolog."""
