"""The way to Prolog: starting it, converting terms, and the questions that Python asks."""
