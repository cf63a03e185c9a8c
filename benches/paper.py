#!/usr/bin/env python3
"""Repeats the experiment of Eisner (1996), and prints its tables in Markdown with the paper's figures in brackets.

    python3 benches/paper.py FOLDER [--smoothing paper|fitted] [--seed N]

FOLDER holds trees in the Penn Treebank's brackets, an article a file, as *.mrg or *.ptb at any depth.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from eisner import CLASSES, FIGURE_3, FIGURE_4, FIGURE_5, TAGGING, TRUE_TAGS, conclusions
from harness import Command, Json, program, run, sentences, table

TEST_SENTENCES = 400
KINDS = "d,baseline,x,a,a-dist,b,b-parent-dir,b-no-supercat,c,c-no-lex,c-dist,d-dist"


def split(corpus: list[str], seed: int) -> tuple[list[str], list[str]]:
    """Draws a sentence, and takes its whole article for testing, until there are enough. Gives training first."""
    starts = [place for place, sentence in enumerate(corpus) if sentence.startswith("# newdoc")]
    articles = [corpus[start:end] for start, end in zip(starts, [*starts[1:], len(corpus)], strict=True)]
    chance, test = random.Random(seed), list[str]()
    while len(test) < TEST_SENTENCES and articles:
        test += articles.pop(chance.choices(range(len(articles)), list(map(len, articles)))[0])
    if not articles:
        sys.exit(f"{len(corpus)} sentences in {len(starts)} files leave nothing to train on; give an article a file")
    # What is left of the last article is not trained on either.
    return [sentence for article in articles for sentence in article], test[:TEST_SENTENCES]


def beside(ours: Sequence[float | None], papers: str) -> list[str]:
    theirs = papers.split() or ["-"] * len(ours)
    return [
        "" if value is None else f"{value:.1f}" + ("" if figure == "-" else f" ({figure})")
        for value, figure in zip(ours, theirs, strict=True)
    ]


def figures(reports: dict[str, Json]) -> None:
    header = ["Model", "Non-punc", "N", "V", "NMod", "Adv", "Prep", "Wh", "Unknown"]
    # In both of the paper's figures, the last column is about the word itself.
    for title, groups, papers in [
        ("Figure 3: attachment by the word's class", "by_class", FIGURE_3),
        ("Figure 4: attachment by its true parent's class", "by_parent_class", FIGURE_4),
    ]:
        body = []
        for name, report in reports.items():
            parts = [report, *(report[groups][key] for key in CLASSES), report["by_class"]["unknown"]]
            body.append([name, *beside([part["attachment"] for part in parts], papers.get(name, ""))])
        print(f"{title}\n\n{table(header, body)}")
    body = [
        [name, *beside([report["tagging"], report["by_class"]["unknown"]["tagging"]], TAGGING.get(name, ""))]
        for name, report in reports.items()
    ]
    print(f"Figure 3: tagging\n\n{table(['Model', 'Non-punc', 'Unknown'], body)}")
    body = []
    for name, report in reports.items():
        shares = [*report["errors_at_most"], report["contagion"]["first"], report["contagion"]["second"]]
        body.append([name, *beside([*shares, report["search_error"]], FIGURE_5.get(name, ""))])
    header = ["Model", "0", "≤1", "≤2", "≤3", "≤4", "p(err 1)", "p(err 2)", "Search error"]
    print(f"Figure 5: sentences with few errors, contagion and search error\n\n{table(header, body)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--smoothing", choices=["paper", "fitted"], action="append", help="(default: both)")
    parser.add_argument("--seed", type=int, default=1996, help="for drawing the test articles (default: 1996)")
    parser.add_argument("--binary", type=Path, help="the program to measure (default: a fresh release build)")
    args = parser.parse_args()
    paths = sorted(path for path in args.folder.rglob("*") if path.suffix.lower() in (".mrg", ".ptb"))
    if not paths:
        sys.exit(f"there is no .mrg or .ptb file in {args.folder}")
    binary = program(args.binary)
    with tempfile.TemporaryDirectory() as scratch:
        whole, train, test, model, scores = (
            Path(scratch, name) for name in ("all", "train", "test", "model", "scores")
        )
        # A broken tree is named, and costs only itself.
        names = [path.relative_to(args.folder) for path in paths]
        command: Command = [binary, "convert", "--no-conjunction", "-o", whole, *names]
        if subprocess.run(command, cwd=args.folder, check=False).returncode > 1:
            sys.exit(2)
        parts = split(sentences(whole), args.seed)
        for path, part in zip((train, test), parts, strict=True):
            path.write_text("".join(f"{sentence}\n\n" for sentence in part), encoding="utf-8")
        print(f"{len(parts[0]):,} sentences to train on, and {len(parts[1])} to test on.\n")

        def evaluate(tags: str, kinds: list[str]) -> dict[str, Json]:
            models = [f"--model={model}#{kind}" for kind in kinds]
            run([binary, "eval", test, "--tags", tags, "--format", "json", *models], scores)
            return dict(zip(kinds, map(json.loads, scores.read_text(encoding="utf-8").splitlines()), strict=True))

        runs = {}
        for smoothing in args.smoothing or ["paper", "fitted"]:
            run([binary, "train", train, "--kind", KINDS, "--smoothing", smoothing, "-o", model])
            runs[smoothing] = evaluate("predicted", sorted(KINDS.split(",")))
            told = {kind + TRUE_TAGS: report for kind, report in evaluate("unrefined", ["c-dist", "d"]).items()}
            print(f"## With `--smoothing {smoothing}`\n")
            figures(runs[smoothing] | told)
        print(f"## The paper's conclusions\n\n{conclusions(runs)}")


if __name__ == "__main__":
    main()
