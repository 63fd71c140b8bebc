"""Statuses, reservations, sites, variants and units are read for what they mean."""

import shlex

import numpy as np
import pandas as pd
import pytest

from pickstats import InputError
from pickstats.files import match_codes, read_products, read_receipts


def rows(table, *names):
    return table.frame[list(names)].to_numpy().tolist()


def reasons(table):
    return list(table.set_aside["reason"])


@pytest.mark.parametrize(
    ("header", "cell", "reason"),
    [
        ("status", "QUARANTINE", "quarantined"),
        ("Inventory Status", "On-Hold", "on hold"),
        ("Stock Type", "Quality Inspection", "quarantined"),
        ("Status", "Not Available", "blocked"),
        ("Status", "Unavailable", "blocked"),
        ("Status", "Gesperrt", "blocked"),
        ("Condition", "Beschädigt", "damaged"),
        ("Stock Category", "Q", "quarantined"),
        ("BESTQ", "S", "blocked"),
        ("Block Movement", "Outbound", "blocked"),
        ("Blocked", "1", "blocked"),
        ("On Hold", "Yes", "on hold"),
        ("Damaged", "TRUE", "damaged"),
        ("Hold Code", "17", "on hold"),
        ("Available", "No", "blocked"),
        ("Reserved For", "SO-7", "reserved"),
        ("Zone", "Quarantine", "quarantined"),
    ],
)
def test_stock_that_cannot_be_picked_keeps_its_place(header, cell, reason, stock):
    table = stock(f"sku,bin,qty,{header}\nA,1-1-1,5,{cell}\nA,2-1-1,7,\n")
    assert rows(table, "aisle", "quantity") == [[1, 0], [2, 7]]
    assert reasons(table) == [reason]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("Status", word) for word in ("Good", "Unrestricted-Use", "Not blocked", "QC passed")),
        ("Status", "Unblocked"),
        ("Stock Type", "F2"),
        ("Block Movement", "Inbound"),
        ("Blocked", "No"),
        ("Blocked", "0.000"),
        ("Reserved", "0"),
        ("Zone", "Reserve"),
    ],
)
def test_stock_that_only_sounds_blocked(header, cell, stock, notices):
    assert rows(stock(f"sku,bin,qty,{header}\nA,1-1-1,5,{cell}\n"), "quantity") == [[5]]
    assert not any("not known" in notice for notice in notices)


def test_an_unknown_status_is_listed_with_a_filter_that_works(stock, notices):
    text = "sku,bin,qty,Stock Status\nA,1-1-1,5,Code 9\nA,2-1-1,7,Good\n"
    assert rows(stock(text), "quantity") == [[5], [7]]
    words = shlex.split(notices[0][notices[0].index("--where") :])
    assert "'Code 9'" in notices[0]
    assert rows(stock(text, where=words[1]), "quantity") == [[7]]


@pytest.mark.parametrize(
    ("headers", "cells", "free"),
    [
        ("On Hand,Committed,Available", "10,4,6", 6),  # NetSuite
        ("Quantity,Reserved Quantity", "10,1", 9),  # Odoo
        ("Actual Qty,Reserved Qty,Ordered Qty", "10,4,50", 6),  # ERPNext
        ("Quantity,Pick Qty.,Pick Quantity (Base)", "10,4,48", 6),  # Business Central
        ("Total Stock,Available stock", "10,6", 6),  # SAP, by bin
        ("Unrestricted,Quality Inspection,Blocked", "10,3,2", 10),  # SAP, by stock type
        ("Available,Allocated", "6,4", 6),
        ("quantity,reserved,blocked_qty", "10,3,1", 6),
        ("quantity,reserved,available", "10,12,-2", 0),
        ("quantity,available", "10,", 10),
        ("quantity,available", "10,500", 10),
    ],
)
def test_only_free_units_are_promised(headers, cells, free, stock):
    table = stock(f"sku,bin,{headers}\nA,1-1-1,{cells}\n")
    assert rows(table, "quantity") == [[free]]
    there = table.frame.filter(["quantity", "held", "reserved"]).sum(axis=1)[0]
    assert there == float(cells.split(",")[0])


def test_blocked_stock_may_lie_off_the_floor_and_have_no_quantity(stock):
    table = stock("sku,bin,status\nA,QC-1,Hold\nB,QC-2,Hold\nC,1-1-1,Hold\nC,1-2-1,OK\n")
    assert rows(table, "sku", "quantity") == [["C", 0], ["C", np.inf]]


