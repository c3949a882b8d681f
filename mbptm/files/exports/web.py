"""A web drawn to scale, for pages and for printed sheets."""

from collections.abc import Iterable

import jinja2
from markupsafe import Markup

from mbptm.files.notation.vocabulary import VOCABULARY, words
from mbptm.words.amounts import number
from mbptm.words.catalogue import _

TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)


def film_colour(film: str) -> str | None:
    """The colour that its name says."""
    said = {*words(film)}
    return next((colour for colour, names in VOCABULARY["colours"].items() if said & names), None)


def web_drawing(
    lanes: Iterable[tuple[str, float]], trim: float, widest: float, film: str
) -> Markup:
    """`lanes` are names and widths. The whole breadth stands for `widest`, or for a wider web."""
    lanes = list(lanes)
    whole = max(widest, sum(width for _name, width in lanes) + trim)
    drawn = [
        (name, _("{width} mm", width=number(width, 1)), 100 * width / whole)
        for name, width in lanes
    ]
    return Markup(
        TEMPLATES.get_template("web.html").render(
            lanes=drawn,
            edge=50 * trim / whole,
            trim=_("Trim: {width} mm in all", width=number(trim, 1)),
            colour=film_colour(film) or "#5B5F97",
        )
    )
