#!/usr/bin/env python3
"""Measures searching and a project's rules, and prints a Markdown table. It exits with 1 if a target is missed.

TREEBANK_DATA=DIR python3 benches/search.py
"""

import argparse
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from client import Editor
from editing import keystrokes
from harness import Table, measure, set_up

REQUESTS = [
    "pattern { V -[1=nsubj]-> S; V.Number <> S.Number }",
    "pattern { V [upos=VERB] } without { V -[obj]-> O } with { V -[1=obl]-> O; O -[case]-> P; P [lemma=to] }",
    "pattern { W [form=/(in|un)[a-z]{6,}/, SpaceAfter=No] }",
    "pattern { e: A -> B; f: C -> D; e >< f }",
    "pattern { H -> D }",
]
RULED = "nsubj obj obl nmod amod advmod det case conj cc mark aux cop xcomp ccomp acl advcl compound flat appos"


def rule(relation: str) -> str:
    request = f"pattern {{ e: H -[1={relation}]-> D; D -> X; X [form=/zq.*/] }} without {{ H -[cop]-> C }}"
    return f'[[rules]]\nname = "r-{relation}"\nrequest = "{request}"\nmessage = "No"\n'


def main() -> None:
    _, binary, data = set_up(__doc__, argparse.ArgumentParser())
    table = Table()
    with tempfile.TemporaryDirectory() as scratch:
        train = Path(shutil.copy(data / "en_ewt/train.conllu", scratch))
        for what, options in [("`search --count`", ["--count"]), ("The same with a concordance", [])]:
            runs = [[measure([binary, "search", it, train, *options])[0] for _ in range(5)] for it in REQUESTS]
            medians = [statistics.median(times) for times in runs]
            table.row(f"{what}, whole process, median of five requests", statistics.median(medians), "s", most=0.4)
            table.row("The slowest of them", max(medians), "s", most=0.4)

        typing = []
        for rules in ("", "".join(map(rule, RULED.split()))):
            train.with_name("treebank-ls.toml").write_text(rules, encoding="utf-8")
            with Editor(binary, train) as editor:
                editor.open()
                editor.settle()
                typing.append(statistics.mean(keystrokes(editor, 2000)))
                if not rules:
                    asked = [{"command": "treebank-ls.search", "arguments": [{"request": it}]} for it in REQUESTS]
                    runs = [[editor.timed_request("workspace/executeCommand", it)[0] for _ in range(9)] for it in asked]
                    medians = [statistics.median(times) for times in runs]
                    table.row("In a running server, median of the five", statistics.median(medians), "ms", most=100)
                    table.row("The slowest of them", max(medians), "ms", most=100)
        table.row("What twenty rules add to a keystroke, mean", typing[1] - typing[0], "ms", most=1)
    sys.exit(table.has_missed)


if __name__ == "__main__":
    main()
