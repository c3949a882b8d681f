"""A web drawn to scale, for pages and for printed sheets."""

from collections.abc import Iterable

import jinja2
from markupsafe import Markup

from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.words.amounts import number
from mbptm.words.catalogue import _

TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)
"""The HTML templates in templates/. They escape what they are given, unless it is `Markup`."""
_UNKNOWN_COLOUR = "#5B5F97"


def film_colour(film: str) -> str | None:
    """Returns the colour that a film's name mentions, as #RRGGBB, or None if it mentions none."""
    name_words = set(words(film))
    for colour, colour_words in VOCABULARY["colours"].items():
        if name_words & colour_words:
            return colour
    return None


def web_drawing(
    lanes: Iterable[tuple[str, float]], trim: float, widest: float, film: str
) -> Markup:
    """Returns HTML that draws the lanes side by side, with half of the trim at each edge.

    Args:
        lanes: The name and the width of each lane, in mm.
        trim: The width that goes to scrap, in mm.
        widest: The mm that the drawing's whole breadth stands for, unless the web is wider.
        film: The film's name, which gives the colour.
    """
    lanes = list(lanes)
    web = sum(width for _name, width in lanes) + trim
    breadth = max(widest, web)

    def percent_of_breadth(width: float) -> float:
        return 100 * width / breadth

    drawn = [
        (name, _("{width} mm", width=number(width, decimals=1)), percent_of_breadth(width))
        for name, width in lanes
    ]
    html = TEMPLATES.get_template("web.html").render(
        lanes=drawn,
        edge=percent_of_breadth(trim / 2),
        trim=_("Trim: {width} mm in all", width=number(trim, decimals=1)),
        colour=film_colour(film) or _UNKNOWN_COLOUR,
    )
    return Markup(html)
