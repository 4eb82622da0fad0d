"""A lesson's steps as lines of text."""
