"""How a week went, in words and as one table."""

import pandas as pd

from mbptm.schedule.actuals.drift import SlowExtruder, WastefulFilm
from mbptm.schedule.actuals.week import Actuals
from mbptm.words.amounts import Figure, amount, duration, number, percent
from mbptm.words.catalogue import _, ngettext
from mbptm.words.labels import label
from mbptm.words.record import reason_text


def figures(week: Actuals, unit: str) -> list[Figure]:
    """Returns the week's headline numbers. Each says how much of it is only assumed."""
    orders, output = week.orders, week.output
    on_time = _("{on_time:,} of {count:,}", on_time=orders["is_on_time"].sum(), count=len(orders))
    only_assumed = _("only assumed: {amount}", amount=number(int(orders["is_assumed"].sum())))
    reported, assumed = output["reported"].sum(), output["assumed"].sum()
    scrap = week.scrap["amount"].sum()
    share = _(
        "{share} of the reported film", share=percent(scrap / (reported + scrap) if scrap else 0)
    )
    return [
        Figure(_("Shipped in full and on time"), on_time, only_assumed),
        Figure(
            _("Good film"),
            amount(reported + assumed, unit),
            _("only assumed: {amount}", amount=amount(assumed, unit)),
        ),
        _against_the_plan(output, unit),
        Figure(_("Scrap"), amount(scrap, unit), share if scrap else _("none reported")),
        Figure(
            _("Stops"),
            duration(int(week.stops["minutes"].sum())),
            ngettext("{count} stop", "{count:,} stops", len(week.stops)),
        ),
    ]


def _against_the_plan(output: pd.DataFrame, unit: str) -> Figure:
    """Returns the output of the days that were published, as a share of that."""
    days = output.dropna(subset="published")
    published = days["published"].sum()
    title = _("Against the published plan")
    if not published:
        return Figure(title, "–", _("nothing was published"))
    made = days["reported"].sum() + days["assumed"].sum()
    against = _("{made} of {published}", made=amount(made, unit), published=amount(published, unit))
    return Figure(title, percent(round(made / published, 3)), against)


def outcomes(orders: pd.DataFrame) -> "pd.Series[str]":
    """Returns how each of `Actuals.orders` fared."""
    on_time, assumed, late = outcome_words()
    words = pd.Series(on_time, orders.index, dtype="str")
    return words.mask(orders["is_assumed"], assumed).mask(~orders["is_on_time"], late)


def outcome_words() -> list[str]:
    """Returns the words for a line that left on time, is taken to have, and has not."""
    return [_("On time"), _("On time, only assumed"), _("Late or short")]


def stop_reasons(stops: pd.DataFrame) -> "pd.Series[str]":
    """Returns the reason for each of `Actuals.stops`."""
    reasons = [reason_text(reason) or _("No reason given") for reason in stops["reason"]]
    return pd.Series(reasons, stops.index, dtype="str")


def whole_table(week: Actuals, unit: str) -> pd.DataFrame:
    """Returns all of the week in one table, with a row for each figure, to sum up elsewhere."""
    sources = {"reported": _("Reported"), "assumed": _("Assumed"), "published": _("Published")}
    output = week.output.melt(["date", "extruder"], list(sources), "source", "amount")
    output = output[output["amount"] > 0].rename(columns={"extruder": "station"})
    orders = week.orders
    parts = [
        orders.assign(
            entry=_("Order due"),
            note=outcomes(orders),
            source=orders["is_assumed"].map({True: _("Assumed"), False: ""}),
        ),
        output.assign(entry=_("Good film"), source=output["source"].map(sources)),
        week.scrap.assign(entry=_("Scrap"), source=_("Reported")),
    ]
    stops = week.stops.rename(columns={"extruder": "station", "minutes": "amount"})
    parts = [part.assign(unit=label(unit)) for part in parts]
    parts.append(
        stops.assign(
            entry=_("Stops"), note=stop_reasons(stops), source=_("Reported"), unit=label("minutes")
        )
    )
    texts = ["entry", "source", "station", "order", "customer", "product", "note", "unit"]
    table = pd.concat(parts, ignore_index=True)[["date", *texts, "amount", "shipped"]]
    types = dict.fromkeys(texts, "str") | {"amount": "float", "shipped": "float"}
    return table.fillna(dict.fromkeys(texts, "")).astype(types)


def slow_text(slow: SlowExtruder) -> str:
    """Returns a sentence on an extruder that makes less than its rate says."""
    return _(
        "{extruder} has made {share} of what its stated rate gives, on {days:,} days with reports.",
        extruder=slow.extruder,
        share=percent(slow.share),
        days=slow.days,
    )


def wasteful_text(wasteful: WastefulFilm) -> str:
    """Returns a sentence on a film with more scrap than is allowed for."""
    return _(
        '{percent}% of the film "{film}" was scrap, on {days:,} days with reports. Its waste is '
        "stated as {stated}% on average.",
        percent=number(wasteful.percent),
        film=wasteful.film,
        days=wasteful.days,
        stated=number(wasteful.stated),
    )
