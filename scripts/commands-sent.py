#!/usr/bin/env python3
"""Counts the distinct Commands in a folder of .rpt files that `beryl check` finds no fault in.

Usage: commands-sent.py FOLDER
BERYL names the program, which is otherwise out/beryl.
"""

import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

BERYL = os.environ.get("BERYL", "out/beryl")


def definition(file: Path) -> Any:
    if file.suffix == ".beryl":
        return json.loads(file.read_bytes())
    with zipfile.ZipFile(file) as package:
        return json.loads(package.read(package.namelist()[0]))


def commands(part: Any) -> Iterator[tuple[str, str]]:
    """Each Command's SQL, and a report that has only it and its parameters."""
    if isinstance(part, dict):
        for table in part.get("tables", []):
            if "command" in table["source"]:
                alone = {
                    "format": 1,
                    "tables": [table],
                    "parameters": part.get("parameters", []),
                }
                yield table["source"]["command"]["sql"], json.dumps(alone)
        part = list(part.values())
    if isinstance(part, list):
        for inner in part:
            yield from commands(inner)


def fault(report: Path) -> str:
    checked = subprocess.run(
        [BERYL, "check", "--json", report], capture_output=True, check=False
    )
    messages = [str(error["message"]) for error in json.loads(checked.stdout)["errors"]]
    return next(
        (message for message in messages if message.startswith("The Command")), ""
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as work:
        subprocess.run(
            [BERYL, "import", sys.argv[1], "-o", work], capture_output=True, check=False
        )
        files = sorted(Path(work).rglob("*.beryl*"))
        reports = dict(
            command for file in files for command in commands(definition(file))
        )
        faults: Counter[str] = Counter()
        for report in reports.values():
            alone = Path(work, "alone.beryl")
            alone.write_text(report)
            faults[fault(alone)] += 1
    print(f"{faults.pop('', 0)} of {len(reports)} distinct Commands would be sent.")
    for message, count in faults.most_common():
        print(f"{count:4} {message}")


main()
