"""What the benchmarks share: the binary, the data, running commands and printing tables."""

import argparse
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
Json = dict[str, Any]
Command = Sequence[str | Path]


def set_up(description: str | None, parser: argparse.ArgumentParser) -> tuple[argparse.Namespace, Path, Path]:
    """The arguments, the binary and the folder of treebanks."""
    parser.description, parser.formatter_class = description, argparse.RawDescriptionHelpFormatter
    parser.add_argument("--binary", type=Path, help="the program to measure (default: a fresh release build)")
    args, data = parser.parse_args(), folder("TREEBANK_DATA")
    return args, program(args.binary), data


def program(chosen: Path | None) -> Path:
    """The one that the user has named, or else a fresh release build."""
    if chosen is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    return (chosen or ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/treebank-ls").resolve()


def table(header: Sequence[str], body: Iterable[Sequence[str]]) -> str:
    return "".join("| " + " | ".join(line) + " |\n" for line in [header, ["---"] * len(header), *body])


def p95(values: list[float]) -> float:
    return statistics.quantiles(values, n=20, method="inclusive")[-1]


class Targets:
    """Remembers whether any figure has missed its target."""

    def __init__(self) -> None:
        self.has_missed = False

    def mark(self, value: float, unit: str = "", most: float | None = None, least: float | None = None) -> str:
        """What to print after a figure: nothing, unless it misses."""
        is_over, is_under = most is not None and value > most, least is not None and value < least
        self.has_missed |= is_over or is_under
        bound = f"at most {most:g} {unit}" if is_over else f"at least {least:g} {unit}" if is_under else ""
        return bound and f" (missed: {bound.strip()})"


class Table(Targets):
    """Prints a Markdown table as the figures come."""

    def __init__(self) -> None:
        super().__init__()
        print("| Measure | Result |\n|---|---|", flush=True)

    def row(self, what: str, value: float, unit: str, most: float | None = None, least: float | None = None) -> None:
        print(f"| {what} | {value:,.2f} {unit}{self.mark(value, unit, most, least)} |", flush=True)


def folder(variable: str) -> Path:
    return Path(os.environ.get(variable) or sys.exit(f"set {variable}; see --help")).resolve()


def run(command: Command, output: Path | None = None) -> tuple[float, str]:
    """The seconds that a command took, and its standard error."""
    with open(output or os.devnull, "wb") as out:
        began = time.perf_counter()
        done = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, text=True, check=False)
        seconds = time.perf_counter() - began
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return seconds, done.stderr


def measure(command: Command, output: Path | None = None, codes: Sequence[int] = (0,)) -> tuple[float, float]:
    """The seconds and the peak megabytes of a command, which must exit with one of `codes`."""
    with open(output or os.devnull, "wb") as out, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        with subprocess.Popen(command, stdout=out, stderr=errors) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        if os.waitstatus_to_exitcode(status) not in codes:
            errors.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read()}")
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def sentences(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").strip("\n").split("\n\n")


def rows(sentence: str) -> list[list[str]]:
    return [line.split("\t") for line in sentence.split("\n") if not line.startswith("#")]


def as_tokens(sentence: str) -> str:
    def bare(row: list[str]) -> str:
        return "\t".join([*row[:2], *"_" * 7, "SpaceAfter=No" if "SpaceAfter=No" in row[9] else "_"])

    comments = [line for line in sentence.split("\n") if line.startswith(("# sent_id =", "# text ="))]
    return "\n".join([*comments, *(bare(row) for row in rows(sentence) if "." not in row[0])]) + "\n\n"


def count_words(path: Path) -> int:
    return sum(row[0].isdigit() for sentence in sentences(path) for row in rows(sentence))


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    return next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())
