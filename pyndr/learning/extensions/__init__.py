"""What pyndr adds to the search of section 5.1. `--paper` uses none of it."""
