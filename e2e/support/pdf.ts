// Reads PDFs with Poppler and qpdf, which share no code with Beryl.

import { execFileSync } from "node:child_process";

export function run(program: string, ...args: string[]): string {
  return execFileSync(program, args, { encoding: "utf8", maxBuffer: 1 << 28 });
}

/** Each page's lines, with runs of spaces made one. Throws if the file is not sound. */
export function pdfPages(path: string): string[][] {
  run("qpdf", "--check", path);
  const pages = run("pdftotext", "-layout", path, "-").split("\f").slice(0, -1);
  return pages.map((page) =>
    page
      .split("\n")
      .map((line) => line.trim().replace(/\s+/g, " "))
      .filter(Boolean),
  );
}
