"""Publishing a schedule to the floor, and the reports that come back."""
