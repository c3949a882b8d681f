"""What really happened in a plant, and the stock and orders that follow from that.

`entries` are the facts and assumptions. `ledger` goes through them in the order of time, and keeps
the `stock` and the order `book`. Nothing here knows of tables or schedules: `tracking` joins them.
"""
