"""What all the policies of a replay share: the orders over time, the opening stock and supply."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pickstats.engine.carts import Batching
from pickstats.engine.waves import Waves, span_of, usual_rule, waves_of
from pickstats.errors import InputError, check_number, check_whole
from pickstats.feedback import counted, notify
from pickstats.files.warehouse import Warehouse
from pickstats.replaying.clock import Clock
from pickstats.replaying.opening import (
    Codes,
    Site,
    deliveries_of,
    opening_store,
    slots_outwards,
    supply_of,
)
from pickstats.replaying.planner import SAFETY, Supply
from pickstats.replaying.store import DAY
from pickstats.replaying.tours import LINE

MOST_DAYS = 20_000
_LONG_GAP, _DRY_SPELL = 60, 14  # days with no order, and with no receipt


class Scene:
    """Checks the tables against each other. `orders` is the engine's table of them."""

    def __init__(
        self,
        warehouse: Warehouse,
        orders: pd.DataFrame,
        site: Site,
        options: Mapping[str, Any],
    ) -> None:
        work, receipts = warehouse.workload(False), warehouse.receipts
        _check(warehouse, work.lines, work.places)
        self.names, self.work = warehouse.order_names, work
        self.batches = warehouse.orders.batches  # the header of the real carts, if any
        self.layout, self.orders, self.lists = warehouse.layout, orders, work.lists
        self.clock = clock = Clock.of(orders["date"].min(), options["shift"], options["days_off"])
        self.arrival = clock.arrivals(orders["date"])
        self.days = _span(self.arrival, warehouse.orders.name, clock)
        self.seed = check_whole("seed", options["seed"], 0, 2**63 - 1)
        self.shelf_life = warehouse.shelf_life or 0
        self.due_within = check_number("due_within", options["due_within"], 0, 1e6)
        self.due = self._due(self.due_within)
        self.priority = np.array(orders.get("priority", np.zeros(len(orders))), float)

        tables = [work.places, work.lines, *([receipts.frame] if receipts else [])]
        first, *others = (table["sku"].cat.categories for table in tables)
        named = work.lines["lot"].dropna().astype(str) if "lot" in work.lines else []
        codes = Codes(
            first.append(others).unique(), pd.Index(pd.unique(np.asarray(named))).drop("", "ignore")
        )
        self.products, self.lines = codes.products, codes.numbered(work.lines, LINE)
        self.lines["demand"] = work.lists.demand
        slots, self.slot_order, self.round_trips = slots_outwards(self.layout, site)
        slot = np.argsort(self.slot_order)[site.slot_of_row]
        self.opening = opening_store(work, self.lines, slot, slots, codes, clock, self.shelf_life)
        if warehouse.products and "slot_capacity" in (sizes := warehouse.products.frame):
            held = sizes["slot_capacity"].where(sizes["slot_capacity"] > 0)
            by_code = held.set_axis(sizes["sku"].astype(str)).reindex(codes.products)
            self.opening.products["capacity"] = by_code.fillna(np.inf)
        self.supply: Supply | None = None
        if receipts:
            _check_codes(
                receipts.frame["sku"], work.places["sku"], work.lines["sku"], receipts.name
            )
            self._expect(deliveries_of(receipts.frame, self.opening, codes, clock), receipts.name)
        elif options["reorder"]:
            self._reorder(options["lead_time"], options["cover"])
        self._date_opening()

    @property
    def refilled(self) -> bool:
        """Whether any stock comes in."""
        return self.supply is not None or len(self.opening.deliveries) > 0

    @property
    def perishes(self) -> bool:
        """Whether any stock has an expiry date."""
        goods = self.opening.holdings, self.opening.deliveries
        return any(np.isfinite(rows["expires"]).any() for rows in goods)

    def waves(self, batching: Batching) -> tuple[Waves, np.ndarray]:
        """Return the waves, and when each closes: as its span ends, or with its last order."""
        if batching.method == "given":  # A batch is ready once its last order is in.
            waves = waves_of("given", self.orders.assign(wave=self.orders["batch"]))
        else:
            waves = waves_of(batching.wave, self.orders)
        closes = np.full(len(waves.names), -np.inf)
        np.maximum.at(closes, waves.number, self.arrival)
        span = span_of(usual_rule(batching.wave, self.orders))
        if span is None or batching.method == "given":
            return waves, closes
        length, timed = span.total_seconds(), (self.clock.seconds(self.orders["date"]) % DAY).any()
        start = closes // DAY * DAY if length <= DAY else 0
        ends = start + ((closes - start) // length + 1) * length
        if not timed:  # All of a day's orders are in as its work starts.
            return waves, np.maximum(closes, (np.ceil(ends / DAY) - 1) * DAY + self.clock.opens)
        return waves, np.minimum(ends, start + DAY) if length <= DAY else ends

    def _due(self, hours: float) -> np.ndarray:
        due = np.full(len(self.orders), np.nan)
        if "due" in self.orders:
            due = self.clock.seconds(self.orders["due"])
        if missing := np.count_nonzero(np.isnan(due)):
            which = "Orders have" if missing == len(due) else f"Of the orders, {missing:,} have"
            notify(
                f"{which} no due date, and count as late {hours:g} hours after they come in. "
                "--due-within changes that."
            )
        if early := np.count_nonzero(due < self.arrival):
            notify(
                f"Of the orders, {early:,} are due before they come in, so they are always late."
            )
        return np.where(np.isnan(due), self.clock.later(self.arrival, 3600 * hours), due)

    def _expect(self, deliveries: np.ndarray, name: str) -> None:
        if before := int((deliveries["received"] < 0).sum()):
            notify(
                f"{name} has {counted(before, 'receipt')} from before the first order's day. They "
                "arrive on that day; leave them out if the stock table counts them already."
            )
        if after := int((deliveries["time"] >= self.days * DAY).sum()):
            notify(
                f"{name} has {counted(after, 'receipt')} from after the last order's day. They "
                "arrive only if orders are still being picked then."
            )
        last = int(deliveries["time"].max(initial=0) // DAY)
        if (bare := self.days - 1 - last) > max(_DRY_SPELL, self.days / 5):
            notify(
                f"{name} has no receipt for the last {bare:,} days of orders, so stock only runs "
                "down then. Check that it covers the same dates."
            )
        keeps = supply_of(self.opening, 1, 1).shelf_life[deliveries["product"]]
        if (undated := np.isinf(deliveries["expires"]) & np.isfinite(keeps)).any():
            deliveries["expires"][undated] = (np.floor(deliveries["received"]) + keeps)[undated]
            notify(
                f"{name} has no expiry date for {counted(undated.sum(), 'receipt')} of products "
                "whose stock expires. Each keeps as long as the product's longest-lived opening "
                "stock. Give the column expires to change that."
            )
        self.opening = self.opening._replace(deliveries=deliveries)
        self.opening.state["ordered"] = len(deliveries)

    def _date_opening(self) -> None:
        """Say where opening stock with no dates stands beside the deliveries, which have them."""
        stock = self.lists.stock
        if not len(stock.storage_time):
            first, since = self.opening.deliveries["received"].min(initial=1), "the first day"
            if first <= 0:
                self.opening.holdings["received"] = first - 1
                since = "the day before the first receipt"
            notify(
                f"The stock has no received dates, so its age counts from {since}."
                + " It is all equally old, and older than any delivery." * self.refilled
            )
        if not len(stock.time_to_expiry) and self.perishes:
            notify(
                "The stock has no expiry dates, though the receipts do. It is never written off, "
                "and fefo takes it last."
            )

    def _reorder(self, lead_time: int, cover: float) -> None:
        lead_time = check_whole("lead_time", lead_time, 1, MOST_DAYS)
        self.supply = supply_of(self.opening, lead_time, check_number("cover", cover, 1, MOST_DAYS))
        keeps = np.isfinite(self.supply.shelf_life).any()
        notify(
            "With no receipts, products are reordered each evening, from the demand so far. The "
            "reorder point is the opening stock less one average location, and at least the lead "
            f"time's demand plus {SAFETY} standard deviations. A delivery takes "
            f"{counted(lead_time, 'day')}, and brings what one opening location held, but at least "
            f"the demand of {cover:g} day{'s' * (cover > 1)}. "
            + "It keeps as long as the product's longest-lived opening stock. " * int(keeps)
            + "--lead-time and --cover change this, and --receipts replaces it."
        )


def _check(warehouse: Warehouse, lines: pd.DataFrame, places: pd.DataFrame) -> None:
    name = warehouse.orders.name
    if "date" not in lines:
        raise InputError(
            f"{name} has no dates, and replay needs to know when each order comes in. Name the "
            "column with --columns date=HEADER, or use compare --deplete."
        )
    if (empty := lines["date"].isna()).any():
        raise InputError(f"{name}, row {lines['row'][empty].min()}: there is no date. Fill it in.")
    if warehouse.stock and (unknown := np.isinf(places["quantity"])).any():
        raise InputError(
            f"{warehouse.stock.name}, row {places['row'][unknown].min()}: there is no quantity, "
            "and stock cannot run down without one. Fill it in, or name the column with "
            "--columns quantity=HEADER."
        )


def _check_codes(received: pd.Series, stocked: pd.Series, ordered: pd.Series, name: str) -> None:
    strangers = received[~received.isin(stocked.cat.categories)]
    if len(strangers):
        strangers = strangers[~strangers.isin(ordered.unique())]
    if len(strangers):
        notify(
            f"{name} has {counted(len(strangers), 'receipt')} of products that are neither in "
            f"stock nor ordered, such as {strangers.iloc[0]!r}. They take slots and never leave. "
            "Check that the codes match."
        )


def _span(arrival: np.ndarray, name: str, clock: Clock) -> int:
    """Return the days from the first order to the last."""
    days = np.unique(arrival // DAY)
    gap = int(np.diff(days, prepend=0).argmax())
    if gap and (days[gap] - days[gap - 1] > _LONG_GAP or days[-1] >= MOST_DAYS):
        before, after = clock.dates(days[gap - 1 : gap + 1] * DAY).astype("datetime64[D]")
        found = f"{name} has no order between {before} and {after}."
        if days[-1] >= MOST_DAYS:
            raise InputError(f"{found} A replay spans at most {MOST_DAYS:,} days. Check the dates.")
        notify(f"{found} Stock ages meanwhile, and those days count in the means. Check the dates.")
    return int(days[-1]) + 1
