"""A planner and a floor that share one file of saved plans."""

from datetime import datetime
from decimal import Decimal
from uuid import uuid4

from mbptm import close_day, solve_schedule
from mbptm.files.plants import PLANT
from mbptm.planning.draft import draft_of
from mbptm.planning.floor import reporting
from mbptm.planning.floor.news import news_of, with_new_reports
from mbptm.planning.floor.publishing import publish, to_publish
from mbptm.planning.plant.scheduled import schedule_in, with_schedule
from mbptm.planning.saving import save_version
from mbptm.schedule.publication.board import Board
from mbptm.schedule.record.entries import Station
from mbptm.store.database import Database
from mbptm.store.floor import Floor
from mbptm.store.shelf import Shelf
from tests.planning.mornings import DAYS, bags

EXTRUDER = Station("E")


def at(time):
    """A time of the week from Monday 4 January, like "4 14:20"."""
    return datetime.strptime(f"2027-01-{time}", "%Y-%m-%d %H:%M")


def busy_week(**columns):
    """It must make 480 kg, from 06:00 to 14:00, for each day's order."""
    orders = [(str(number), day, 480) for number, day in enumerate(DAYS, 1)]
    return bags(orders, minutes=480, **columns).replace(carry_over=True)


class Works:
    def __init__(self, path, plant=None):
        database = Database(path, patience=30)
        self.shelf, self.floor = Shelf(database), Floor(database)
        schedule = solve_schedule(plant or busy_week())
        fields = {"aim": "on-time", "carry_over": schedule.plant.carry_over, "title": "Works"}
        self.draft = with_schedule(draft_of(PLANT, schedule.plant, **fields), schedule)
        self.publish("4 05:00")

    @property
    def schedule(self):
        return schedule_in(self.draft)

    def news(self, time="4 09:00"):
        return news_of(self.floor, self.draft, at(time))

    def publish(self, time):
        publication = to_publish(self.draft, self.floor.published(), at(time))
        self.draft = publish(self.shelf, self.draft, publication)
        return publication

    def heard(self):
        self.draft = with_new_reports(self.floor, self.draft)
        return self.schedule

    def step(self, step=close_day, *arguments, **options):
        """Takes a step as the page does: with the floor's reports, and saved."""
        after = step(self.heard(), *arguments, **options)
        self.draft = save_version(self.shelf, with_schedule(self.draft, after), "")
        return after

    def board(self, time, station=EXTRUDER):
        published = self.floor.published()
        reports = self.floor.reports_at(published.plan, station)
        return Board(published.publication, station, reports, at(time))

    def send(self, *reports):
        self.floor.report(self.floor.published().plan, reports)
        return reports[0]

    def output(self, time, film, scrap=None, *, task=None, station=EXTRUDER, form=None):
        """Reports for the task under way, or else for the last one of that day."""
        board = self.board(time, station)
        is_over = not board.current or board.current.day > board.today
        task = task or (board.earlier[0] if is_over else board.current)
        output = reporting.Output(*(x if x is None else Decimal(x) for x in (film, scrap)))
        outputs = {task.items[0]: output}
        return self.send(*reporting.output_reports(board, task, outputs, form or uuid4().hex))

    def stop(self, time, reason="Breakdown"):
        return self.send(reporting.stop_report(self.board(time), time[-5:], reason, uuid4().hex))

    def restart(self, time):
        board = self.board(time)
        return self.send(reporting.restart_report(board, board.stop, time[-5:], uuid4().hex))

    def take_back(self, time, slip):
        return self.send(reporting.taking_back(self.board(time), slip))

    def made(self):
        """The film that stands in the record, by day of the month and source."""
        rows = self.schedule.record.query("stands and entry == 'made'")
        return rows.groupby([rows["date"].dt.day, "source"])["amount"].sum().to_dict()
