"""Charts as data, drawn in a terminal or as pictures."""
