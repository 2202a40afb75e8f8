"""What pyndr tells people about examples, models and its own installation."""
