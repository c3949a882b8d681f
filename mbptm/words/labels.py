"""The planner's word for each column, limit, table and unit."""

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
    "input": N_("input"),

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
    "widths": N_("lane widths (mm)"),
    "units": N_("units"), "minute": N_("minute"), "hour": N_("hour"),
}
# fmt: on
HELP = {
    "in_batch": N_("Only ticked products run."),
    "rate": N_("What one lane makes."),
    "lanes": N_("How many lanes make this product."),
    "demand": N_("Open orders. Empty counts as 0."),
    "outlet_limit": N_("The most of this product that the outlets can take. Empty is no limit."),
    "stock_limit": N_("The most of this product that the factory can store. Empty is no limit."),
    "outlet_total": N_("What the outlets can take, over all products."),
    "stock_total": N_("What the factory can store, over all products."),
    "film": N_("Resin, colour and gauge together. Only products of one film share a tube."),
    "width": N_("Of its lane, lying flat."),
    "grammage": N_("Of the flat tube, both walls. One row of each film is enough."),
    "max_width": N_("Lying flat."),
    "trim": N_("The width that goes to scrap."),
    "throughput": N_("The most that it melts."),
    "speed": N_("The most that it hauls off. It needs each film's grammage."),
    "films": N_("The films that it can run, with | between them. Empty is all."),
    "changeover": N_("Before each run, apart from any change of film."),
    "opening_film": N_("The film that is on it at the start."),
    "opening_batch": N_("The listed batch that is on it at the start."),
    "from_film": N_("* is any film."),
    "to_film": N_("* is any film."),
    "max_time": N_("The minutes for which the extruder is available."),
}


def label(name: str) -> str:
    return _(LABELS[name]) if name in LABELS else name


def heading(name: str, unit: str | None = None) -> str:
    """A label as a title: "Outlet limit (kg)"."""
    return label(name).capitalize() + (f" ({label(unit)})" if unit else "")