def test_negative_rows_are_netted_within_their_bin(stock):
    table = stock(
        "sku,bin,qty,received\nA,1-1-1,3,2025-01-01\nA,1-1-1,7,2025-02-01\nA,1-01-01,-6,\n"
        "A,2-1-1,4,\nA,3-1-1,-9,\nB,1-1-1,2,\nB,1-1-1,-5,\n"
    )
    assert rows(table, "sku", "quantity") == [["A", 0], ["A", 4], ["A", 4], ["B", 0]]


def test_a_negative_row_in_another_unit_is_netted_once_converted(stock):
    table = stock("sku,bin,qty,unit,pack size\nA,1-1-1,2,Box,12\nA,1-1-1,-5,EA,\n")
    assert match_codes(table)[0].frame["quantity"].sum() == 19


CANCELLED = ("Canceled", "CANC", "Cancelled by customer", "90 - cancelled", "Storniert", "Annulée")
DONE = ("Shipped", "COMPLETED", "Closed", "Fully Delivered", "Pending Billing", "To Bill", "Done")
OPEN = (
    *("Not Shipped", "Unfulfilled", "Partially Delivered", "Ready to ship", "To Deliver and Bill"),
    *("Pending Fulfillment", "Pending Billing/Partially Fulfilled", "Not cancelled", "Released"),
    *("Cancellation requested", "To be shipped", "Incomplete", "Not yet processed", ""),
)


def test_statuses_of_orders(orders):
    every = (*CANCELLED, *DONE, *OPEN)
    text = "order,sku,status\n" + "".join(f"{n},A,{status}\n" for n, status in enumerate(every))
    for options, kept in (({}, DONE + OPEN), ({"open_only": True}, OPEN)):
        assert tuple(every[int(n)] for n in orders(text, **options).frame["order"]) == kept


@pytest.mark.parametrize(
    ("header", "cells", "left"),
    [
        ("Outstanding Quantity", ("0", "2"), 2),
        ("Delivered Qty", ("5", "1"), 4),
        ("Qty Picked", ("5", "1"), 4),
        ("Picked", ("x", ""), 5),
        ("Shipped", ("yes", "no"), 5),
        ("Shipped Date", ("24.03.2025", "00.00.0000"), 5),
        ("Overall Status", ("C", "A"), 5),
        ("Reason for Rejection", ("Z1", ""), 5),
    ],
)
def test_only_what_is_left_of_a_line_is_planned(header, cells, left, orders):
    text = f"order,sku,quantity,{header}\n1,A,5,{cells[0]}\n2,A,5,{cells[1]}\n"
    assert rows(orders(text, open_only=True), "order", "quantity") == [["2", left]]
    assert rows(orders(text), "quantity")[-1] == [5]


@pytest.mark.parametrize("ordered", ["Qty", "Qty Ordered", "Ordered"])
def test_units_that_are_picked_and_shipped_are_done_once(ordered, orders):
    text = f"order,sku,Qty Picked,Qty Shipped,{ordered}\n1,A,3,2,5\n2,A,,,4\n3,A,0,1,1\n"
    assert rows(orders(text, open_only=True), "quantity") == [[2], [4]]
    assert rows(orders(text, open_only=True, columns="picked="), "quantity") == [[3], [4]]
    assert rows(orders(text), "quantity") == [[5], [4], [1]]


def test_a_picked_quantity_alone_is_planned_with_a_notice(orders, notices):
    assert rows(orders("order,sku,Qty Picked\n1,A,3\n", open_only=True), "quantity") == [[3]]
    assert any("not as work that is done" in notice for notice in notices)


def test_an_order_that_is_given_once_above_its_lines(orders):
    table = orders(
        "Order Reference,Status,Order Lines/Product,Order Lines/Quantity\n"
        "S1,Cancelled,A,1\n,,B,2\nS2,Sales Order,A,3\n,,C,4\n"
    )
    assert rows(table, "order", "sku", "quantity") == [["S2", "A", 3], ["S2", "C", 4]]


