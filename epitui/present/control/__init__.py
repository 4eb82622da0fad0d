"""The optimum, its conditions and the strategies."""
