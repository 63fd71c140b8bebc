"""Rival headers, filters, hints, and the notice of what was read."""

import re
import shlex
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickstats import InputError
from pickstats.files import match_codes, read_orders, read_stock, read_table
from pickstats.files.text.options import hint
from pickstats.files.text.synonyms import meanings

SITES = "order,sku,Site,Order Type\n1,A,North,Web\n2,A,south,Web\n3,A,South,Shop\n4,A,,Shop\n"


@pytest.mark.parametrize(
    "text",
    [
        "Auftrag;Pos;Artikel;Gang;Fach\n1;1;a;1;12\n1;2;b;1;9\n",
        "Auftrag;Position;Artikel;Gang;Platz\n1;10;a;1;12\n1;30;b;1;9\n",
        "Order,Pos.,Item,Aisle,Bay\n1,1,a,1,12\n2,1,b,1,9\n",
        "Order,Pos,Item,Aisle,Bin\n1,1,a,1,1-12-1\n1,2,b,1,1-09-1\n",
        "Order,Pos,Item,Aisle\n1,12,a,1\n1,9,b,1\n",
        "Order,Item,Material,Bin\n1,10,a,1-12-1\n1,20,b,1-9-1\n",
    ],
)
def test_a_line_number_is_neither_a_place_nor_a_product(text, save, layout):
    frame = read_orders(save(text), layout).frame
    assert (list(frame["sku"]), list(frame["position"])) == (["a", "b"], [12, 9])


@pytest.mark.parametrize(
    "text",
    [
        "Auftrag;Pos;Artikel;Gang\n1;1;a;1\n1;2;b;1\n",
        "Auftrag;Pos;Artikel;Gang;Fach\n1;3;a;1;12\n1;7;b;1;9\n",
    ],
)
def test_a_doubtful_pos_is_left_to_the_user(text, save, layout):
    with pytest.raises(InputError, match="--columns position="):
        read_orders(save(text), layout)
    assert len(read_orders(save(text), layout, columns="position=Pos").frame) == 2
    assert len(read_orders(save(text), layout, locations=False).frame) == 2


def test_a_bin_beside_a_site(save, layout):
    text = "Item No.,Location Code,Bin Code\na,Main,1-01-1\n"
    with pytest.raises(InputError, match=r'--columns "location=Bin Code"$'):
        read_stock(save(text), layout)
    more = "".join(f"b,Main,2-{position}-1\n" for position in range(1, 5))
    assert list(read_stock(save(text + more), layout).frame["aisle"]) == [1, 2, 2, 2, 2]


@given(st.text(st.sampled_from("ab =!$`\"'\\#(é*;"), min_size=1))
def test_hints_survive_a_shell(value):
    assert shlex.split(hint("--where", value), comments=True) == ["--where", value]
    assert not set("$`") & set(value) or hint("--where", value).startswith("--where '")


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("site=South", "23"),
        ("Site!=south", "14"),
        ("site=North,South", "123"),
        (["site=North", "site=South", "order type=Web"], "12"),
        ("site=South,Order Type!=Web", "3"),
        ({"site": ["North"], "order!": 4}, "1"),
        ("site=", "4"),
        ("order=2.0", "2"),
    ],
)
def test_where(where, kept, save, notices):
    assert "".join(read_table(save(SITES), where=where)["order"]) == kept
    assert f"drops {4 - len(kept)} of 4 rows" in notices[0]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("site", "must look like"),
        ("order>=2", "must look like"),
        ("orders.zone=A", "no column 'zone'"),
        ("site=West", "no row left.*'North', 'south'"),
        (["site=North", "zone=A"], "zone=A names no column"),
        (["site=North", "products.site=A"], "names no column"),
    ],
)
def test_a_filter_that_cannot_be_meant(where, message, save, layout):
    with pytest.raises(InputError, match=message):
        match_codes(read_orders(save(SITES), layout, where=where))


def test_one_notice_accounts_for_every_column(save, layout, notices):
    read_orders(save("order,sku\n1,A\n"), layout)
    assert not notices
    path = save("Order No,sku,Price,date\n1,A,3,x\n")
    read_orders(path, layout)
    assert notices[-1] == f"{path}: read 'Order No' as order, sku. Not used: 'Price', 'date'."


def test_a_row_of_statuses_is_no_header(save):
    assert list(read_table(save("a,b,c\nNo,Done,Blocked\n"))) == ["a", "b", "c"]


def test_the_headers_in_the_manual_are_known():
    page = (Path(__file__).parents[2] / "docs" / "exports.md").read_text(encoding="utf-8")
    section = page.partition("## Headers")[2].partition("\n## ")[0]
    listed = re.findall(r"^\| `(\w+)`(?: in (\w+))? \| (.*) \|$", section, re.M)
    assert len(listed) > 30
    for field, table, headers in listed:
        for header in re.split("[,;] ", headers):
            assert field in meanings(header, table), header


@pytest.mark.parametrize("how", [{"dates": True}, {"extras": ["date"]}, {"optional": ["date"]}])
@pytest.mark.parametrize("header", ["day", "picked_at", "OrderDt", "ordered_at", "Order Time"])
def test_other_headers_of_the_date(orders, header, how):
    table = orders(f"order,sku,{header}\n1,A,2025-03-04 08:15\n2,A,2025-03-05 09:00\n", **how)
    assert table.frame["date"].dt.strftime("%d %H:%M").tolist() == ["04 08:15", "05 09:00"]


@pytest.mark.parametrize(
    ("header", "value", "hinted"),
    [
        ("day", "Monday", False),
        ("day", "3", False),
        ("picked_at", "A-01-02", False),
        ("zip", "45123", False),
        ("expires", "2026-01-31", False),
        ("booked", "03/04/2025", True),
        ("due", "2025-03-04", True),
    ],
)
def test_only_a_column_of_dates_is_offered_as_the_date(orders, notices, header, value, hinted):
    text = f"order,sku,{header}\n1,A,{value}\n"
    assert "date" not in orders(text, extras=["date"]).frame
    orders(text, extras=["date"], columns={"date": ""})
    assert sum(f"--columns date={header}" in notice for notice in notices) == hinted


def test_a_header_for_the_date_beats_a_day(orders):
    table = orders("order,sku,day,Ship Date\n1,A,2025-03-04,2025-03-09\n", extras=["date"])
    assert table.frame["date"].dt.day.tolist() == [9]
