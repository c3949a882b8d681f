"""The ways to work on from a schedule: editing its runs, promising an order, and closing a day."""
