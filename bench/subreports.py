"""Times linked subreports against plain groups that print the same lines."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from generate import SplitMix

ROWS = 100_000
ACCOUNTS = 10_000
RUNS = 5

Json = dict[str, Any]


def area(*fields: str) -> Json:
    objects = [
        {
            "content": {"field": field},
            "bounds": {"left": 2000 * at, "top": 0, "width": 2000, "height": 240},
        }
        for at, field in enumerate(fields)
    ]
    return {"sections": [{"height": 240, "objects": objects}]}


def table(name: str, **types: str) -> Json:
    fields = [{"name": field, "type": kind} for field, kind in types.items()]
    return {"name": name, "source": {"file": {"path": f"{name}.csv"}}, "fields": fields}


def reports() -> dict[str, Json]:
    entries = table("entries", id="number", account="number", amount="currency")
    details = area("{entries.id}", "{entries.account}", "{entries.amount}")
    group = {
        "field": "{entries.account}",
        "header": area("{entries.account}"),
        "footer": area("Sum({entries.amount}, group 1)"),
    }
    inner = {
        "tables": [entries],
        "parameters": [{"name": "Account", "type": "number"}],
        "record_selection": {"text": "{entries.account} = {?Account}"},
        "details": details,
        "report_footer": area("Sum({entries.amount})"),
    }
    links = [{"field": "{accounts.id}", "parameter": "Account"}]
    subreport = {
        "content": {"subreport": {"name": "Entries", "links": links, "report": inner}},
        "bounds": {"left": 0, "top": 0, "width": 10800, "height": 240},
        "format": {"can_grow": True},
    }
    holder = {"height": 240, "format": {"keep_together": False}, "objects": [subreport]}
    return {
        "Plain groups": {"tables": [entries], "groups": [group], "details": details},
        "Linked subreports": {
            "tables": [table("accounts", id="number")],
            "details": {"sections": [*area("{accounts.id}")["sections"], holder]},
        },
    }


def render(program: str, report: Path) -> float:
    start = time.perf_counter()
    subprocess.check_call([program, "render", report, "-o", report.with_suffix(".pdf")])
    return time.perf_counter() - start


def main() -> None:
    random = SplitMix(5)
    entries = (
        f"{at},{at * 7919 % ACCOUNTS},{random.below(10**5) / 100}" for at in range(ROWS)
    )
    seconds, words = [], []
    print(f"{ACCOUNTS:,} accounts over {ROWS:,} rows, CSV to PDF, median of {RUNS}")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "entries.csv").write_text(
            "\n".join(["id,account,amount", *entries])
        )
        Path(folder, "accounts.csv").write_text(
            "\n".join(["id", *map(str, range(ACCOUNTS))])
        )
        for name, definition in reports().items():
            report = Path(folder, "report.beryl")
            report.write_text(json.dumps({"format": 1, **definition}))
            seconds.append(
                statistics.median(render(sys.argv[1], report) for _ in range(RUNS))
            )
            text = subprocess.check_output(
                ["pdftotext", "-raw", report.with_suffix(".pdf"), "-"]
            )
            words.append(text.split())
            print(f"{name}: {seconds[-1]:.2f} s")
    if words[0] != words[1]:
        sys.exit("The two reports print different lines")
    print(f"  the same lines, at {seconds[1] / seconds[0]:.2f} times the cost")


if __name__ == "__main__":
    main()
