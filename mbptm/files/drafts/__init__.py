"""A batch or a plant as the planner has it open, and the steps that change it."""
