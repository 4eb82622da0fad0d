"""Where a learner's files live, and how they are read and written."""
