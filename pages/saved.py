"""Saved plans and earlier drafts."""

from mbptm.ui.frame import saving
from mbptm.ui.frame.autosave import shelf
from mbptm.ui.frame.navigation import start_page
from mbptm.ui.frame.work import batch_work, plant_work
from mbptm.ui.saved import lists
from mbptm.words.catalogue import _

start_page(_("Saved plans"))
with saving.reported(_("The saved plans cannot be shown. You can still plan.")):
    plans = shelf().plans()
    lists.deleted_list(plans)
    lists.plan_list(plans)
    lists.draft_list(batch_work())
    lists.draft_list(plant_work())