@pytest.mark.parametrize(
    "text",
    [
        "sku,Plant,bin\nA,1000,1-1-1\nA,2000,1-1-1\n",
        "sku,Location,aisle,position\nA,North Hall,1,1\nA,South,1,2\n",
        "sku,Location Code,Bin Code\n" + "A,WH1,1-1-1\nA,WH2,1-1-1\nA,WH2,1-2-1\n" * 2,
    ],
)
def test_several_sites_stop_the_run_with_a_filter_that_works(text, stock):
    with pytest.raises(InputError, match="2 sites") as error:
        stock(text)
    condition = shlex.split(str(error.value).partition("--where")[2])[0]
    assert rows(stock(text, where=condition), "row") == [[2]]
    assert len(stock(text, where="site=" + condition.split("=")[1]).frame) == 1
    assert len(stock(text, columns="site=").frame) >= 1


def test_orders_and_stock_of_different_sites(orders, stock):
    with pytest.raises(InputError, match=r"'North'.*'South'.*--where"):
        match_codes(orders("order,sku,site\n1,A,North\n"), stock("sku,bin,site\nA,1-1-1,South\n"))


def test_variants_join_the_code_and_inherit_their_products_facts(orders, stock, save):
    lines, held, products = match_codes(
        orders("order,sku,Size,Color\n1,boot,44.0,red\n1,boot,38,red\n1,mug,,\n"),
        stock('sku,bin,Größe,Farbe\nboot,1-1-1,"38,0",RED\nboot,2-1-1,44,Red\nmug,3-1-1,,\n'),
        read_products(save("sku,weight\nboot,2\nmug,1\n")),
    )
    assert list(lines.frame["sku"]) == ["boot-44", "boot-38", "mug"]
    assert rows(held, "sku", "aisle") == [["boot-38", 1], ["boot-44", 2], ["mug", 3]]
    assert dict(rows(products, "sku", "weight")) == {"boot-44": 2, "boot-38": 2, "mug": 1}


def test_variants_meet_codes_that_are_joined_already(orders, stock):
    held = stock("sku,bin\nboot-44-red,1-1-1\n")
    lines, _ = match_codes(orders("order,sku,size,colour\n1,boot,44,red\n"), held)
    assert list(lines.frame["sku"]) == ["boot-44-red"]


def test_a_variant_in_one_table_gets_a_notice(orders, stock, notices):
    lines, _ = match_codes(orders("order,sku,size\n1,A,S\n1,A,M\n"), stock("sku,bin\nA,1-1-1\n"))
    assert rows(lines, "sku", "quantity") == [["A", 2]]
    assert "several values of 'size'" in notices[-1]


def test_codes_joined_from_columns(orders, stock, save):
    columns = "sku=Reference+Size (US)"
    lines = orders("order,Reference,Size (US)\n1,A,9.0\n1,A-1,2\n1,A,1-2\n", columns=columns)
    assert list(lines.frame["sku"]) == ["A-9", "A-1-2", "A-(1-2)"]
    products = read_products(save("Reference,weight\nA,3\n"), columns=columns)
    assert dict(rows(match_codes(lines, products)[1], "sku", "weight")) == {"A-9": 3, "A-(1-2)": 3}
    with pytest.raises(InputError, match=r"only some of the columns.*stock\.sku="):
        stock("Reference,bin\nA,1-1-1\n", columns=columns)
    placed = stock("sku,G,F,E\nA,2,07,1\n", columns={"location": ["G", "F", "E"]})
    assert rows(placed, "aisle", "position") == [[2, 7]]


BOXES = "order,sku,quantity,uom\n1,A,2,Box of 12\n1,A,3,Each\n1,B,1,Box\n"


def test_packs_are_converted_where_units_differ(orders, stock, save):
    lines, held, _ = match_codes(
        orders(BOXES),
        stock("sku,bin,qty,unit\nA,1-1-1,30,pcs\nB,1-2-1,4,BOX\n"),
        read_products(save("sku,pack_size\nA,12\nB,6\n")),
    )
    assert rows(lines, "sku", "quantity") == [["A", 27], ["B", 1]]
    assert rows(held, "quantity") == [[30], [4]]


def test_packs_of_a_unit_that_we_do_not_know(orders, save):
    lines = orders("order,sku,Unit of Measure,Unit of Measure Code\n1,A,Flask,BTL\n1,A,Six,CS6\n")
    products = read_products(save("sku,pack_size\nA,6\n"))
    assert rows(match_codes(lines, products)[0], "quantity", "unit") == [[7, "BTL"]]


def test_a_column_called_units_may_count_or_name_them(orders):
    assert rows(orders("order,sku,Quantity,Units\n1,A,2,Each\n"), "quantity", "unit") == [
        [2, "Each"]
    ]
    assert "unit" not in orders("order,sku,Quantity,Units\n1,A,2,2\n").frame


