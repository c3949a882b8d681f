"""What every other part may use: problems, checks, exact numbers and the language."""
