#!/usr/bin/env python3
"""Measures `unlikely-lemma` and `unlikely-feats`, and prints a Markdown table. It exits with 1 if a target is missed.

    TREEBANK_DATA=DIR python3 benches/morphology.py [planted] [sound]

TREEBANK_DATA holds the treebanks, with the compressed ones in ud/.
"""

import argparse
import json
import lzma
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from harness import Json, Table, count_words, rows, sentences, set_up

PARTS = ["planted", "sound"]
FORM, LEMMA, FEATS = 1, 2, 5
KINDS = {
    "another word's lemma": LEMMA,
    "the form as lemma": LEMMA,
    "a mistyped lemma": LEMMA,
    "another value of a feature": FEATS,
    "a dropped feature": FEATS,
}
CODES = {"unlikely-lemma": LEMMA, "unlikely-feats": FEATS}
# One word in so many is given an error.
RARITY = 50
SOUND = {
    "English": "en_ewt/test.conllu",
    "French": "fr_sequoia/train.conllu",
    "Latin": "la_perseus/train.conllu",
    "Marathi": "mr_ufal/train.conllu",
    "Uyghur": "ug_udt/train.conllu",
    "Chinese": "zh_gsdsimp/test.conllu",
    "Dutch": "ud/nl_alpino-ud-test.conllu.xz",
    "Finnish": "ud/fi_tdt-ud-test.conllu.xz",
    "Hebrew": "ud/he_iahltwiki-ud-test.conllu.xz",
    "Polish": "ud/pl_pud-ud-test.conllu.xz",
}


@dataclass
class Error:
    kind: str
    right: str


class Planter:
    """Makes wrong cells out of a treebank's own lemmas and values."""

    def __init__(self, words: list[list[str]], rng: random.Random) -> None:
        self.words, self.rng = words, rng
        self.values: defaultdict[str, set[str]] = defaultdict(set)
        for feature in {feature for word in words if word[FEATS] != "_" for feature in word[FEATS].split("|")}:
            self.values[feature.partition("=")[0]].add(feature)

    def spoil(self, word: list[str], kind: str) -> str:
        """The new cell, which is the old one where this kind of error cannot be made."""
        lemma, features = word[LEMMA], word[FEATS].split("|")
        if kind == "another word's lemma":
            return self.rng.choice(self.words)[LEMMA]
        if kind == "the form as lemma":
            return word[FORM]
        if kind == "a mistyped lemma":
            at = self.rng.randrange(len(lemma))
            typed = self.rng.choice(["", 2 * lemma[at], self.rng.choice("aeinrst")])
            return (lemma[:at] + typed + lemma[at + 1 :]).strip() or lemma
        at = self.rng.randrange(len(features))
        if kind == "a dropped feature":
            del features[at]
        elif others := sorted(self.values[features[at].partition("=")[0]] - {features[at]}):
            features[at] = self.rng.choice(others)
        return "|".join(features) or "_"


def plant(path: Path, seed: int) -> tuple[str, dict[tuple[int, int], Error]]:
    """The treebank with as many errors of each kind, and those by line and column."""
    lines = [line.split("\t") for line in path.read_text(encoding="utf-8").split("\n")]
    words = [row for sentence in sentences(path) for row in rows(sentence) if row[0].isdigit()]
    rng, errors = random.Random(seed), dict[tuple[int, int], Error]()
    planter, wanted = Planter(words, rng), list(KINDS) * (len(words) // RARITY // len(KINDS))
    for index in rng.sample(range(len(lines)), len(lines)):
        if wanted and lines[index][0].isdigit():
            word, column = lines[index], KINDS[wanted[-1]]
            if (wrong := planter.spoil(word, wanted[-1])) != word[column]:
                errors[index + 1, column] = Error(wanted.pop(), word[column])
                word[column] = wrong
    return "\n".join("\t".join(line) for line in lines), errors


def check(binary: Path, text: str) -> tuple[list[Json], int]:
    """The doubts about lemmas and features in a file that has a folder to itself, and its number of words."""
    with tempfile.TemporaryDirectory() as place:
        path = Path(place, "a.conllu")
        path.write_text(text, encoding="utf-8")
        command = [str(binary), "check", path.name, "--format", "json"]
        done = subprocess.run(command, cwd=place, capture_output=True, text=True, check=False)
        if done.returncode not in (0, 1):
            sys.exit(done.stderr)
        findings = [json.loads(line) for line in done.stdout.splitlines()]
        return [finding for finding in findings if finding["code"] in CODES], count_words(path)


def planted(binary: Path, data: Path, table: Table) -> None:
    for split in ["train", "test"]:
        text, errors = plant(data / f"fr_sequoia/{split}.conllu", seed=1)
        found, mended = Counter[str](), 0
        for finding in check(binary, text)[0]:
            if error := errors.get((finding["line"], CODES[finding["code"]])):
                found[error.kind] += 1
                mended += finding.get("lemma", finding.get("feats")) == error.right
        what = f"Of {len(errors):,} errors planted in French {split}: found"
        table.row(what, 100 * found.total() / len(errors), "%", least=50)
        for kind, count in sorted(Counter(error.kind for error in errors.values()).items()):
            table.row(kind.capitalize(), 100 * found[kind] / count, "%")
        table.row("Of those found, the fix is right", 100 * mended / max(found.total(), 1), "%")


def sound(binary: Path, data: Path, table: Table) -> None:
    for name, place in SOUND.items():
        content = (data / place).read_bytes()
        findings, words = check(binary, (lzma.decompress(content) if place.endswith(".xz") else content).decode())
        table.row(f"{name}, {words:,} words as they are: doubts", 100 * len(findings) / words, "in 100 words", most=0.5)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    args, binary, data = set_up(__doc__, parser)
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    table = Table()
    for part in args.parts or PARTS:
        {"planted": planted, "sound": sound}[part](binary, data, table)
    sys.exit(table.has_missed)


if __name__ == "__main__":
    main()
