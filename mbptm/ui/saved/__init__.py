"""The Saved and Compare pages."""
