"""Saved plans and earlier drafts."""

from mbptm.ui import saved, saving
from mbptm.ui.autosave import shelf
from mbptm.ui.navigation import start_page
from mbptm.ui.state import batch_work, plant_work

start_page("Saved plans")
with saving.reported("The saved plans cannot be shown. You can still plan."):
    plans = shelf().plans()
    saved.deleted_list(plans)
    saved.plan_list(plans)
    saved.draft_list(batch_work())
    saved.draft_list(plant_work())
