"""How one layout of file is read, as data: a recipe is guessed first, and then followed."""
