"""The pages, and their places in the menu."""

from mbptm.words.catalogue import N_

SECTIONS = {
    N_("One batch"): {
        "plan": (N_("Plan"), ":material/timer:"),
        "what_if": (N_("What if"), ":material/lightbulb:"),
        "method": (N_("Method"), ":material/fact_check:"),
    },
    N_("The plant"): {
        "schedule": (N_("Schedule"), ":material/calendar_month:"),
        "floor": (N_("Floor"), ":material/precision_manufacturing:"),
        "how_it_went": (N_("How it went"), ":material/bar_chart:"),
    },
    N_("Your plans"): {
        "saved": (N_("Saved"), ":material/bookmarks:"),
        "compare": (N_("Compare"), ":material/compare_arrows:"),
    },
}
"""The sections of the menu, each with its pages."""
PAGES = {name: page for pages in SECTIONS.values() for name, page in pages.items()}
"""Each page's title and icon, under the name of its script and in the order of the menu."""


def page_path(name: str) -> str:
    """Returns the path of a page's script, by which Streamlit links to the page.

    It is relative to app.py, because Streamlit refuses a whole path on a Windows network drive.
    """
    return f"pages/{name}.py"
