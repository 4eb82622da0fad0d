"""Epidemic models in the terminal."""
