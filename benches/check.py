#!/usr/bin/env python3
"""Measures `check` beside UD's validator, and prints a Markdown table. It exits with 1 if a target is missed.

    pip install -r benches/requirements.txt
    TREEBANK_DATA=DIR python3 benches/check.py

TREEBANK_DATA holds en_ewt/train.conllu.
"""

import argparse
import re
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


def numbered(text: bytes, copy: int, is_distinct: bool) -> bytes:
    """A copy with IDs of its own. A distinct one also has its own first lemmas, so that no doubt can be reused."""
    text = text.replace(b"# sent_id = ", b"# sent_id = %d-" % copy)
    return re.sub(rb"(?m)^1\t[^\t]*\t[^\t]*", rb"\g<0>%d" % copy, text) if is_distinct else text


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

        theirs, _ = repeat([validator, "--lang", "en", "--level", "5", "--max-err", "0", once], 1)
        ours, _ = repeat([*check, "--sensitivity", "off", "--language", "en", once], args.runs)
        table.row("`udvalidate --lang en --level 5`", theirs, "s")
        table.row("Rules alone, `check --sensitivity off --language en`", ours, "s")
        table.row("Their speed over `udvalidate`'s", theirs / ours, "×", least=50)

        text = once.read_bytes()
        for what, is_distinct in [("Ten times the file", False), ("The same with no two sentences alike", True)]:
            tenfold.write_bytes(b"".join(numbered(text, copy, is_distinct) for copy in range(10)))
            # A machine's speed drifts, so each long run is set against short ones on both sides of it.
            short, ratios = repeat([*check, once], 3)[0], []
            for _ in range(args.runs):
                longer, megabytes = repeat([*check, tenfold], 1)
                before, short = short, repeat([*check, once], 3)[0]
                ratios.append(2 * longer / (before + short))
            table.row(f"{what}, over once", statistics.median(ratios), "×", most=11)
            table.row("Its peak memory", megabytes, "MB")
    sys.exit(table.has_missed)


if __name__ == "__main__":
    main()
