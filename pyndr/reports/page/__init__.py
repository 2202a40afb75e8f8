"""The page that `learn --report` writes."""
