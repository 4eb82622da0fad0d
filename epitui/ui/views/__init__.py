"""The tabs of the model screen."""
