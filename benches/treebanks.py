#!/usr/bin/env python3
"""Runs `parse` and the rules on every file in TREEBANK_DATA/ud, and prints a Markdown table.
It exits with 1 if a file changes, or if a finding is not the validator's at level 5. `udvalidate` must be on the path.

    TREEBANK_DATA=DIR python3 benches/treebanks.py
"""

import argparse
import json
import lzma
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from harness import Command, Table, set_up

REPORT = re.compile(r"^\[Line (\d+)[^\]]*\]: \[[^\]]* ([^\] ]+)\]", re.MULTILINE)
# The validator has no such checks, so these are counted apart.
OWN = ("stale-deps", "byte-order-mark")


def output(command: Command) -> bytes:
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode > 1:
        sys.exit(done.stderr.decode())
    return done.stderr if command[0] == "udvalidate" and not done.stdout else done.stdout


def main() -> None:
    _, binary, data = set_up(__doc__, argparse.ArgumentParser())
    files, changed, findings, different = sorted(data.glob("ud/*.conllu.xz")), 0, 0, 0
    own = Counter[str]()
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "a.conllu")
        for file in files:
            language, text = file.name.partition("_")[0], lzma.decompress(file.read_bytes())
            path.write_bytes(text)
            is_changed = output([binary, "parse", path]) != text
            ours = output([binary, "check", path, "--language", language, "--sensitivity", "off", "--format", "json"])
            found = Counter((str(it["line"]), it["code"]) for it in map(json.loads, ours.splitlines()))
            own.update(code for _, code in found.elements() if code in OWN)
            found = Counter({key: count for key, count in found.items() if key[1] not in OWN})
            theirs = output(["udvalidate", "--lang", language, "--level", "5", "--max-err", "0", path])
            reported = Counter(REPORT.findall(theirs.decode()))
            extra, missing = found - reported, reported - found
            if is_changed or extra or missing:
                print(file.name, "changed" * is_changed, "ours:", *list(extra)[:5], file=sys.stderr, end=" ")
                print("the validator's:", *list(missing)[:5], file=sys.stderr)
            changed, findings = changed + is_changed, findings + reported.total()
            different += extra.total() + missing.total()
    table = Table()
    table.row(f"Of {len(files)} files, changed by `parse`", changed, "files", most=0)
    table.row(f"Beside the validator's {findings:,} findings, others or missing", different, "findings", most=0)
    for code, count in own.items():
        table.row(f"`{code}`", count, "findings")
    sys.exit(table.has_missed)


if __name__ == "__main__":
    main()
