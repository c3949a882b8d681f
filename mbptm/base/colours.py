"""One colour for each destination, on pages and in workbooks.

They are from Okabe and Ito's palette for colour-blind readers, and show on light and dark.
"""

DESTINATIONS = {"to_demand": "#0072B2", "to_outlet": "#E69F00", "to_stock": "#009E73"}
ALERT = "#D55E00"
ACCENT = "#CC79A7"
RUNNING = "#5B5F97"
NEUTRAL = "#8C949E"
