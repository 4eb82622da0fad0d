"""Equilibria, stability, R0, and how they move with the parameters."""