def test_a_rows_own_factor_converts_it(orders):
    text = "order,sku,qty,UOM,UOM Conversion Factor\n1,A,2,Box,6\n1,A,1,Pallet,90\n1,A,3,Nos,1\n"
    assert rows(match_codes(orders(text))[0], "quantity") == [[105]]


@pytest.mark.parametrize(
    ("text", "size", "message"),
    [
        (BOXES, "", r"'Box of 12' .*row 2.* 'Each' .*row 3.*pack_size"),
        (BOXES, "10", "pack_size is 10"),
        ("order,sku,unit\n1,A,Bottle\n2,A,EA\n", "5", "'Bottle'.*'EA'.*one unit"),
        ("order,sku,unit\n1,A,kg\n2,A,EA\n", "5", "'kg'.*'EA'.*one unit"),
        ("order,sku,unit\n1,A,Box\n2,A,Pallet\n", "5", "'Box'.*'Pallet'.*its own pack_size"),
    ],
)
def test_units_that_cannot_be_converted(text, size, message, orders, save):
    with pytest.raises(InputError, match=message):
        match_codes(orders(text), read_products(save(f"sku,pack_size\nA,{size}\n")))


def test_a_batch_is_a_lot_only_if_the_stock_has_it(orders, stock):
    held = stock("sku,bin,Lot\nA,1-1-1,L1\n")
    assert rows(match_codes(orders("order,sku,Batch\n1,A,l1\n"), held)[0], "lot") == [["L1"]]
    assert "lot" not in match_codes(orders("order,sku,Batch\n1,A,7\n"), held)[0].frame


def test_extras_of_orders(orders):
    text = (
        "order,sku,Order Date,Time,Pick Batch,Wave No,Ship By,Priority\n"
        "1,A,2025-03-04,2:30 PM,B1,1,2025-03-05,low\n2,A,2025-03-04,081500,,2,,Urgent\n"
        "3,A,2025-03-04,,B1,2,2025-03-04 16:00,\n"
    )
    frame = orders(text, extras=("date", "batch", "wave", "due", "priority")).frame
    assert list(frame["date"].dt.strftime("%H:%M")) == ["14:30", "08:15", "00:00"]
    assert list(frame["due"].dropna().astype(str)) == ["2025-03-05 23:59:59", "2025-03-04 16:00:00"]
    assert frame[["batch", "wave", "priority"]].to_numpy().T.tolist() == [
        ["B1", "", "B1"],
        ["1", "2", "2"],
        [4, 1, 3],
    ]


def test_lines_in_different_batches_stay_apart(orders):
    table = orders("order,sku,batch\n1,A,x\n1,A,y\n1,A,x\n", extras=["batch"])
    assert rows(table, "batch", "quantity") == [["x", 2], ["y", 1]]


def test_a_column_that_is_not_needed_cannot_stop_a_run(orders, save, notices):
    text = "order,sku,date,due,priority,Wave,Wave ID\n1,A,soon,#REF!,whenever,1,2\n2,A,,,,1,3\n"
    assert list(orders(text).frame) == ["row", "order", "sku", "quantity"]
    assert "date" not in orders(text, optional=["date"]).frame
    for name in ("date", "due", "priority", "wave"):
        with pytest.raises(InputError, match=f"(?i){name}"):
            orders(text, extras=[name])
    path = save("sku,weight,pack size,Description,Bin Capacity\nA,heavy,12,Red mug,40\n")
    assert rows(read_products(path, needs=()), "description", "pack_size", "slot_capacity") == [
        ["Red mug", 12, 40]
    ]
    assert any("goes on without weight" in notice for notice in notices)
    with pytest.raises(InputError, match="'heavy' is not a number"):
        read_products(path)


def test_receipts(save):
    table = read_receipts(
        save(
            "Item;Qty Received;Receipt Date;Batch;Best Before\n"
            "A;1.200,5;24.03.2025;L1;03/2028\nA;-2;25.03.2025;L1;\nB;4;25.03.2025;;\nTotal;1202,5;;;\n"
        )
    )
    assert rows(table, "sku", "quantity", "lot") == [["A", 1200.5, "L1"], ["B", 4, ""]]
    assert table.frame["expires"][0] == pd.Timestamp("2028-03-31")
    assert reasons(table) == ["negative quantity", "totals row"]
