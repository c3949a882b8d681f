"""Which products share an extruder's tube, and at what rates.

`proposals` is the way in. `catalogue` checks the products, `tube` lists the layouts that fit an
`extruder`, `scores` solves many of them at once, and `ranking` keeps the best. `fit` checks a
batch that was put together by hand.
"""
