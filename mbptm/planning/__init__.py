"""The planner's work without a screen: the draft, the morning's files, and saving."""
