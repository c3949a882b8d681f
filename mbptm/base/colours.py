"""One colour for each destination, on pages and in workbooks.

They are from Okabe and Ito's palette for colour-blind readers, and show on light and dark.
"""

DESTINATIONS = {"to_demand": "#0072B2", "to_outlet": "#E69F00", "to_stock": "#009E73"}
"""The colours of output that goes to demand, to the outlets and to stock."""
ALERT = "#D55E00"
"""The colour of what needs attention, such as the limit that stops a batch."""
ACCENT = "#CC79A7"
"""The colour of a second kind of mark, such as a changeover."""
RUNNING = "#5B5F97"
"""The colour of time in which an extruder runs."""
NEUTRAL = "#8C949E"
"""The colour of what stays in the background, such as idle time."""
