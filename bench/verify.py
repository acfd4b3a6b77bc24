#!/usr/bin/env python3
"""Checks a PDF of the benchmark report: `verify.py ORDERS.csv OUT.pdf [PEER.pdf]`.

Every line and every subtotal is worked out here from the CSV file, in whole cents,
and compared with what pdftotext reads. With a peer's PDF, the pages are compared too.
"""

import csv
import itertools
import subprocess
import sys
from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path

Order = dict[str, str]
Page = list[str]

HEADINGS = [
    "Orders by country and region",
    "Order Date Customer Product Qty Unit price Amount",
]
LINES_ON_A_PAGE = 50


class MismatchError(Exception):
    """A PDF does not hold what it should."""


def price(order: Order) -> int:
    return int(order["unit_price"].replace(".", ""))


def amount(order: Order) -> int:
    return int(order["quantity"]) * price(order)


def money(cents: int) -> str:
    return f"${cents // 100:,}.{cents % 100:02d}"


def total(label: str, orders: list[Order]) -> str:
    quantity = sum(int(order["quantity"]) for order in orders)
    return f"{label} {quantity:,} {money(sum(map(amount, orders)))}"


def detail(order: Order) -> str:
    year, month, day = order["order_date"].split("-")
    return (
        f"{order['order_id']} {month}/{day}/{year} {order['customer']} "
        f"{order['product']} {order['quantity']} "
        f"{money(price(order))} {money(amount(order))}"
    )


def lines(orders: list[Order], groups: list[str]) -> Iterator[str]:
    if not groups:
        yield from map(detail, orders)
        return
    for name, members in itertools.groupby(orders, itemgetter(groups[0])):
        group = list(members)
        yield name
        yield from lines(group, groups[1:])
        yield total(f"Total {name}", group)


def expected_pages(data: Path) -> list[Page]:
    with data.open(encoding="utf-8", newline="") as file:
        orders = sorted(
            csv.DictReader(file), key=itemgetter("country", "region", "customer")
        )
    body = [*lines(orders, ["country", "region"]), total("Grand total", orders)]
    starts = range(0, len(body), LINES_ON_A_PAGE)
    return [
        [
            *HEADINGS,
            *body[start : start + LINES_ON_A_PAGE],
            f"Page {number} of {len(starts)}",
        ]
        for number, start in enumerate(starts, 1)
    ]


def read_pages(pdf: Path) -> list[Page]:
    text = subprocess.check_output(["pdftotext", "-layout", pdf, "-"], text=True)
    return [
        [" ".join(line.split()) for line in page.splitlines() if line.strip()]
        for page in text.split("\f")[:-1]
    ]


def compare(found: list[Page], wanted: list[Page], name: str) -> None:
    for number, (page, model) in enumerate(zip(found, wanted, strict=False), 1):
        for line, right in itertools.zip_longest(page, model):
            if line != right:
                raise MismatchError(f"{name}, page {number}: {line!r}, not {right!r}")
    if len(found) != len(wanted):
        raise MismatchError(f"{name} has {len(found)} pages, not {len(wanted)}")


def verify(pdf: Path, wanted: list[Page]) -> str:
    """Says what was found right, or raises `MismatchError`."""
    compare(read_pages(pdf), wanted, pdf.name)
    subtotals = sum(line.startswith("Total ") for page in wanted for line in page)
    return f"{len(wanted):,} pages, {subtotals} subtotals, {wanted[-1][-2]}"


def main(arguments: list[str]) -> None:
    if len(arguments) not in (2, 3):
        sys.exit("usage: verify.py ORDERS.csv OUT.pdf [PEER.pdf]")
    wanted = expected_pages(Path(arguments[0]))
    try:
        for pdf in arguments[1:]:
            print(f"{pdf}: {verify(Path(pdf), wanted)}")
    except MismatchError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:])
