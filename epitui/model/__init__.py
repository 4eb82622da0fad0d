"""Reading and checking model files; expressions; Model and Scenario."""
