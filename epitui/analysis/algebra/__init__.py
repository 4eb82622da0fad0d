"""The formula for R0, derived by SymPy in a child process."""
