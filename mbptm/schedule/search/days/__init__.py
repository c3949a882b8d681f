"""The search for listed batches whose order within a day does not matter."""
