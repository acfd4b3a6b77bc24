#!/usr/bin/env python3
"""Compares every table of the Access files under a folder with what mdbtools reads.

Usage: access-files.py FOLDER
BERYL names the program, which is otherwise out/beryl. It exits 1 if a value differs.
"""

import csv
import io
import json
import math
import os
import subprocess
import sys
from pathlib import Path

BERYL = os.environ.get("BERYL", "out/beryl")
MOMENT = "%Y-%m-%dT%H:%M:%S"
# mdbtools prints a single-precision number to six or seven digits.
TOLERANCE = 1e-6


def run(*command: str | Path) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, capture_output=True, check=False)


def is_same(kind: str, ours: object, theirs: str) -> bool:
    if ours is None:
        # Beryl leaves out bytes that are no picture, and mdbtools prints them as hexadecimal.
        return (
            theirs == "" or kind == "string" and set(theirs) <= set("0123456789ABCDEF")
        )
    if kind == "boolean":
        return theirs == str(int(bool(ours)))
    if kind in ("number", "currency"):
        is_whole = "." not in theirs and "e" not in theirs
        tolerance = 0 if is_whole or kind == "currency" else TOLERANCE
        return theirs != "" and math.isclose(
            float(str(ours)), float(theirs), rel_tol=tolerance
        )
    return str(ours).startswith("data:image/") or ours == theirs


def compare(file: Path, table: str) -> tuple[int, str | None]:
    """How many values were compared, and the first difference."""
    exported = run("mdb-export", "-b", "hex", "-D", MOMENT, "-T", MOMENT, file, table)
    text = exported.stdout.decode(errors="replace")
    theirs = list(csv.DictReader(io.StringIO(text, newline="")))
    read = run(BERYL, "data", file, "--table", table, "--json")
    if read.returncode != 0:
        return 0, read.stderr.decode().strip()
    ours = json.loads(read.stdout)
    if len(ours["rows"]) != len(theirs):
        return 0, f"{len(ours['rows'])} rows against {len(theirs)}"
    for row, other in zip(ours["rows"], theirs, strict=True):
        for column, value in zip(ours["columns"], row, strict=True):
            expected = other.get(column["name"])
            if expected is None or not is_same(column["type"], value, expected):
                return 0, f"{column['name']}: {value!r:.60} against {expected!r:.60}"
    return len(theirs) * len(ours["columns"]), None


def main() -> None:
    csv.field_size_limit(1 << 30)
    files = sorted(
        it for it in Path(sys.argv[1]).rglob("*") if it.suffix in (".mdb", ".accdb")
    )
    tables = values = differing = 0
    for file in files:
        for table in run("mdb-tables", "-1", file).stdout.decode().splitlines():
            count, difference = compare(file, table)
            tables += 1
            values += count
            if difference:
                differing += 1
                print(f"{file.name}, {table}: {difference}")
    print(
        f"{len(files)} files, {tables} tables, {values} equal values; {differing} tables differ"
    )
    sys.exit(1 if differing or not tables else 0)


main()
