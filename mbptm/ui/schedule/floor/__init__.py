"""The planner's side of the floor: publishing, and what is reported back."""
