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

HEAD = 6
SCREEN = 50


def word_lines(editor: Editor) -> list[int]:
    return [number for number, line in enumerate(editor.lines) if line.split("\t")[0].isdigit()]


def keystrokes(editor: Editor, count: int, go_on: Callable[[], bool] = lambda: True) -> list[float]:
    """Mistypes the HEAD of a random word and then restores it, over and over."""
    choose, lines, times = random.Random(1), word_lines(editor), list[float]()
    while len(times) < count and go_on():
        line = choose.choice(lines)
        head = editor.lines[line].split("\t")[HEAD]
        times += [editor.set_cell(line, HEAD, "2" if head == "1" else "1"), editor.set_cell(line, HEAD, head)]
    return times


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
    parser.add_argument("--samples", type=int, default=500, help="for each percentile (default: 500)")
    parser.add_argument("--edits", type=int, default=10_000, help="for the memory's growth (default: 10000)")
    args, binary, data = set_up(__doc__, parser)
    table = Table()
    with tempfile.TemporaryDirectory() as scratch:
        dev, train = (Path(scratch, name, f"{name}.conllu") for name in ("dev", "train"))
        for path in (dev, train):
            path.parent.mkdir()
            shutil.copyfile(data / "en_ewt" / path.name, path)

        with Editor(binary, train) as editor:
            first = editor.await_diagnostics(editor.open(), may_be_empty=False)
            table.row("Opening `train.conllu` to its first diagnostics", first / 1000, "s", most=0.5)
            early = keystrokes(editor, args.samples, go_on=lambda: editor.percent() < 99)
            table.row(
                f"Keystroke to diagnostics during the first pass, 95th percentile of {len(early)}", p95(early), "ms"
            )

        typing = {}
        for path in (dev, train):
            with Editor(binary, path) as editor:
                began = editor.open()
                editor.settle()
                table.row(f"First pass over `{path.name}`", time.perf_counter() - began, "s")
                times = keystrokes(editor, args.samples)
                shown = len(json.loads(editor.published)["params"]["diagnostics"])
                what = f"Keystroke to diagnostics in `{path.name}`, with {shown} on show"
                table.row(f"{what}, median", statistics.median(times), "ms")
                table.row(f"{what}, 95th percentile", p95(times), "ms", most=20)
                typing[path] = p95(times)
                if path == train:
                    table.row(
                        "That percentile, `train.conllu` over `dev.conllu`", typing[train] / typing[dev], "×", most=2
                    )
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
