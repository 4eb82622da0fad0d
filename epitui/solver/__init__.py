"""The shared solver."""
