"""Questions put to the solver by name, and the papers' claims checked with them."""
