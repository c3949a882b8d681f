"""The way from uploaded files to a draft, on the Plan page and the Schedule page."""
