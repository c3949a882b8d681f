"""The rules of a plant, each written once.

The functions work on plain numbers and arrays, so that the compiled search calls the same ones as
everything else. An array's first axis is the day. Its entries are numbers for one product, or
arrays for all products at once. Only the audit and the integer model state the rules again.
"""
