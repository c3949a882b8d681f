"""What is done with the draft of one batch: choosing, planning, comparing and exporting it."""
