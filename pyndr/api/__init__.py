"""The public calls that draw on several layers: learning a model, and the shell."""
