"""The planner's word for each column, limit, table and unit."""

from mbptm.base.settings import LIMITS
from mbptm.lanes.extruder import FIGURE_UNITS
from mbptm.words.catalogue import N_, _

# fmt: off
LABELS = {
    "product": N_("product"), "rate": N_("rate"), "demand": N_("demand"), "lanes": N_("lanes"),
    "outlet_limit": N_("outlet limit"), "stock_limit": N_("stock limit"),
    "in_batch": N_("in batch"), "outlet_total": N_("outlet total"),
    "stock_total": N_("stock total"), "max_time": N_("time limit"), "rate_per": N_("rate per"),
    "unit": N_("unit"), "run": N_("run time"), "target": N_("target"), "limit": N_("limit"),

    "production": N_("output"), "to_demand": N_("to demand"), "to_outlet": N_("to outlets"),
    "to_stock": N_("to stock"), "unmet_demand": N_("unmet demand"), "note": N_("note"),
    "input": N_("input"), "row": N_("row"), "warning": N_("warning"),

    "products": N_("products"), "batches": N_("batches"), "orders": N_("orders"),
    "calendar": N_("calendar"), "opening_outlet": N_("opening in outlets"),
    "opening_stock": N_("opening stock"), "batch": N_("batch"), "plant": N_("plant"),
    "extruder": N_("extruder"), "changeover": N_("changeover"), "min_run": N_("minimum run"),
    "date": N_("date"), "outlet_sales": N_("outlet sales"), "minutes": N_("minutes"),

    "delivered": N_("delivered"), "shipped": N_("shipped"), "sold": N_("sold"),
    "stock": N_("stock"), "outlet": N_("outlet"), "backlog": N_("backlog"),
    "late": N_("late amount"), "how_late": N_("how late"), "cause": N_("cause"),

    "status": N_("status"), "overtime": N_("overtime"), "start": N_("start"), "end": N_("end"),
    "break": N_("break"), "break_start": N_("start of the break"),
    "break_end": N_("end of the break"), "cancelled": N_("cancelled"),
    "code": N_("code"), "film": N_("film"), "width": N_("width"), "grammage": N_("grammage"),
    "resin": N_("resin"), "colour": N_("colour"), "thickness": N_("thickness"),
    "density": N_("density"), "max_width": N_("widest tube"), "min_width": N_("narrowest tube"),
    "trim": N_("trim"), "throughput": N_("throughput"), "speed": N_("speed"), "films": N_("films"),
    "web": N_("web"), "time": N_("time"),
    "extruders": N_("extruders"), "film_changes": N_("film changes"), "from_film": N_("from film"),
    "to_film": N_("to film"), "opening_film": N_("opening film"), "place": N_("place"),
    "opening_batch": N_("opening batch"), "remedy": N_("remedy"), "aim": N_("aim"),
    "piece_weight": N_("piece weight"), "order": N_("order"), "customer": N_("customer"),
    "priority": N_("priority"), "tolerance": N_("tolerance"), "fixed_runs": N_("locked runs"),
    "tolerance_base": N_("tolerance base"), "pieces": N_("pieces"), "due": N_("due"),
    "ready": N_("goods ready"), "runs": N_("runs"), "complete": N_("complete"),
    "before": N_("before"), "after": N_("after"), "change": N_("change"),
    "needed": N_("needed"), "opening_changeover": N_("opening changeover"),
    "opening_min_run": N_("opening minimum run"),
    "promised": N_("promised for"), "new_day": N_("new day"),
    "on_hand": N_("on hand"), "widths": N_("lane widths (mm)"),
    "lead_days": N_("lead days"), "waste": N_("waste"), "min_stock": N_("minimum stock"),
    "arrivals": N_("arrivals"), "amount": N_("amount"), "extruded": N_("film extruded"),
    "scrap": N_("scrap"), "entry": N_("entry"), "source": N_("source"),
    "difference": N_("difference"), "now": N_("now"), "morning": N_("morning"),
    "min_lot": N_("least lot"), "roll_weight": N_("roll weight"), "widening": N_("widening"),
    "narrowing": N_("narrowing"), "changeover_scrap": N_("changeover scrap"),
    "opening_lot": N_("opening lot remaining"), "steps": N_("steps"), "centres": N_("centres"),
    "centre": N_("work centre"), "setup": N_("setup"), "machines": N_("machines"),
    "operation": N_("operation"), "run_time": N_("time for the base quantity"),
    "base_quantity": N_("base quantity"), "worked": N_("film worked"), "way": N_("way"),
    "blocked": N_("blocked"), "damaged": N_("damaged"),
    "week": N_("week of"), "station": N_("extruder or centre"),
    "units": N_("units"), "minute": N_("minute"), "hour": N_("hour"),
}
# fmt: on
"""The English word for each name that the code has for a column, limit, table or unit."""
SPLITS = {"in-order": N_("Top rows go to stock first"), "proportional": N_("Share in proportion")}
"""The words for each way to share outlets that cannot take it all."""
_CHOICE_TITLES = {"run": N_("Shorter run (min)"), "split": N_("If the outlets cannot take it all")}
TABLE_HELP = {
    "products": N_("Your products, with their stock at the start and the room for them."),
    "orders": N_("What is due on a date, and what the outlets can sell that day."),
    "extruders": N_("Your extruders. Each can make several products of one film side by side."),
    "calendar": N_(
        "Each extruder's minutes on each date. These dates are the days of the schedule."
    ),
    "film_changes": N_(
        "The minutes that a change of film adds to a changeover. A change that is not "
        "listed adds none."
    ),
    "batches": N_("Optional: batches whose rates you have measured, with one row for each lane."),
    "fixed_runs": N_(
        "Locked runs come first in their day, and keep these minutes. Lock a run on the Runs tab."
    ),
    "arrivals": N_(
        "Film that is being made into bags, and the day on which they enter the stock. "
        "With a work centre, it is film that waits there. Closing a day fills this in."
    ),
    "centres": N_(
        "Printing, sealing and the like: the minutes of all its machines together, on each day. "
        "A row with a date holds for that day alone."
    ),
    "steps": N_(
        "The centres that each product goes through, in that order, with the rate of one machine."
    ),
}
"""What each of a plant's tables is for, in the order in which a planner fills them."""
HELP = {
    "in_batch": N_("Only ticked products run."),
    "code": N_("The product's code in your ERP. Orders and stock reports may use it for the name."),
    "rate": N_("What one lane makes."),
    "lanes": N_("How many lanes make this product."),
    "demand": N_("Open orders. Empty counts as 0."),
    "outlet_limit": N_("The most of this product that the outlets can take. Empty is no limit."),
    "stock_limit": N_("The most of this product that the factory can store. Empty is no limit."),
    "outlet_total": N_("What the outlets can take, over all products."),
    "stock_total": N_("What the factory can store, over all products."),
    "film": N_("Resin, colour and gauge together. Only products of one film share a tube."),
    "width": N_("The width of its lane, lying flat."),
    "grammage": N_(
        "The weight of the flat tube, both walls. Enter it for one product of each film."
    ),
    "max_width": N_("The width of the tube, lying flat."),
    "trim": N_("The width that goes to scrap."),
    "throughput": N_("The most resin that the extruder melts in an hour."),
    "speed": N_(
        "The fastest that the extruder pulls the film. To use it, enter each film's grammage."
    ),
    "films": N_("The films that it can run, with | between them. Empty is all."),
    "changeover": N_(
        "The minutes that the extruder needs before each run. A change of film adds to them."
    ),
    "opening_film": N_("The film that is on it at the start."),
    "opening_batch": N_("The batch that is on it at the start. Closing a day fills it in."),
    "opening_changeover": N_("What is left of the changeover to the opening batch."),
    "opening_min_run": N_("The minutes that the opening batch must still run, before any other."),
    "opening_lot": N_("The minutes that the opening batch must still run for its least lots."),
    "widening": N_("The minutes that a changeover takes longer for each 100 mm more of tube."),
    "narrowing": N_("The minutes that a changeover takes longer for each 100 mm less of tube."),
    "changeover_scrap": N_("The scrap that the extruder makes while it is changed over."),
    "min_lot": N_("The least film of this product that one run may make."),
    "roll_weight": N_("The film on one roll. The run sheets count rolls by it."),
    "setup": N_(
        "The minutes that the centre needs for this product, on each day that it works it."
    ),
    "machines": N_("How many machines share these minutes."),
    "from_film": N_("* is any film."),
    "to_film": N_("* is any film."),
    "piece_weight": N_(
        "The weight of one bag. With it, you can give amounts in pieces or thousands."
    ),
    "lead_days": N_("Working days from the extruder to the stock: printing, cutting and sealing."),
    "waste": N_("The share of the film that is lost after the extruder."),
    "min_stock": N_("What should be in stock on the last day. Orders may use it."),
    "amount": N_("Good bags, after waste. At a work centre it is film, before waste."),
    "priority": N_("How much it counts if this order is late. Empty is 1, and rush is 10."),
    "tolerance": N_("An order that lacks no more than this share counts as complete."),
    "tolerance_base": N_(
        "The amount first ordered, if part of it has been delivered. Closing a day fills it in."
    ),
    "start": N_(
        "The time of day at which this shift begins, like 06:00. After midnight, write 03:00+1."
    ),
    "max_time": N_("The minutes for which the extruder is available."),
}
"""The explanation of a column or a limit, for tooltips and the template's notes."""


