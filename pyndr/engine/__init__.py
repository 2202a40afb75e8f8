"""Where work is done: in Prolog, through one encoding of terms, and in worker processes."""
