"""Lessons, marking, progress and the gradebook."""
