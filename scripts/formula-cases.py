#!/usr/bin/env python3
"""Runs a folder of formula cases through `beryl eval`: formula-cases.py FOLDER [PROGRAM].

Every case in cases.jsonl must pass. Disagreements with cases-unverified.jsonl are only listed.
"""

import json
import subprocess
import sys
from pathlib import Path


def disagreements(program: str, path: Path) -> int:
    cases = [json.loads(line) for line in path.read_text().splitlines()]
    wrong = 0
    for case in cases:
        syntax = ["--basic"] if case["syntax"] == "basic" else []
        command = [program, "eval", "--json", *syntax, "--", case["formula"]]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        found, expected = json.loads(run.stdout), case["expect"]
        if type(found) in (int, float) and type(expected) in (int, float):
            agrees = abs(found - expected) <= case.get("tolerance", 1e-9)
        else:
            agrees = type(found) is type(expected) and found == expected
        if not agrees:
            wrong += 1
            print(
                f"{case['formula']!r} is {found!r}, not {expected!r}. {run.stderr.strip()}"
            )
    print(f"{path.name}: {len(cases) - wrong} of {len(cases)} agree")
    return wrong


def main() -> int:
    folder, program = (
        Path(sys.argv[1]),
        sys.argv[2] if len(sys.argv) > 2 else "out/beryl",
    )
    disagreements(program, folder / "cases-unverified.jsonl")
    return min(disagreements(program, folder / "cases.jsonl"), 1)


if __name__ == "__main__":
    sys.exit(main())
