"""Planning with a model (section 6), and acting in a world."""
