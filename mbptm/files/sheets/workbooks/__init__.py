"""The formats whose cells hold more than text: numbers, formats, formulas and merged ranges."""
