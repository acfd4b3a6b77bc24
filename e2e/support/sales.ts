// Figures of the sample company, worked out by Python.

import { run } from "./pdf.js";

/** Of the order lines that meet a condition in Python on the row `r`. */
export function total(of: "Units" | "Revenue", where = "True"): string {
  const line =
    of === "Units"
      ? "int(r['Quantity'])"
      : "(D(r['Quantity']) * D(r['Unit Price']) * (1 - D(r['Discount']))).quantize(D('.01'), 'ROUND_HALF_UP')";
  const rows = "csv.DictReader(open('samples/data/sales.csv', encoding='utf-8'))";
  const sum = run(
    "python3",
    "-c",
    `import csv; from decimal import Decimal as D; print(format(sum(${line} for r in ${rows} if ${where}), ','))`,
  ).trim();
  return of === "Units" ? sum : `$${sum}`;
}
