"""Read cells that hold words: statuses, yes and no, priorities and units."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from pickstats.files.text.grid import Column
from pickstats.files.text.synonyms import plain, unaccented

UNKNOWN = "unknown"

_YES = r"(?i)^(-?1(\.0)?|true|t|yes|y|x|ja|j|wahr|tak|prawda|oui|vrai|s[ií]|✓|✔)$"
_NO = r"(?i)^(0+(\.0)?|false|f|no|n|nee|nein|falsch|nie|fałsz|non|faux)$"
# Under these headers, 0 and 1 are quantities.
_COUNTING = (
    "qty|quantit|menge|pikmg|bestand|ilosc|cantidad|aantal|stock$|(?<!is)delivered|"
    "^(reserv|gereserv|alloc|commit|avail|free)"
)
_DATED = r"^\d{1,4}[-/.](\d\d?|\pL+)[-/.]\d{1,4}"
_NOT = "not|non|no|nicht|niet?|un|pas|sin"
_CANCELLED = (
    r"cancel\w*|canc|cancled|cancl?d|cncl?d?|cnl|cxl?d?|void(ed)?|deleted|rejected|declined|withdrawn|"
    r"aborted|storn\w+|abgesagt|abgebrochen|geloscht|ann?ul\w+|geannuleerd|zrusen\w*|makulerad"
)
_DONE = (
    r"shipped|delivered|dispatched|despatched|complete|completed|closed|done|finished|fulfill?ed|"
    r"invoiced|billed|picked|packed|posted|collected|returned|refunded|archived|in transit|"
    r"versendet|versandt|(aus)?geliefert|erledigt|abgeschlossen|geschlossen|fakturiert|"
    r"kommissioniert|wyslan\w|zrealizowan\w|zakonczon\w|zamkniet\w|dostarczon\w|expediee?|livree?|"
    r"terminee?|cloturee?|fait|enviado|entregado|completado|cerrado|hecho|verzonden|"
    r"(af)?geleverd|afgerond|afgehandeld|voltooid|gesloten|ship confirmed|^sent$"
)
# The first pattern that a status holds as whole words gives its meaning.
ORDER_STATUSES = {
    UNKNOWN: rf"(?=.*\b({_CANCELLED})\b).*\b(request\w*|pending|part\w*|teil\w*|failed)|"
    r"cancel\w* (rejected|declined|denied|withdrawn)",
    "partly done": r"part|partial\w*|partly|partiel\w*|parcial\w*|teil\w+|czesciowo|"
    r"deels|gedeeltelijk",
    "open": rf"({_NOT}) ?(yet |fully |completely )?({_CANCELLED}|{_DONE}|processed|started)|"
    rf"(to be|being|awaiting) ({_DONE}|processed)|to (deliver|pick|ship)|incomplete|"
    r"awaiting (ship|pick|fulfil|d[ie]spatch)\w*|^(payment|credit check|allocation) "
    r"(complete|completed|done)$",
    "cancelled": _CANCELLED,
    "done": rf"{_DONE}|^(to bill|pending billing|full|processed)$|(fully|completely) processed",
    "on hold": r"(on ?)?hold|held|blocked|suspended|gesperrt|wstrzyman\w|geblokkeerd|"
    r"bloqu\w+",
    "draft": r"draft|quot(e|ation)|pending approval|entwurf|angebot",
    "": r"open|new|released|confirmed|approved|accepted|pending|awaiting|waiting|ready|active|"
    r"allocated|assigned|available|reserved|picking|processing|in (progress|process)|started|paid|"
    r"created|submitted|ordered|back ?order(ed)?|overdue|sales? ?(order)?|locked|ok|offen|neu|"
    r"freigegeben|in bearbeitung|now[ey]|otwarte|ouverte?|en cours|abierto|pendiente|"
    r"nieuw",
}
_BLOCKED = (
    r"block(ed)?|blk|blkd|locked|restricted|gesperrt|sperr\w*|zablokowan\w|bloqu\w+|geblokkeerd"
)
STOCK_STATUSES = {
    UNKNOWN: r"part(ial)?ly (reserved|allocated|committed|picked)|^inspected$",
    "open": rf"({_NOT}) ?(on )?({_BLOCKED}|hold|damaged|reserved|allocated|expired)|"
    r"(q[ac]|quality|inspection) (ok|passed|released|approved)|passed (q[ac]|inspection)|"
    r"released from",
    "quarantined": r"quarant\w*|quar|qtn|q[aci]|inspect\w*|insp|quality (control|check|hold)|"
    r"qualitats\w+|in prufung|kwarantanna|cuarentena",
    "damaged": r"damaged?|dmg|broken|defect\w*|faulty|scrap\w*|bad|beschadigt|defekt|"
    r"uszkodzon\w|endommagee?|danad[oa]|beschadigd",
    "expired": r"expired|out of date|abgelaufen|przeterminowan\w|perimee?|caducado|verlopen",
    "on hold": r"(on ?)?hold|held|hld|wstrzyman\w",
    "reserved": r"reserved|allocated|committed|picked|reserviert|zarezerwowan\w|reservee|reservado|"
    r"gereserveerd",
    "blocked": rf"{_BLOCKED}|recall(ed)?|rejected|returns?|returned|retouren?|(in )?transit|lost|"
    rf"missing|do not \w+|({_NOT}) ?(for )?(available|avail|usable|sell?able|saleable|sale|"
    r"pickable|released|ok|verfugbar|dostepn\w|conform\w*|disponible|beschikbaar)|nok|"
    r"indisponible|fail(ed)?|afgekeurd",
    "": r"available|avail|avl|good|ok|free|released|unrestricted|active|normal|new|in stock|"
    r"on hand|sell?able|saleable|usable|pickable|approved|accepted|passed|frei|freigegeben|"
    r"verfugbar|dostepn\w|woln\w|disponible|libre|beschikbaar|vrij|goed|bon|bueno|conforme",
}
# SAP's codes, which mean this only under SAP's headers.
_SAP_ORDERS = {"a": "", "b": "partly done", "c": "done"}
_SAP_STOCK = {"q": "quarantined", "s": "blocked", "r": "blocked", "f1": "", "f2": ""}
_SAP_STOCK |= {"q3": "quarantined", "q4": "quarantined", "b5": "blocked", "b6": "blocked"}
_CODES = dict.fromkeys(("gbstk", "gbsta", "lfstk", "lfsta", "overallstatus"), _SAP_ORDERS)
_CODES |= dict.fromkeys(("deliverystatus", "gesamtstatus", "lieferstatus"), _SAP_ORDERS)
_CODES |= dict.fromkeys(("bestq", "stockcategory", "stockcat", "stocktype"), _SAP_STOCK)
_CODES |= dict.fromkeys(("bestandsqualifikation", "bestandsart"), _SAP_STOCK)
_CODES["docstatus"] = {"0": "draft", "1": "", "2": "cancelled"}  # ERPNext's

_PRIORITIES = {
    1: "urgent|very high|highest|critical|express|rush|emergency|asap|dringend|eilig|pilne",
    2: "high|hoch|wysoki|haute|alta",
    3: "normal|standard|medium|regular|mittel|normalny",
    4: "low|niedrig|niski|basse|baja",
    5: "very low|lowest",
}
PIECE = "piece"
_UNITS = {
    PIECE: r"ea(ch(es)?)?|pcs?|pce|pieces?|units?|un|u|nos?|items?|singles?|st|stk|stck|stuck|"
    r"szt|sztuka|sztuki?|unites?|unidad(es)?|uds?|stuks?",
    "box": r"box(es)?|bx",
    "case": r"cases?|cs|cse",
    "carton": r"cartons?|ctn|kartons?|kar|krt",
    "pack": r"packs?|pk|pck|pac|pak|pkg",
    "pair": r"pairs?|pr|paa|paar|para",
    "pallet": r"pallets?|pal|plt|palette|paleta",
    "kg": r"kgs?|kilo(gram+s?)?",
    "g": r"gr?|gram+s?",
    "lb": r"lbs?|pounds?",
    "l": r"l|ltr|lit(er|re)s?",
    "m": r"m|mtr|met(er|re)s?",
}
_PACK = (
    "|".join(_UNITS[name] for name in ("box", "case", "carton", "pack", "pallet"))
    + r"|dozen|doz|dz|bag|sack|bundle|tray|crate|inner|outer|sleeve|packung|kiste|"
    + r"opak\w*|caja|colis|doos"
)


def words_of(text: str) -> str:
    """Reduce text to lower-case words and numbers, with one space between them."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", unaccented(spaced)))


