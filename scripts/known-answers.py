#!/usr/bin/env python3
"""Renders reports on Northwind and Chinook from three databases: known-answers.py FOLDER [PROGRAM].

FOLDER has northwind/northwind.sqlite, and in chinook/ that database's SQLite file and its PostgreSQL and MySQL
scripts. Each report must print the published answer, and the same pages from SQLite, PostgreSQL and MariaDB.
"""

import json
import os
import re
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

Json = dict[str, Any]

# The columns that are copied to the servers, with their types there.
NORTHWIND = {
    "Customers": {"CustomerID": "varchar(5)", "Country": "varchar(15)"},
    "Orders": {
        "OrderID": "int",
        "CustomerID": "varchar(5)",
        "ShippedDate": "timestamp NULL",
    },
    "Order Details": {
        "OrderID": "int",
        "UnitPrice": "decimal(10, 2)",
        "Quantity": "int",
        "Discount": "decimal(4, 2)",
    },
}


@dataclass
class Case:
    """Totals over a chain of tables, each linked to the next by a field that both have."""

    database: str
    chain: list[str]
    totals: list[str]
    answers: list[str]
    group: str = ""
    join: str = "inner"
    more: Json = field(default_factory=dict)


SALES = (
    "{Order Details.UnitPrice} * {Order Details.Quantity}"
    " * (1 - {Order Details.Discount})"
)
CASES = [
    Case(
        "northwind",
        ["Customers", "CustomerID", "Orders", "OrderID", "Order Details"],
        [
            "DistinctCount({Customers.CustomerID})",
            "DistinctCount({Orders.OrderID})",
            "Count({Order Details.OrderID})",
            "Sum({@Sales})",
        ],
        ["93.00", "830.00", "2,155.00", "1,265,793.04"],
        group="{Customers.Country}",
        join="left",
        more={"formulas": [{"name": "Sales", "formula": {"text": SALES}}]},
    ),
    Case(
        "northwind",
        ["Orders"],
        ["Count({Orders.OrderID})"],
        ["21.00"],
        more={"record_selection": {"text": "IsNull({Orders.ShippedDate})"}},
    ),
    Case(
        "chinook",
        ["Customer", "CustomerId", "Invoice"],
        [
            "DistinctCount({Customer.CustomerId})",
            "Count({Invoice.InvoiceId})",
            "Sum({Invoice.Total})",
        ],
        ["59.00", "412.00", "2,328.60"],
        group="{Customer.Country}",
    ),
    Case(
        "chinook",
        ["Track", "TrackId", "InvoiceLine"],
        ["DistinctCount({Track.TrackId})", "Count({InvoiceLine.TrackId})"],
        ["3,503.00", "2,240.00"],
        join="left",
    ),
    Case(
        "chinook",
        ["Customer", "CustomerId", "Invoice"],
        ["Count({Invoice.InvoiceId})", "Sum({Invoice.Total})"],
        ["412.00", "2,328.60"],
        group="{Customer.Country}",
        more={"options": {"group_on_server": True}},
    ),
]


def run(*command: str, text: str = "", **variables: str) -> str:
    done = subprocess.run(
        command,
        input=text,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | variables,
        check=False,
    )
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed")
    return done.stdout


@contextmanager
def server(kind: str) -> Iterator[str]:
    script = [str(Path(__file__).with_name("database.sh")), kind]
    pipe = subprocess.PIPE
    with subprocess.Popen(script, stdin=pipe, stdout=pipe, text=True) as process:
        assert process.stdout
        yield process.stdout.readline().split()[0]


def northwind_script(source: sqlite3.Connection) -> str:
    def literal(value: object) -> str:
        return "NULL" if value is None else "'" + str(value).replace("'", "''") + "'"

    script = ""
    for table, columns in NORTHWIND.items():
        rows = source.execute(f'SELECT {", ".join(columns)} FROM "{table}"')
        values = (", ".join(map(literal, row)) for row in rows)
        definitions = ", ".join(f'"{name}" {kind}' for name, kind in columns.items())
        script += f'CREATE TABLE "{table}" ({definitions});\n'
        script += f'INSERT INTO "{table}" VALUES ({"), (".join(values)});\n'
    return script


