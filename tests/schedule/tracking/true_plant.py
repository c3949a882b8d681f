"""A plant as it really is, with an ERP that invoices late. It uses nothing of mbptm."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

FIRST_DAY = date(2027, 1, 4)
ZERO = Decimal(0)
CRUMB = 0.001
"""Film of less than a gram does not count as waiting."""


def working_day(day, later):
    for _ in range(later):
        day += timedelta(days=3 if day.weekday() == 4 else 1)
    return day


@dataclass
class Product:
    code: str
    name: str
    film: str
    lead_days: int
    waste: int
    stock: Decimal
    route: tuple = ()
    """The centres that it goes through."""


@dataclass(eq=False)
class Line:
    order: str
    product: Product
    dates: list
    """Every due date that it has had. The last one holds."""
    ordered: Decimal
    uninvoiced: list = field(default_factory=list)
    """The day and the amount of each shipment that the ERP still lists as open."""
    invoiced: Decimal = ZERO
    is_cancelled: bool = False
    is_changed: bool = True
    """Whether sales have touched it since the last export."""

    @property
    def listed(self):
        return self.ordered - self.invoiced

    @property
    def open(self):
        return ZERO if self.is_cancelled else self.listed - sum(kg for _, kg in self.uninvoiced)


class TruePlant:
    def __init__(self, random, *, has_centres):
        self.random = random
        self.day = FIRST_DAY
        self.products = [
            Product("1001", "Bag", "white", 0, 0, Decimal(300)),
            Product("1002", "Big bag", "white", 0, 2, ZERO),
            Product("1003", "Printed bag", "white", 2, 5, Decimal(120)),
            Product("1004", "Liner", "black", 1, 0, Decimal(50)),
            Product("1005", "Sack", "black", 0, 0, Decimal(900)),
        ]
        if has_centres:
            self.products[2].route = "Printing", "Sealing"
            self.products[3].route = ("Sealing",)
        self.waiting = Counter()  # Film by its product's code, its centre and the day it is there.
        self.lines = []
        self.film = []  # The product, the day on which it is ready, and the goods that it becomes.
        for _ in range(14):
            self.take_order()

    def named(self, name):
        [product] = [product for product in self.products if product.name == name]
        return product

    def line(self, order, code, due):
        [line] = [
            line
            for line in self.lines
            if (line.order, line.product.code) == (order, code) and due in line.dates
        ]
        return line

    def take_order(self, like=None):
        """A new order, or a further line of the same product in the order of `like`."""
        due = self.new_date(like)
        product = like.product if like else self.random.choice(self.products)
        order = like.order if like else str(500 + len(self.lines))
        self.lines.append(Line(order, product, [due], Decimal(self.random.randrange(60, 700))))

    def new_date(self, like):
        """A date that no line of that order has had."""
        taken = {
            day for line in self.lines if like and line.order == like.order for day in line.dates
        }
        days = [working_day(self.day, later) for later in range(1, 6 + len(taken))]
        return self.random.choice([day for day in days if day not in taken])

    def extrude(self, product, kg):
        if product.route:
            self.waiting[product.code, product.route[0], working_day(self.day, 1)] += kg
        else:
            goods = kg * (100 - product.waste) / 100
            self.film.append((product, working_day(self.day, product.lead_days), goods))

    def work(self, centre, product, kg):
        """Works as much of that as waits at the centre, and returns it."""
        worked = ZERO
        for code, place, day in sorted(self.waiting):
            if (code, place) == (product.code, centre) and day <= self.day:
                taken = min(kg - worked, self.waiting[code, place, day])
                self.waiting[code, place, day] -= taken
                worked += taken
        if later := product.route[product.route.index(centre) + 1 :]:
            self.waiting[product.code, later[0], working_day(self.day, 1)] += worked
        else:
            product.stock += worked * (100 - product.waste) / 100
        return worked

    def finish_film(self):
        for product, ready, goods in self.film:
            if ready <= self.day:
                product.stock += goods
        self.film = [film for film in self.film if film[1] > self.day]

    def ship(self, line, kg):
        """Ships as much of that as is open and there, and returns it."""
        kg = min(kg, line.open, line.product.stock)
        line.product.stock -= kg
        if kg:
            line.uninvoiced.append((self.day, kg))
        return kg

    def night(self):
        """The office's work between two days. Returns what was invoiced, by line."""
        chance = self.random.random
        self.day = working_day(self.day, 1)
        invoiced = {}
        for line in self.lines:
            is_cancelling = line.open and not line.is_changed and chance() < 0.04
            if line.uninvoiced and (is_cancelling or chance() < 0.35):
                count = len(line.uninvoiced) if is_cancelling else 1
                invoiced[line] = sum(kg for _, kg in line.uninvoiced[:count])
                line.invoiced += invoiced[line]
                del line.uninvoiced[:count]
            if is_cancelling:
                line.is_cancelled = True
            elif line.open and not line.is_changed and chance() < 0.1:
                line.dates.append(self.new_date(line))
                line.is_changed = True
        for _ in range(self.random.randrange(1, 4)):
            self.take_order()
        if chance() < 0.5:
            self.take_order(like=self.random.choice(self.lines[-12:]))
        if chance() < 0.3:
            spoilt = self.random.choice(self.products)
            spoilt.stock -= min(spoilt.stock, self.random.randrange(1, 40))
        return invoiced

    def rename(self):
        product = self.random.choice(self.products)
        product.name = f"{product.name.split(' v')[0]} v{self.day:%m%d}"

    def products_file(self):
        rows = [f"{product.code},{product.name},{product.film},400" for product in self.products]
        return ["code,product,film,width (mm)", *rows]

    def orders_file(self):
        rows = []
        for line in self.lines:
            line.is_changed = False
            status = "Cancelled" if line.is_cancelled else "Open"
            if line.listed:
                rows.append(
                    f"{line.order},{line.product.code},{line.dates[-1]},{line.listed},{status}"
                )
        self.random.shuffle(rows)
        return ["order,code,date,demand (kg),status", *rows]

    def stock_file(self):
        return ["code,stock (kg)", *(f"{each.code},{each.stock}" for each in self.products)]

    def state(self):
        in_progress = {}
        for product, ready, goods in self.film:
            in_progress[product.name, ready] = in_progress.get((product.name, ready), 0) + goods
        names = {product.code: product.name for product in self.products}
        waiting = Counter()
        for (code, centre, _day), kg in self.waiting.items():
            waiting[names[code], centre] += float(kg)
        return {
            "waiting": {key: kg for key, kg in waiting.items() if kg > CRUMB},
            "orders": {
                (line.order, line.product.name, line.dates[-1]): float(line.open)
                for line in self.lines
                if line.open
            },
            "stock": {product.name: float(product.stock) for product in self.products},
            "film": {key: float(goods) for key, goods in in_progress.items() if goods},
        }