def label(name: str) -> str:
    """Returns the planner's word for a name in the current language, or else the name itself."""
    if name.startswith("units/"):
        return name.replace("units", _(LABELS["units"]))
    return _(LABELS[name]) if name in LABELS else name


def heading(name: str, unit: str | None = None) -> str:
    """Returns a label as a title, with its unit if it has one: "Outlet limit (kg)"."""
    word = label(name)
    title = word[:1].upper() + word[1:]
    return f"{title} ({label(unit)})" if unit else title


def setting_title(name: str, unit: str) -> str:
    """Returns the title of a limit, a choice or an extruder's figure. Amounts are in `unit`."""
    if name in LIMITS:
        return heading(name, limit_unit(name, unit))
    if name in FIGURE_UNITS:
        return _("Extruder: {figure}", figure=figure_title(name))
    return _(_CHOICE_TITLES[name]) if name in _CHOICE_TITLES else heading(name)


def figure_title(name: str) -> str:
    """Returns the title of one of an extruder's figures, with its unit."""
    return _("Most lanes") if name == "lanes" else heading(name, FIGURE_UNITS[name])


def limit_unit(name: str, unit: str) -> str:
    """Returns the unit of the named limit, in a plan whose amounts are in `unit`."""
    return {"max_time": "min", "tolerance": "%"}.get(name, unit)
