#!/usr/bin/env python3
"""Measures the server as an editor sees it, and prints a Markdown table. It exits with 1 if a target is missed.

    TREEBANK_DATA=DIR python3 benches/editing.py

TREEBANK_DATA holds en_ewt/dev.conllu and en_ewt/train.conllu. Each is copied to a folder of its own.
"""

import argparse
import json
import random
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from client import Editor
from harness import Json, Table, p95, set_up

FORM, HEAD = 1, 6
COLUMNS = {"HEAD": HEAD, "FORM": FORM}
SCREEN = 50


def word_lines(editor: Editor) -> list[int]:
    return [number for number, line in enumerate(editor.lines) if line.split("\t")[0].isdigit()]


def keystrokes(editor: Editor, count: int, column: int = HEAD) -> list[float]:
    """Mistypes a cell of a random word and then restores it, over and over."""
    choose, lines, times = random.Random(column), word_lines(editor), list[float]()
    while len(times) < count:
        line = choose.choice(lines)
        cell = editor.lines[line].split("\t")[column]
        slip = cell + "x" if column == FORM else "2" if cell == "1" else "1"
        times += [editor.set_cells(column, {line: slip}), editor.set_cells(column, {line: cell})]
    return times


def first_pass(binary: Path, path: Path, table: Table, count: int) -> None:
    """Types into two sentences half a file apart, in one change, in as many passes as it takes."""
    choose, opening, times = random.Random(3), list[float](), list[float]()
    while len(times) < count:
        with Editor(binary, path) as editor:
            lines, before = word_lines(editor), len(times)
            opening.append(editor.await_diagnostics(editor.open(), may_be_empty=False))
            while len(times) < count and editor.percent() < 99:
                first = choose.randrange(len(lines) // 2)
                heads = {line: editor.lines[line].split("\t")[HEAD] for line in lines[first :: len(lines) // 2][:2]}
                times.append(editor.set_cells(HEAD, dict.fromkeys(heads, "999")))
                if not editor.flagged_lines() >= heads.keys():
                    sys.exit("an answer lacks the finding of an edited sentence")
                times.append(editor.set_cells(HEAD, heads))
            if len(times) == before:
                sys.exit("the first pass ended before the typing began")
    table.row(f"Opening `{path.name}` to its first diagnostics", statistics.median(opening) / 1000, "s", most=0.5)
    what = "One change to two sentences far apart, during the first pass"
    table.row(f"{what}, median", statistics.median(times), "ms")
    table.row(f"{what}, 95th percentile", p95(times), "ms", most=5)


def requests(editor: Editor, table: Table, count: int) -> None:
    def at(line: int) -> Json:
        return {"line": line, "character": len("\t".join(editor.lines[line].split("\t")[:HEAD])) + 1}

    def screen(line: int) -> Json:
        return {"start": {"line": line, "character": 0}, "end": {"line": line + SCREEN, "character": 0}}

    kinds: list[tuple[str, str, Callable[[int], Json]]] = [
        ("Hover", "hover", lambda line: {"position": at(line)}),
        ("Completion of a head", "completion", lambda line: {"position": at(line)}),
        (
            "Code actions",
            "codeAction",
            lambda line: {"range": {"start": at(line), "end": at(line)}, "context": {"diagnostics": []}},
        ),
        (f"Hints for {SCREEN} lines", "inlayHint", lambda line: {"range": screen(line)}),
    ]
    choose, lines = random.Random(2), word_lines(editor)
    for name, method, params in kinds:
        answers = [
            editor.timed_request(f"textDocument/{method}", {"textDocument": {"uri": editor.uri}, **params(line)})
            for line in choose.sample(lines, count)
        ]
        if sum(bool(result) for _, result in answers) < 0.95 * count:
            sys.exit(f"{method} answered with nothing")
        table.row(f"{name}, 95th percentile", p95([elapsed for elapsed, _ in answers]), "ms", most=10)


def switches(editor: Editor, table: Table, name: str) -> None:
    times = []
    for model in ["en-d", "en-c", "en-a", "en"]:
        began = time.perf_counter()
        editor.command("switchModel", model)
        # The old model's doubts are withdrawn at the switch, so the next that appear are the new one's.
        editor.receive(lambda body: b'"code":"unlikely-' in body)
        times.append(time.perf_counter() - began)
        editor.settle()
    table.row(f"Model switch to new findings in `{name}`, slowest of four", max(times), "s", most=1)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--samples", type=int, default=2000, help="for each percentile (default: 2000)")
    parser.add_argument("--edits", type=int, default=10_000, help="for the memory's growth (default: 10000)")
    args, binary, data = set_up(__doc__, parser)
    table = Table()
    with tempfile.TemporaryDirectory() as scratch:
        dev, train = (Path(scratch, name, f"{name}.conllu") for name in ("dev", "train"))
        for path in (dev, train):
            path.parent.mkdir()
            shutil.copyfile(data / "en_ewt" / path.name, path)

        first_pass(binary, train, table, args.samples)
        typing = {}
        for path in (dev, train):
            with Editor(binary, path) as editor:
                began = editor.open()
                editor.settle()
                table.row(f"First pass over `{path.name}`", time.perf_counter() - began, "s")
                for name, column in COLUMNS.items():
                    times = keystrokes(editor, args.samples, column)
                    shown = len(json.loads(editor.published)["params"]["diagnostics"])
                    what = f"Keystroke in {name} to diagnostics in `{path.name}`, with {shown} on show"
                    table.row(f"{what}, median", statistics.median(times), "ms")
                    table.row(f"{what}, 95th percentile", p95(times), "ms", most=5)
                    typing[path, name] = p95(times)
                    if path == train:
                        ratio = typing[train, name] / typing[dev, name]
                        table.row("That percentile, `train.conllu` over `dev.conllu`", ratio, "×", most=1.5)
                if path == train:
                    requests(editor, table, args.samples)
                    before = editor.megabytes("VmRSS")
                    keystrokes(editor, args.edits)
                    table.row(
                        f"Growth of memory over {args.edits:,} edits", editor.megabytes("VmRSS") - before, "MB", most=10
                    )
                    table.row("Peak memory with `train.conllu` open", editor.megabytes("VmHWM"), "MB", most=400)
                switches(editor, table, path.name)

        with Editor(binary, train) as editor:
            editor.open()
            editor.settle()
            editor.command("learn")
            times = keystrokes(editor, args.samples)
            if not editor.request("treebank-ls/status", None)["learning"]:
                sys.exit("learning ended before the typing did")
            table.row("Keystroke to diagnostics while learning, 95th percentile", p95(times), "ms", most=20)

        with Editor(binary, dev) as editor:
            editor.open()
            editor.settle()
            began = time.perf_counter()
            dev.with_name("saving").write_text(editor.text.replace("\tnsubj\t", "\tobj\t", 1), encoding="utf-8")
            dev.with_name("saving").rename(dev.with_suffix(".gold.conllu"))
            editor.receive(lambda body: b'"code":"gold-deprel"' in body)
            table.row("Saving a gold file to its findings in `dev.conllu`", time.perf_counter() - began, "s", most=1)
    sys.exit(table.has_missed)


if __name__ == "__main__":
    main()
