"""Books the film that runs make into the centres, day by day."""
