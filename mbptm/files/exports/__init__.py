"""The files that planners get back."""
