"""What is done with the draft of a plant: filling it, scheduling it and keeping it up to date."""
