"""Policies in the words of the floor. Each phrase follows "they", and serves as an order too."""

from collections.abc import Mapping

_SELECTIONS = {
    "given": "pick from the locations on the order lines",
    "benchmark": "weigh all criteria equally in choosing a location",
    "fifo": "take the oldest stock first",
    "fefo": "take the stock that expires first",
    "nearest": "take each product from the location nearest the depot",
    "quantity-adjustment": "take each product from a location that holds enough",
    "access-unit": "take full boxes first",
    "fewest-aisles": "choose locations in as few aisles as possible",
    "partial-units": "empty part-used locations first",
    "lowest": "take each product from the lowest level",
    "custom": "choose locations by your weights",
    "search": "choose the locations that make a short tour",
    "optimal": "choose the locations that make the shortest tour",
}
_ROUTINGS = {
    "s-shape": "walk right through each aisle that has a pick",
    "s-shape-full": "walk right through each aisle that has a pick, the last one too",
    "return": "go in and out of each aisle at the same end",
    "midpoint": "pick each half of an aisle from its own end",
    "midpoint-outer": "pick each half of an inner aisle from its own end",
    "largest-gap": "turn back in each aisle at its largest gap between picks",
    "composite": "choose in each aisle whether to turn back or walk through",
    "combined": "plan for each aisle whether to turn back or walk through",
    "left-to-right": "pick aisle by aisle, from left to right",
    "as-listed": "pick lines in the order that they are listed",
    "by-code": "pick in the order of the bin codes",
    "nearest-neighbour": "always go to the nearest pick next",
    "dmytrow-dudek": "walk by the rule of Dmytrów and Dudek",
    "search": "walk a route found by search",
    "optimal": "walk the shortest route",
}
_BATCHINGS = {
    "single": "pick one order a tour",
    "given": "pick in the batches of the order file",
    "fifo": "fill {carts} in order of arrival",
    "seed": "fill {carts} by adding the nearest orders to a first one",
    "savings": "fill {carts} by joining the orders that save most together",
    "search": "fill {carts} with the orders that go best together",
    "optimal": "fill {carts} with the best possible choice of orders",
}
_STORAGES = {
    "random": "store products at random",
    "within-aisle": "store the busiest products in the nearest aisles",
    "across-aisle": "store the busiest products at the front of every aisle",
    "diagonal": "store the busiest products nearest the depot",
    "perimeter": "store the busiest products around the edge",
}
_WAVES = {"day": "a wave a day", "all": "all in one wave", "given": "in the given waves"}
# The order in which a manager would take the decisions, and the columns that name each.
DECISIONS = {
    "storage": ("storage",),
    "batching": ("batching", "capacity", "wave_rule"),
    "selection": ("selection", "weights"),
    "routing": ("routing",),
}


def actions(levels: Mapping[str, object], others: Mapping[str, object] | None = None) -> str:
    """Say what a policy does; if `others` are given, only where it differs from them."""
    grouped = {column for columns in DECISIONS.values() for column in columns}
    decisions = DECISIONS | {name: (name,) for name in levels if name not in grouped}
    if others and all(levels.get(name) == others.get(name) for name in ("capacity", "wave_rule")):
        levels = {**levels, "capacity": "", "wave_rule": ""}
        others = {**others, "capacity": "", "wave_rule": ""}
    phrases = []
    for decision, columns in decisions.items():
        if decision in levels and (
            others is None or any(levels.get(column) != others.get(column) for column in columns)
        ):
            phrases.append(_phrase(decision, {name: str(text) for name, text in levels.items()}))
    *first, last = phrases or ["keep to this policy"]
    return f"{', '.join(first)}{',' * (len(first) > 1)} and {last}" if first else last


def cart(capacity: str) -> str:
    """Write ``orders=8,weight=120`` as people say it."""
    parts = []
    for name, _, limit in (part.partition("=") for part in capacity.split(",")):
        noun = name.removesuffix("s") if limit == "1" else name
        parts.append(f"a {name} of {limit}" if name in ("weight", "volume") else f"{limit} {noun}")
    return " and ".join(parts)


def _phrase(decision: str, levels: Mapping[str, str]) -> str:
    level = levels[decision]
    if decision == "batching":
        carts = f"carts of up to {cart(levels['capacity'])}" if levels.get("capacity") else "carts"
        rule = levels.get("wave_rule")
        wave = rule and _WAVES.get(rule, f"in waves of {rule}{' orders' * rule.isdigit()}")
        return _BATCHINGS[level].format(carts=carts) + (f" ({wave})" if wave else "")
    name, _, method = level.partition(":")
    known = {"selection": _SELECTIONS, "routing": _ROUTINGS, "storage": _STORAGES}.get(decision, {})
    if name not in known:
        return f"use the {decision} {level}"
    details = ", ".join(filter(None, [method, levels.get("weights", "") * (name == "custom")]))
    return f"{known[name]} ({details})" if details else known[name]
