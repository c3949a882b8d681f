"""What surrounds every page: navigation, sign-in, and the open work."""
