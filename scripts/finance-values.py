#!/usr/bin/env python3
"""Has LibreOffice Calc work out the expected values of the financial tests.

Each line of the table is a formula, a tab and its value. Add formulas, then run this to fill in every value.
It needs `soffice` (Debian's libreoffice-calc-nogui); the tests do not.
"""

import csv
import re
import subprocess
import tempfile
from datetime import date
from pathlib import Path
from xml.sax.saxutils import quoteattr

TABLE = Path(__file__).parent.parent / "crates/formula/tests/formula/finance.tsv"
SPACE = "urn:oasis:names:tc:opendocument:xmlns"


def day_number(found: re.Match[str]) -> str:
    return str((date.fromisoformat(found[1]) - date(1899, 12, 30)).days)


def for_calc(formula: str) -> str:
    """Dates become day numbers, and arrays and separators take OpenFormula's marks."""
    days = re.sub(r"#(.*?)#", day_number, formula)
    call = days.upper().translate(str.maketrans("[],", "{};", " ")).replace("TRUE", "1")
    return (
        f'of:=TEXT({call};"0.00000000000E+00")'
        if not call.startswith("ROMAN")
        else f"of:={call}"
    )


def main() -> None:
    formulas = [
        line.split("\t")[0]
        for line in TABLE.read_text().splitlines()
        if not line.startswith("//")
    ]
    cells = (
        f"<table:table-cell table:formula={quoteattr(for_calc(formula))}/>"
        for formula in formulas
    )
    rows = "".join(f"<table:table-row>{cell}</table:table-row>" for cell in cells)
    with tempfile.TemporaryDirectory() as folder:
        sheet = Path(folder, "values.fods")
        sheet.write_text(
            f'<?xml version="1.0"?><office:document xmlns:office="{SPACE}:office:1.0" xmlns:table="{SPACE}:table:1.0" '
            f'xmlns:of="{SPACE}:of:1.2" office:version="1.2" '
            'office:mimetype="application/vnd.oasis.opendocument.spreadsheet">'
            f"<office:body><office:spreadsheet><table:table>{rows}</table:table></office:spreadsheet></office:body>"
            "</office:document>"
        )
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        subprocess.run(
            [
                "soffice",
                profile,
                "--headless",
                "--convert-to",
                "csv",
                "--outdir",
                folder,
                sheet,
            ],
            check=True,
        )
        values = [
            row[0]
            for row in csv.reader(sheet.with_suffix(".csv").read_text().splitlines())
        ]
    version = " ".join(
        subprocess.check_output(["soffice", "--version"], text=True).split()[:2]
    )
    lines = [
        f"{formula}\t{value}\n" for formula, value in zip(formulas, values, strict=True)
    ]
    TABLE.write_text(
        f"// Values from {version}, by scripts/finance-values.py.\n" + "".join(lines)
    )


if __name__ == "__main__":
    main()
