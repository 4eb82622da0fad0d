"""R0, equilibria and stability: in full, in brief and as JSON."""