def definition(case: Case, source: sqlite3.Connection) -> str:
    def kind(declared: str) -> str:
        if re.search("INT|NUM|REAL", declared):
            return "number"
        return "datetime" if "DATE" in declared else "string"

    def table(name: str) -> Json:
        columns = source.execute("SELECT name, type FROM pragma_table_info(?)", [name])
        return {
            "name": name,
            "source": {"table": {"connection": "Shop", "name": name}},
            "fields": [{"name": it[0], "type": kind(it[1])} for it in columns],
        }

    def line(fields: list[str]) -> Json:
        objects = [
            {
                "content": {"field": shown},
                "bounds": {"left": 2000 * at, "top": 0, "width": 1900, "height": 270},
                "format": {"decimals": 2},
            }
            for at, shown in enumerate(fields)
        ]
        return {"sections": [{"height": 270, "objects": objects}]}

    names, keys = case.chain[::2], case.chain[1::2]
    report: Json = {
        "format": 1,
        "tables": [table(name) for name in names],
        "links": [
            {"from": a, "to": b, "on": [{"from": key, "to": key}], "join": case.join}
            for a, key, b in zip(names, keys, names[1:], strict=False)
        ],
        "details": {"sections": [{"height": 0, "format": {"suppress": True}}]},
        "report_footer": line(case.totals),
    }
    if case.group:
        subtotals = [total[:-1] + ", group 1)" for total in case.totals]
        footer = line(["GroupName(group 1)", *subtotals])
        report["groups"] = [{"field": case.group, "footer": footer}]
    return json.dumps(report | case.more)


def snake_case(report: str) -> str:
    """Chinook's PostgreSQL script spells InvoiceLine as invoice_line."""
    words = r"\b(Customer|Invoice|Track|Country|Total)(Line)?(Id)?\b"
    return re.sub(words, lambda it: "_".join(filter(None, it.groups())).lower(), report)


def load(folder: Path, postgres: str, mariadb: str, northwind: str) -> None:
    psql = ["psql", "-qX", "-v", "ON_ERROR_STOP=1", postgres]
    run(*psql, text=northwind)
    chinook = (folder / "Chinook_PostgreSql.sql").read_text("utf-8-sig")
    run(*psql, text=chinook, PGOPTIONS="--client-min-messages=warning")
    url = urlparse(mariadb)
    client = ["mariadb", "--no-defaults", "-h127.0.0.1", f"-P{url.port}", "-uberyl"]
    client += ["--default-character-set=utf8mb4", "beryl"]
    for script in [
        "SET sql_mode = 'ANSI_QUOTES';" + northwind,
        (folder / "Chinook_MySql.sql").read_text("utf-8-sig"),
    ]:
        run(*client, text=script, MYSQL_PWD=url.password or "")


def pages(program: str, report: str, url: str) -> str:
    with tempfile.TemporaryDirectory() as work:
        Path(work, "report.beryl").write_text(report)
        output = f"{work}/report.pdf"
        command = [program, "render", f"{work}/report.beryl", "-o", output]
        run(*command, BERYL_CONNECTION_SHOP=url)
        return run("pdftotext", "-layout", output, "-")


def main() -> int:
    folder = Path(sys.argv[1]).resolve()
    program = sys.argv[2] if len(sys.argv) > 2 else "out/beryl"
    files = {
        "northwind": folder / "northwind/northwind.sqlite",
        "chinook": folder / "chinook/Chinook_Sqlite.sqlite",
    }
    sources = {
        name: sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True)
        for name, file in files.items()
    }
    wrong = 0
    with server("postgres") as postgres, server("mariadb") as mariadb:
        northwind = northwind_script(sources["northwind"])
        load(folder / "chinook", postgres, mariadb, northwind)
        for case in CASES:
            report = definition(case, sources[case.database])
            on_postgres, on_mariadb = (report, postgres), (report, mariadb)
            if case.database == "chinook":
                on_postgres = snake_case(report), re.sub(r"\w+$", "chinook", postgres)
                on_mariadb = report, re.sub(r"\w+$", "Chinook", mariadb)
            on_sqlite = report, f"sqlite:{files[case.database]}"
            texts = [pages(program, *it) for it in (on_sqlite, on_postgres, on_mariadb)]
            found = [text.split()[-len(case.answers) :] for text in texts]
            if found != [case.answers] * 3 or len(set(texts)) > 1:
                wrong += 1
                print(f"{case.totals} should be {case.answers}:", *texts, sep="\n")
    print(f"Northwind and Chinook: {len(CASES) - wrong} of {len(CASES)} reports agree")
    return min(wrong, 1)


if __name__ == "__main__":
    sys.exit(main())
