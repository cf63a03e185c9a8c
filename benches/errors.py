#!/usr/bin/env python3
"""Measures how well `check` finds errors, and prints a Markdown table. It exits with 1 if a target is missed.

TREEBANK_DATA=DIR python3 benches/errors.py [people] [corrections] [slips] [mismatch] [languages]
"""

import argparse
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from harness import ROOT, Json, Table, count_words, run, sentences, set_up
from scoring import score

LANGUAGES = {"French": "fr_sequoia", "Latin": "la_perseus", "Marathi": "mr_ufal", "Uyghur": "ug_udt"}
PARTS = ["people", "corrections", "slips", "mismatch", "languages"]
TOPS = (500, 1000, 3000)


@dataclass
class Bench:
    binary: Path
    data: Path
    scratch: Path
    table: Table

    def check(self, path: Path, *options: str) -> list[Json]:
        """Checks a copy in a folder of its own, so that no other file or setting has a say."""
        place = Path(tempfile.mkdtemp(dir=self.scratch))
        command = [self.binary, "check", shutil.copy(path, place), "--format", "json", "--threads", "2", *options]
        done = subprocess.run(command, cwd=place, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1):
            sys.exit(done.stderr)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def planted(self, gold: Path, seed: int, *options: str) -> Json:
        slips = self.scratch / "slips.conllu"
        run([sys.executable, ROOT / "models/recipe/planting.py", "slips", gold, str(seed)], slips)
        return score(self.check(slips, *options), slips, gold)

    def people(self) -> None:
        """On the half of the Slovak text that models/errors.json was not fitted on."""
        first, second = self.scratch / "first.conllu", self.scratch / "second.conllu"
        for path in (first, second):
            text = sentences(self.data / "sk_two_annotators" / path.name)
            path.write_text("".join(f"{it}\n\n" for k, it in enumerate(text) if k // 100 % 2), encoding="utf-8")
        model = self.scratch / "learned.model"
        for name, options, tops, default in [
            ("`--learn`", [], (None, None, None), (60, None, None)),
            ("`--learn --base multi`", ["--base", "multi"], (72, 65, 49), (65, 20, 75)),
        ]:
            # This is the model of `check --learn`, saved so that it is learned once for both sensitivities.
            began = time.perf_counter()
            run([self.binary, "models", "learn", first, "-o", model, "--threads", "2", *options])
            scores = score(self.check(first, "--model", str(model)), first, second)
            self.table.row(f"{name} on the Slovak text: time", time.perf_counter() - began, "s", most=600)
            what = [
                "By default, flags at which the annotators differ",
                "Differences flagged",
                "The other's head offered",
            ]
            for row, key, least in zip(what, ("precision", "recall", "right_fix"), default, strict=True):
                self.table.row(row, scores[key], "%", least=least)
            scores = score(self.check(first, "--model", str(model), "--all"), first, second)
            for top, least in zip(TOPS, tops, strict=True):
                self.table.row(f"With `--all`, differences among the top {top:,}", scores[f"p@{top}"], "%", least=least)

    def slips(self) -> None:
        scores = [self.planted(self.data / "en_ewt/test.conllu", seed) for seed in (1, 2, 3)]
        mean = {key: statistics.mean(one[key] for one in scores) for key in scores[0]}
        self.table.row("Slips planted in English test, mean of 3 seeds: found", mean["recall"], "%", least=85)
        self.table.row("False flags", mean["false_per_100_words"], "in 100 words", most=0.7)
        self.table.row("First fix right", mean["right_fix"], "%", least=95)
        test, dev, phrases = (
            self.data / "en_ewt/test.conllu",
            self.data / "en_ewt/dev.conllu",
            self.scratch / "pp.conllu",
        )
        run([sys.executable, ROOT / "models/recipe/planting.py", "phrases", test, "1"], phrases)
        for model in ("en", "multi"):
            found = score(self.check(phrases, "--model", model), phrases, test)
            self.table.row(
                f"Of {found['errors']} prepositional phrases moved there, `{model}` finds", found["recall"], "%"
            )
            self.table.row("False flags", found["false_per_100_words"], "in 100 words")
        crossing = score(self.check(dev), dev, dev)["sound_crossing_arcs_flagged"]
        self.table.row("Of the 36 crossing arcs in English dev, `en` doubts", crossing, "%", most=100 * 4.01 / 36)

    def mismatch(self) -> None:
        for name, place in {**LANGUAGES, "Chinese": "zh_gsdsimp"}.items():
            codes = [finding["code"] for finding in self.check(self.data / place / "test.conllu")]
            doubts = sum(code in ("unlikely-head", "unlikely-deprel", "unlikely-upos") for code in codes)
            self.table.row(f"`en` on {name} test: doubts of the model's", doubts, "findings", most=0)
            self.table.row("`model-mismatch`", codes.count("model-mismatch"), "findings", most=1, least=1)

    def languages(self) -> None:
        for name, place in {**LANGUAGES, "Chinese": "zh_gsdsimp"}.items():
            path = self.data / place / ("dev.conllu" if name == "Chinese" else "train.conllu")
            findings = self.check(path, "--learn")
            flags = sum(finding.get("confidence") is not None for finding in findings)
            what = f"`--learn` on {name} {path.stem}, as it is: doubts of any kind"
            self.table.row(what, 100 * flags / count_words(path), "in 100 words", most=2)
            if name == "Latin":
                crossing = score(findings, path, path)["sound_crossing_arcs_flagged"]
                self.table.row("Crossing arcs flagged", crossing, "%", most=5)
        french = self.data / "fr_sequoia/train.conllu"
        found = self.planted(french, 1, "--learn")
        self.table.row("`--learn` on French train with slips planted: found", found["recall"], "%", least=75)
        self.table.row("False flags", found["false_per_100_words"], "in 100 words")
        few = self.scratch / "few.conllu"
        few.write_text("\n\n".join(french.read_text(encoding="utf-8").split("\n\n")[:50]) + "\n\n", encoding="utf-8")
        scores = [self.planted(few, seed, "--learn") for seed in (1, 2, 3)]
        for what, key, unit in [
            ("The same on its first 50 sentences, mean of 3 seeds: found", "recall", "%"),
            ("False flags", "false_per_100_words", "in 100 words"),
        ]:
            self.table.row(what, statistics.mean(one[key] for one in scores), unit)

    def corrections(self) -> None:
        old, began = self.data / "en_ewt/train-2018.conllu", time.perf_counter()
        findings = self.check(old, "--learn", "--all")
        self.table.row("`--learn --all` on English train of 2018: time", time.perf_counter() - began, "s", most=600)
        scores = score(findings, old, self.data / "en_ewt/train.conllu")
        for top, least in [(100, None), (1000, 65), (3000, 38)]:
            self.table.row(f"Of the top {top:,} heads, corrected since", scores[f"p@{top}"], "%", least=least)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    args, binary, data = set_up(__doc__, parser)
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(binary, data, Path(scratch), Table())
        for part in args.parts or PARTS:
            getattr(bench, part)()
    sys.exit(bench.table.has_missed)


if __name__ == "__main__":
    main()
