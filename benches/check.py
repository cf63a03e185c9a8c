#!/usr/bin/env python3
"""Measures `check` beside UD's validator, and prints a Markdown table. It exits with 1 if a target is missed.

    pip install -r benches/requirements.txt
    TREEBANK_DATA=DIR python3 benches/check.py

TREEBANK_DATA holds en_ewt/train.conllu.
"""

import argparse
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from harness import Command, Table, measure, set_up


def repeat(command: Command, runs: int) -> tuple[float, float]:
    """The median seconds and the peak megabytes of a command that may find errors."""
    seconds, megabytes = zip(*(measure(command, codes=(0, 1)) for _ in range(runs)), strict=True)
    return statistics.median(seconds), max(megabytes)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--runs", type=int, default=3, help="how many runs each median is of (default: 3)")
    args, binary, data = set_up(__doc__, parser)
    validator = shutil.which("udvalidate", path=Path(sys.executable).parent) or shutil.which("udvalidate")
    if not validator:
        sys.exit("udvalidate is missing; see --help")
    table = Table()
    with tempfile.TemporaryDirectory() as scratch:
        once, tenfold = Path(shutil.copy(data / "en_ewt/train.conllu", scratch)), Path(scratch, "tenfold.conllu")
        check: list[str | Path] = [binary, "check", "--threads", "2"]
        seconds, megabytes = repeat([*check, once], args.runs)
        table.row("`check train.conllu`", seconds, "s", most=5)
        table.row("Its peak memory", megabytes, "MB", most=300)

        theirs, _ = repeat([validator, "--lang", "ud", "--level", "3", "--max-err", "0", once], 1)
        ours, _ = repeat([*check, "--sensitivity", "off", once], args.runs)
        table.row("`udvalidate --lang ud --level 3`", theirs, "s")
        table.row("Rules alone, `check --sensitivity off`", ours, "s")
        table.row("Their speed over `udvalidate`'s", theirs / ours, "×", least=50)

        with tenfold.open("wb") as out:
            for copy in range(10):
                out.write(once.read_bytes().replace(b"# sent_id = ", b"# sent_id = %d-" % copy))
        longer, megabytes = repeat([*check, tenfold], 1)
        table.row("Ten times the file, over once", longer / seconds, "×", most=11)
        table.row("Its peak memory", megabytes, "MB")
    sys.exit(table.has_missed)


if __name__ == "__main__":
    main()
