"""Sensitivity, sweeps, the map of R0 and the phase plane."""
