"""Times the benchmark report from CSV to PDF, and checks every line of the result."""

import argparse
import json
import os
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from generate import generate
from verify import MismatchError, Page, expected_pages, verify

BENCH = Path(__file__).resolve().parent
REPORT = BENCH / "orders.beryl"
PEER_REPEATS = 4
# A line that a peer prints for each run inside one process.
REPEATED_RUN = re.compile(r"fill_wall=([\d.]+).* export_wall=([\d.]+)")


@dataclass
class Result:
    name: str
    seconds: float
    peak_mb: float | None
    pdf: Path
    note: str = ""
    is_peer: bool = False


def measure(name: str, command: list[str], pdf: Path) -> tuple[Result, str]:
    """Runs a command to its end. Also gives what it printed."""
    output = subprocess.check_output(
        [sys.executable, "-S", BENCH / "measure.py", *command],
        env={"REPEAT": str(PEER_REPEATS), **os.environ},
        text=True,
    )
    seconds, peak_mb = map(float, output.splitlines()[-1].split())
    return Result(name, seconds, peak_mb, pdf), output


def command_line(program: Path, data: Path, runs: int) -> Result:
    pdf = data.with_name("command-line.pdf")
    command = [str(program), "render", str(REPORT), "--data", str(data), "-o", str(pdf)]
    results = [measure("Beryl, command line", command, pdf)[0] for _ in range(runs)]
    times = [result.seconds for result in results]
    result = results[times.index(statistics.median_low(times))]
    result.note = f"median of {runs}, from {min(times):.2f} to {max(times):.2f} s"
    return result


def workbook(program: Path, data: Path, pdf: Result) -> str:
    book = data.with_name("orders.xlsx")
    command = [
        str(program),
        "render",
        str(REPORT),
        "--data",
        str(data),
        "-o",
        str(book),
    ]
    runs = [measure("", [*command, "--format", "xlsx-data"], book)[0] for _ in range(3)]
    seconds = statistics.median(run.seconds for run in runs)
    ratio = seconds / pdf.seconds
    return f"Beryl, data-only Excel: {seconds:.2f} s, {ratio:.1f} times the PDF's time"


def browser(program: Path, data: Path) -> Result:
    pdf = data.with_name("chromium.pdf")
    store = str(data.with_name("server"))
    serve = [str(program), "serve", "--addr", "127.0.0.1:0", "--data-dir", store]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server:
        try:
            words = server.stdout.readline().split() if server.stdout else []
            if not words:
                sys.exit("beryl serve did not start")
            output = subprocess.check_output(
                ["node", BENCH / "browser.mjs", words[-1], REPORT, data, pdf], text=True
            )
        finally:
            server.terminate()
    figures = json.loads(output.splitlines()[-1])
    note = f"longest main-thread task {figures['longest_task_ms']:.0f} ms"
    return Result("Beryl, Chromium", figures["seconds"], figures["peak_mb"], pdf, note)


def peer(command: str, data: Path, number: int) -> Result:
    pdf = data.with_name(f"peer-{number}.pdf")
    shell = ["sh", "-c", f"{command} {shlex.join([str(data), str(pdf)])}"]
    result, output = measure(f"Peer {number}", shell, pdf)
    result.is_peer, result.note = True, f"whole process: {command}"
    if runs := REPEATED_RUN.findall(output):
        result.seconds = sum(map(float, runs[-1]))
        result.note = f"last of {len(runs)} runs in one process: {command}"
    return result


def check(result: Result, wanted: list[Page]) -> str:
    """A wrong PDF from Beryl ends the benchmark; one from a peer is only noted."""
    try:
        return f"every line is right: {verify(result.pdf, wanted)}"
    except MismatchError as error:
        if not result.is_peer:
            sys.exit(f"{result.name} is wrong: {error}")
        return f"differs: {error}"


def describe(results: list[Result], wanted: list[Page]) -> Iterator[str]:
    peers = [result for result in results if result.is_peer]
    for result in results:
        memory = "unknown" if result.peak_mb is None else f"{result.peak_mb:.0f} MB"
        size = result.pdf.stat().st_size / 1e6
        yield f"{result.name}: {result.seconds:.2f} s, peak {memory}, PDF {size:.1f} MB"
        yield f"  {result.note}"
        yield f"  {check(result, wanted)}"
        for other in [] if result.is_peer else peers:
            yield f"  {other.seconds / result.seconds:.1f} times as fast as {other.name}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--runs", type=int, default=5, help="of the command line")
    parser.add_argument("--program", type=Path, default=BENCH.parent / "out/beryl")
    parser.add_argument("--no-browser", action="store_true", help="leave Chromium out")
    parser.add_argument(
        "--peer",
        action="append",
        default=[],
        metavar="COMMAND",
        help="a shell command that is given ORDERS.csv and OUT.pdf; may be repeated",
    )
    options = parser.parse_args()
    if options.rows < 1 or options.runs < 1:
        parser.error("--rows and --runs must be at least 1")
    if not options.program.is_file():
        parser.error(f"{options.program} is missing; `make build` makes it")

    program = options.program.resolve()
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "orders.csv")
        generate(options.rows, data)
        print(f"{options.rows:,} rows, CSV to PDF", flush=True)
        try:
            results = [command_line(program, data, options.runs)]
            excel = workbook(program, data, results[0])
            if not options.no_browser:
                results.append(browser(program, data))
            for number, command in enumerate(filter(None, options.peer), 1):
                results.append(peer(command, data, number))
        except subprocess.CalledProcessError as error:
            sys.exit(str(error))
        for line in describe(results, expected_pages(data)):
            print(line)
        print(excel)