def status_of(text: str, statuses: Mapping[str, str]) -> str:
    """Return what a status means: empty if there is nothing to act on, or else `UNKNOWN`."""
    words = words_of(text[:100])
    found = (name for name, pattern in statuses.items() if re.search(rf"\b({pattern})\b", words))
    meaning = next(found, UNKNOWN)
    return "" if meaning == "open" else meaning


def read_statuses(column: Column, statuses: Mapping[str, str]) -> np.ndarray:
    """Return what each distinct value of a column of statuses means."""
    codes = _CODES.get(plain(column.header), {})
    texts = column.text.to_pylist()
    if any(len(t) == 1 and t.isalpha() and t.lower() not in codes for t in texts):
        codes = {}  # Other letters show that they are someone else's, such as S, M and L.
    found = [codes[t.lower()] if t.lower() in codes else status_of(t, statuses) for t in texts]
    return np.where(column.no_value(), "", np.array(found, object))


def read_flags(column: Column) -> np.ndarray:
    """Return 1 for each distinct value that says yes, 0 for no, and NaN for any other."""
    return np.where(column.matches(_YES), 1, np.where(column.matches(_NO), 0, np.nan))


def counts_units(column: Column) -> bool:
    """Return whether a column such as Reserved holds quantities, and not yes and no."""
    numeric = column.matches(r"^[-−(]?[\d\s.,'’\xa0\x{202f}]*\d[-)]?$")
    if not (numeric & ~column.matches(_DATED)).any():
        return False
    named_so = re.search(_COUNTING, plain(column.header))
    return bool(named_so or (numeric & np.isnan(read_flags(column))).any())


