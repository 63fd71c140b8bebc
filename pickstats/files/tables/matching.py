"""Make the tables of one run agree on what a product, a lot and a site are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from pickstats.errors import InputError
from pickstats.feedback import notify
from pickstats.files.tables.codes import in_one_case
from pickstats.files.tables.products import check_repeats
from pickstats.files.tables.table import VARIANTS, Table, settled
from pickstats.files.tables.units import in_one_unit
from pickstats.files.text.grid import shown
from pickstats.files.text.options import check_reading, hint
from pickstats.files.text.shaping import joined, without_zeros
from pickstats.files.text.synonyms import plain


def match_codes(*tables: Table, code_case: str | None = None) -> tuple[Table, ...]:
    """Make product codes, lots and units agree across all tables of a run.

    With `code_case` "ignore", codes that differ only by case take the spelling of the first table
    that has them. With "keep" they are different products. With neither they are an error.
    """
    code_case = check_reading({"code_case": code_case}).code_case
    _check_filters(tables)
    _check_sites(tables)
    _note_shared(tables)
    matched: Sequence[Table] = tables
    for name in VARIANTS:
        matched = _with_variant(matched, name)
    matched = [_with_families(table, matched) for table in matched]
    matched = in_one_unit(_with_lots(in_one_case(matched, code_case)))
    return tuple(
        table if table is before else replace(table, frame=settled(table.frame, table.kind))
        for table, before in zip(matched, tables, strict=True)
    )


def _check_filters(tables: Sequence[Table]) -> None:
    for text in dict.fromkeys(text for table in tables for text in table.filters):
        if not any(table.filters.get(text) for table in tables):
            names = " or ".join(table.name for table in tables)
            raise InputError(
                f"{hint('--where', text)} names no column of {names}. Correct it, or leave it out."
            )


def _check_sites(tables: Sequence[Table]) -> None:
    for one, other in combinations(tables, 2):
        theirs = {plain(header): site for header, site in other.sites.items()}
        for header, site in one.sites.items():
            if (their := theirs.get(plain(header), site)).lower() != site.lower():
                raise InputError(
                    f"{one.name} is for the site {shown(site)}, and {other.name} for "
                    f"{shown(their)}. Keep one site in both with --where, or, if they are one "
                    "floor, pass over the column with --columns site="
                )


def _note_shared(tables: Sequence[Table]) -> None:
    """Point to an unknown column of both orders and stock that may tell products apart."""
    unread = {table.kind: table.unread for table in tables}
    for header in unread.get("stock", ()):
        if plain(header) in map(plain, unread.get("orders", ())):
            notify(
                f"Orders and stock both have {shown(header)}, which is not used. If an order must "
                f"get the goods that it names there, pass {hint('--columns', f'variant={header}')}"
            )


def _with_variant(tables: Sequence[Table], name: str) -> Sequence[Table]:
    """Join a size, colour or variant to the product code, if it tells products apart."""
    having = [table for table in tables if name in table.frame]
    if not having:
        return tables
    pairs = pd.concat([t.frame[["sku", name]].drop_duplicates().astype(str) for t in having])
    pairs = pairs.assign(key=pairs[name].map(_key), code=pairs["sku"].str.lower())
    kinds = pairs.groupby("code", sort=False)["key"].nunique()
    spellings = pairs.drop_duplicates("key").set_index("key")[name]
    lacking = [t for t in tables if name not in t.frame and t.kind != "products"]
    if lacking and all(_holds_joined(table, pairs, name) for table in lacking):
        notify(f"The {name} is joined to the product code, as it is in {lacking[0].name}.")
        return [_joined(t, name, spellings) if name in t.frame else t for t in tables]
    if kinds.max() <= 1:
        return [_without(table, name) for table in tables]
    first = having[0]
    example = shown(pairs["sku"][pairs["code"] == kinds.idxmax()].iloc[0])
    mapping = hint("--columns", f"sku={first.headers['sku']}+{first.headers[name]}")
    if lacking and sum(table.kind != "products" for table in having) > 1:
        raise InputError(
            f"{lacking[0].name} has no {name} column, though {example} comes in several. Name it "
            f"with --columns {lacking[0].kind}.{name}=HEADER, or ignore all with --columns {name}="
        )
    if lacking or len(having) == 1:
        remedy = f"{lacking[0].name} has no {name} column" if lacking else f"{mapping} parts them"
        notify(
            f"{first.name}: {example} has several values of {shown(first.headers[name])}. They "
            f"count as one product; {remedy}."
        )
        return [_without(table, name) for table in tables]
    notify(f"The {name} is joined to the product code, since {example} comes in several.")
    return [_joined(t, name, spellings) if name in t.frame else t for t in tables]


def _holds_joined(table: Table, pairs: pd.DataFrame, name: str) -> bool:
    """Return whether a table's codes include the variant already, as those that we write do."""
    codes = table.frame["sku"].cat.categories
    pairs = pairs[(pairs[name] != "") & ~pairs["sku"].isin(codes)]
    if pairs.empty:
        return False
    wanted = joined([pd.Categorical(pairs["sku"]), pd.Categorical(pairs[name])])[1].to_pylist()
    heads = (code.rsplit("-", later)[0] for code in codes for later in range(len(VARIANTS)))
    return not set(wanted).isdisjoint(heads)


