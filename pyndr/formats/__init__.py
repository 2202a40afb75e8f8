"""Reading and writing examples, concepts and models, and printing rules."""
