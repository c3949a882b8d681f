"""The answer to a customer who asks for a date, in words.

A day that a search found is never called the earliest possible, and only a proof says No.
"""

import pandas as pd

from mbptm.schedule.revising.promising.enquiry import Offer, Promise
from mbptm.schedule.revising.promising.order import NewOrder
from mbptm.schedule.revising.promising.proofs import Reason
from mbptm.schedule.revising.promising.steps import Step, Task
from mbptm.schedule.search.running import BackgroundSearch
from mbptm.words.amounts import day, number
from mbptm.words.catalogue import N_, _

_STEPS = {
    Task.LATER_ORDERS: N_("Step {number}: planning your own orders up to {day}."),
    Task.GENTLY: N_("Step {number}: trying it behind the other orders, up to {day}."),
    Task.RUSHED: N_("Step {number}: trying it as a rush order, up to {day}."),
}


def step_under_way(step: Step, search: BackgroundSearch) -> str:
    """Returns what the enquiry is doing, and what holds its search up if anything does."""
    doing = _(_STEPS[step.task], number=step.number, day=day(step.last_day))
    if search.waiting:
        hold_up = _("Waiting for other searches on this computer to end.")
    elif search.progress and search.progress.is_compiling:
        hold_up = _("Preparing the search. This happens once, and takes about a minute.")
    else:
        return doing
    return f"{doing} {hold_up}"


def verdict(answer: Promise, order: NewOrder) -> str:
    """Returns whether the date can be kept: yes, no, or not known. It has no text of the user's."""
    wanted = day(order.wanted)
    if answer.gently and answer.gently.day <= order.wanted:
        return _("Yes. It can be ready by {day}.", day=wanted)
    if answer.meets(order.wanted):
        return _("Yes, as a rush order. It can then be ready by {day}.", day=wanted)
    if answer.proof:
        return _("No. It cannot be ready by {day}.", day=wanted)
    return _(
        "Not known. A short search found no way to have it ready by {day}, but there may be one.",
        day=wanted,
    )


def why_not(answer: Promise) -> str:
    """Returns the proof of a No, which may name a product, or nothing if there is none."""
    if not answer.proof:
        return ""
    reason, product = answer.proof
    if reason is Reason.SEARCHED:
        return _("The search has proven that it is late even ahead of all other orders.")
    if reason is Reason.NO_EXTRUDER:
        return _(
            "No extruder can make {product}, and its stock and arrivals are too little by then.",
            product=product,
        )
    if answer.not_before:
        return _(
            "Even if the extruders made nothing else, there is not enough {product} before {day}.",
            product=product,
            day=day(answer.not_before),
        )
    return _(
        "Even if the extruders made nothing else, there is not enough {product} by {day}, "
        "the last day that can be planned.",
        product=product,
        day=day(answer.last_day),
    )


def day_found(offer: Offer, order: NewOrder) -> str:
    """Returns the day on which all of the order is ready in this offer."""
    if offer.day <= order.wanted:
        return _("All of it is ready on {day}.", day=day(offer.day))
    return _("The earliest day that was found is {day}.", day=day(offer.day))


def not_found(answer: Promise, order: NewOrder) -> str:
    """Returns which way of taking the order was wanted and has no offer, or nothing."""
    last_day = day(answer.last_day)
    if not answer.gently and not answer.rushed:
        return _("No day was found up to {day}, the last that can be planned.", day=last_day)
    if not answer.gently:
        return _("Behind the other orders, no day was found up to {day}.", day=last_day)
    if not answer.rushed and answer.gently.day > order.wanted:
        return _("No earlier day was found for it as a rush order.")
    return ""


def line_table(offer: Offer, order: NewOrder) -> pd.DataFrame:
    """Returns a row for each line of the order, with the day on which its goods are ready."""
    return pd.DataFrame(order.lines, columns=["product", "amount"]).assign(ready=offer.days)


def terms(offer: Offer, order: NewOrder, present_end: pd.Timestamp) -> str:
    """Returns what adding the order enters that the planner has not typed.

    `present_end` is the last day of the calendar as it is now.
    """
    tables = offer.schedule.plant.tables
    entered = tables["orders"].iloc[-1]
    last_day = tables["calendar"]["date"].max()
    sentences = []
    if entered["date"] < offer.day:
        in_parts = _(
            "The stores cannot hold all of it, so it leaves in parts from {day} on. It is added as "
            "due on that day, and counts as late.",
            day=day(entered["date"]),
        )
        sentences.append(in_parts)
    elif entered["date"] != order.wanted:
        sentences.append(_("It is added as due on {day}.", day=day(entered["date"])))
    if entered.get("priority", 1) != 1:
        sentences.append(_("It gets the priority {number}.", number=number(entered["priority"])))
    if last_day > present_end:
        sentences.append(
            _("The calendar is lengthened to {day}, with your usual hours.", day=day(last_day))
        )
    return " ".join(sentences)