def _key(text: str) -> str:
    return without_zeros(text).casefold()


def _respelled(column: pd.Series, spellings: pd.Series) -> pd.Categorical:
    texts = [spellings.get(_key(text), text) for text in column.cat.categories]
    codes, categories = pd.factorize(pd.Index(texts, dtype="str"))
    return pd.Categorical.from_codes(codes[column.cat.codes], categories)


def _joined(table: Table, name: str, spellings: pd.Series) -> Table:
    def join(frame: pd.DataFrame) -> pd.DataFrame:
        codes, text = joined([frame["sku"].array, _respelled(frame[name], spellings)])
        sku = pd.Categorical.from_codes(codes, pd.Index(text.to_pandas()))
        return frame.assign(sku=sku).drop(columns=name)

    frame = join(table.frame)
    pairs = pd.DataFrame({"new": frame["sku"], "old": table.frame["sku"]}).drop_duplicates()
    families = {new: table.families.get(old, old) for new, old in pairs.to_numpy()}
    withheld = None if table.withheld is None else join(table.withheld)
    return replace(table, frame=frame, withheld=withheld, families=families)


def _without(table: Table, name: str) -> Table:
    if name not in table.frame:
        return table
    frame = table.frame.drop(columns=name)
    if table.kind == "products":
        keys = [key for key in ("sku", *VARIANTS) if key in frame]
        facts = frame.drop(columns=["row", "description"], errors="ignore")
        check_repeats(facts, keys, frame["row"].to_numpy(), table.name)
        frame = frame.drop_duplicates(keys, ignore_index=True)
    return replace(table, frame=frame)


def _with_families(table: Table, tables: Sequence[Table]) -> Table:
    """Let a product that is listed once, for all of its sizes, stand for each of them."""
    families = {code: head for other in tables for code, head in other.families.items()}
    if table.kind != "products" or not families:
        return table
    listed = pd.Index(table.frame["sku"].astype(str))
    heads = pd.Series(families)
    heads = heads[~heads.index.isin(listed) & heads.isin(listed)]
    stays = np.flatnonzero(~listed.isin(heads) | listed.isin(list(families)))
    frame = table.frame.take(np.concatenate([stays, listed.get_indexer(heads)]))
    codes = listed[stays].append(heads.index)
    return replace(
        table, frame=frame.assign(sku=pd.Categorical(codes, codes)).reset_index(drop=True)
    )


def _with_lots(tables: Sequence[Table]) -> Sequence[Table]:
    """Spell the lots that orders name as the stock does, and settle whether a batch is one."""
    stock = next((table for table in tables if table.kind == "stock"), None)
    return [next(_lots_of(t, stock), t) if t.kind == "orders" else t for t in tables]


def _lots_of(orders: Table, stock: Table | None) -> Iterator[Table]:
    frame = orders.frame
    lots = stock.frame["lot"].cat.categories if stock and "lot" in stock.frame else pd.Index([])
    spellings = pd.Series(lots, [_key(lot) for lot in lots], dtype="str")
    spellings = spellings[~spellings.index.duplicated(keep=False)].drop("", errors="ignore")
    asked = (frame[name].cat.categories for name in ("lot", "batch_or_lot") if name in frame)
    padded = pd.Series(lots, lots.astype(str).str.lstrip("0"), dtype="str")  # As SAP pads them.
    padded = padded[~padded.index.duplicated(keep=False) & padded.index.str.isdigit()]
    bare = {text: padded.get(text.lstrip("0")) for texts in asked for text in texts}
    spellings = spellings.combine_first(pd.Series(bare, dtype="str").dropna())
    if "batch_or_lot" in frame:
        header = orders.headers["lot"]
        named = any(_key(text) in spellings for text in frame["batch_or_lot"].cat.categories)
        if named or (stock and plain(stock.headers.get("lot", "")) == plain(header)):
            notify(
                f"{orders.name}: {shown(header)} names lots of the stock. If these are picking "
                "batches, pass --columns orders.lot="
            )
            frame = frame.rename(columns={"batch_or_lot": "lot"})
        else:
            frame = frame.drop(columns="batch_or_lot")
            if len(lots):
                notify(
                    f"{orders.name}: {shown(header)} names no lot of the stock, so any lot serves. "
                    f"If it does hold lots, pass {hint('--columns', f'orders.lot={header}')}"
                )
    if "lot" in frame and stock is not None:
        if "lot" not in stock.frame:
            notify(
                f"{orders.name} names lots, but {stock.name} has none, so any stock serves. If "
                "it has, name the column with --columns stock.lot=HEADER."
            )
        frame = frame.assign(lot=_respelled(frame["lot"], spellings))
    if "lot" in frame and orders.batches == orders.headers.get("lot"):
        yield replace(orders, frame=frame, batches="")
    elif frame is not orders.frame:
        yield replace(orders, frame=frame)
