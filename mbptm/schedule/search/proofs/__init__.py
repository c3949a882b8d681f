"""The integer program that proves a schedule best, and the bound where that is out of reach."""
