#!/usr/bin/env python3
"""Imports a folder of .rpt files, and compares each with the counts in the folder's expected.jsonl.

Every file must pass `beryl check`, and each that has saved rows must print.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

COUNTS = ("groups", "formulas", "parameters", "subreports", "saved_rows")
BERYL = os.environ.get("BERYL", "out/beryl")


def beryl(*arguments: str | Path) -> str:
    done = subprocess.run(
        [BERYL, *arguments], capture_output=True, text=True, timeout=300, check=False
    )
    if done.returncode != 0:
        raise ValueError(f"beryl {arguments[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def fault(folder: Path, line: str) -> str | None:
    expected = json.loads(line)
    source = folder / expected["file"]
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report.berylz"
        try:
            beryl("import", source, "-o", report)
            found = json.loads(beryl("info", report, "--json"))
            # The reader that made the list misses some saved data, so its zero rows may be more.
            wrong = [
                key
                for key in COUNTS
                if found[key] != expected[key]
                and (key != "saved_rows" or expected[key])
            ]
            if wrong:
                raise ValueError(
                    ", ".join(
                        f"{key} is {found[key]}, not {expected[key]}" for key in wrong
                    )
                )
            beryl("check", report)
            if found["saved_rows"]:
                beryl("render", source, "-o", Path(scratch) / "report.pdf")
        except ValueError as error:
            return f"{expected['file']}: {error}"
    return None


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(f"usage: {sys.argv[0]} FOLDER")
    folder = Path(sys.argv[1])
    lines = (folder / "expected.jsonl").read_text().splitlines()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = [
            found
            for found in pool.map(lambda line: fault(folder, line), lines)
            if found
        ]
    print(
        *faults, f"{len(lines) - len(faults)} of {len(lines)} .rpt files pass", sep="\n"
    )
    sys.exit(1 if faults or not lines else 0)


if __name__ == "__main__":
    main()