def read_marks(column: Column, meaning: str) -> np.ndarray:
    """Return whether each row of a column such as Shipped says so: by a yes, a date or the word."""
    said = (read_flags(column) == 1) | (column.matches(_DATED) & ~column.matches("^0+\\D0+\\D0+"))
    rest = ~said & ~column.matches(r"^\d")
    said[rest] = [
        status_of(t, ORDER_STATUSES) == meaning for t in column.text.filter(rest).to_pylist()
    ]
    return said[column.codes]


def read_holds(column: Column) -> np.ndarray:
    """Return whether each row holds a mark, such as a yes, a hold code or an order's number."""
    harmless = column.matches("(?i)^(inbound|eingehend|ok|free|released|available|not .*)$")
    return (~column.no_value() & (read_flags(column) != 0) & ~harmless)[column.codes]


def read_priorities(column: Column) -> np.ndarray:
    """Return each row's priority, the smallest first. No value is normal, or last among numbers."""
    given, flags = ~column.no_value(), read_flags(column)
    texts = [words_of(text) for text in column.text.to_pylist()]
    is_flag = not column.matches(r"\d").any() or plain(column.header) == "rush"
    if is_flag and not np.isnan(flags[given]).any():
        return np.where(flags == 1, 1.0, 3.0)[column.codes]
    numbers = pd.Series(column.text.to_pylist()).str.extract(r"^\D*?(-?\d+(?:[.,]\d+)?)")[0]
    values = numbers.str.replace(",", ".").to_numpy(float, na_value=np.nan, copy=True)
    worded = False
    for at in np.flatnonzero(np.isnan(values) & given):
        word = texts[at].removesuffix(" priority")
        ranks = [rank for rank, names in _PRIORITIES.items() if re.fullmatch(names, word)]
        worded |= bool(ranks)
        values[at] = (ranks or ["abcde".find(word) + 1 if len(word) == 1 else 0])[0] or np.nan
    column.refuse(
        np.isnan(values) & given,
        "is not a priority. Use numbers, of which the smallest goes first, or urgent, high, "
        "normal and low.",
    )
    return np.where(given, values, 3 if worded else np.nanmax(values) + 1)[column.codes]


def unit_of(text: str) -> str:
    """Return one name for all spellings of a unit, such as EA, pcs and Stück."""
    words = words_of(text.replace("(s)", "s"))
    return next((name for name, pattern in _UNITS.items() if re.fullmatch(pattern, words)), words)


def is_pack(unit: str) -> bool:
    """Return whether a unit, as `unit_of` names it, is known to hold several pieces."""
    return bool(re.search(rf"(?<![a-z])({_PACK})(?![a-z])", unit))
