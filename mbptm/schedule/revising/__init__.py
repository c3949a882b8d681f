"""What a planner does with a schedule: edit and lock it, promise from it, and compare it."""
