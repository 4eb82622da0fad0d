"""How R0, the equilibria and the curves move with the parameters."""
