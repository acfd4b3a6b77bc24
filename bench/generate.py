#!/usr/bin/env python3
"""Writes the benchmark's generated orders: `generate.py ROWS OUT.csv`.

There are 20 countries, 200 regions, 2,000 customers and 50 products, in no order.
"""

import datetime
import sys
from pathlib import Path

COUNTRIES = (
    "Argentina Australia Austria Belgium Brazil Canada Denmark Finland France Germany "
    "India Ireland Italy Japan Mexico Norway Poland Portugal Spain Sweden"
)
AREAS = "Capital Central Coast East Hills Islands Lakes North South West"
NAMES = (
    "Acme Apex Birch Cedar Delta Ember Fjord Globe Harbor Iris "
    "Juno Kite Lumen Maple Nova Orbit Pine Quartz River Summit"
)
TRADES = "Foods Supply Trading Works Labs"
MATERIALS = "Steel Brass Nylon Carbon Oak"
PARTS = "Bolt Bracket Clamp Gear Handle Hinge Panel Pulley Spacer Valve"
MASK = (1 << 64) - 1


class SplitMix:
    """SplitMix64, so that the bytes do not depend on the version of Python."""

    def __init__(self, seed: int) -> None:
        self.state = seed

    def below(self, limit: int) -> int:
        mixed = self.state = (self.state + 0x9E3779B97F4A7C15) & MASK
        mixed = ((mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9) & MASK
        mixed = ((mixed ^ (mixed >> 27)) * 0x94D049BB133111EB) & MASK
        return (mixed ^ (mixed >> 31)) % limit

    def choice(self, items: list[str]) -> str:
        return items[self.below(len(items))]


def generate(rows: int, path: Path) -> None:
    random = SplitMix(20240101)
    countries, areas = COUNTRIES.split(), AREAS.split()
    names, trades = NAMES.split(), TRADES.split()
    products = [f"{a} {b}" for a in MATERIALS.split() for b in PARTS.split()]
    first_day = datetime.date(2023, 1, 1)
    days = [str(first_day + datetime.timedelta(day)) for day in range(731)]
    customers = [
        f"{random.choice(names)} {random.choice(trades)} {number:04d}"
        for number in range(2000)
    ]
    with path.open("w", encoding="utf-8", newline="\n") as out:
        out.write(
            "order_id,order_date,country,region,customer,product,quantity,unit_price\n"
        )
        for row in range(rows):
            customer = random.below(2000)
            quantity, cents = 1 + random.below(50), 100 + random.below(49900)
            country = countries[customer // 100]
            out.write(
                f"{1000001 + row},{random.choice(days)},"
                f"{country},{country} {areas[customer // 10 % 10]},"
                f"{customers[customer]},{random.choice(products)},"
                f"{quantity},{cents // 100}.{cents % 100:02d}\n"
            )


if __name__ == "__main__":
    if len(sys.argv) != 3 or not sys.argv[1].isdigit():
        sys.exit("usage: generate.py ROWS OUT.csv")
    generate(int(sys.argv[1]), Path(sys.argv[2]))
