"""The cases that errors.py learns from: doubtful heads with their clues, and what the truth was."""

import json
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from planting import plant
from treebanks import blocks, words, write

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
RIVALS = 3
# How many sentences to take from the start of each development file. A model that has learned from so few is often
# sure and wrong, which the network must not take for an annotator's error.
SMALL = {
    "cy_ccg": [100],
    "fi_tdt": [100, 600],
    "hy_armtdp": [150],
    "id_gsd": [50],
    "ja_gsd": [50, 250],
    "ko_kaist": [80, 600],
    "la_llct": [40, 300],
    "lt_alksnis": [30, 400],
    "nl_alpino": [60, 400],
    "sa_vedic": [150, 1500],
    "tr_boun": [50, 700],
    "vi_vtb": [40, 400],
}


@dataclass(frozen=True)
class Cases:
    name: str
    # By case, rival and clue. `present` says which rivals there are.
    clues: Floats
    present: Flags
    wrong: Flags
    # The rivals that could be the right head: that one, or all if it is not among them.
    right: Flags
    # Whether its errors can be slips, and misreadings; and its rates of the two, against the usual ones.
    kinds: tuple[bool, bool]
    rates: tuple[float, float]
    words: int

    def sample(self, chosen: Flags) -> "Cases":
        parts = {name: getattr(self, name)[chosen] for name in ("clues", "present", "wrong", "right")}
        return replace(self, **parts)


def slovak(data: Path, annotator: str, is_aside: bool) -> list[str]:
    """Runs of 100 sentences go by turns to the half that is learned from, and to the half that is kept aside."""
    sentences = blocks(data / "sk_two_annotators" / f"{annotator}.conllu")
    return [block for index, block in enumerate(sentences) if index // 100 % 2 == is_aside]


class Gatherer:
    """Runs the product, and keeps what it printed in `work`, so that a stopped run goes on."""

    def __init__(self, binary: Path, work: Path) -> None:
        self._binary, self._work = binary, work

    def learn(self, name: str, treebank: list[str], *options: str) -> str:
        source, model = self._work / f"{name}.conllu", self._work / f"{name}.model"
        if not model.exists():
            write(source, treebank)
            subprocess.run([self._binary, "models", "learn", source, "-o", model, *options], check=True)
        return str(model)

    def cases(
        self,
        name: str,
        model: str,
        sides: tuple[list[str], list[str]],
        kinds: tuple[bool, bool],
        rates: tuple[float, float],
    ) -> Cases:
        """`sides` are the sentences to judge, and the same as they should be."""
        source, printed = self._work / f"{name}.conllu", self._work / f"{name}.jsonl"
        if not printed.exists():
            write(source, sides[0])
            command = [str(self._binary), "models", "clues", str(source), "--model", model]
            printed.write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
        clues, present, wrong, right, count = [], [], [], [], 0
        for line, judged, true in zip(printed.read_text().splitlines(), *sides, strict=True):
            ours, theirs = words(judged), words(true)
            count += len(ours)
            for word, rivals in json.loads(line):
                if rivals and len(ours) == len(theirs):
                    padding, head = [False] * (RIVALS - len(rivals)), theirs[word - 1].head
                    is_named = any(rival[0] == head for rival in rivals)
                    clues.append([rival[1] for rival in rivals] + [rivals[0][1]] * len(padding))
                    present.append([True] * len(rivals) + padding)
                    right.append([rival[0] == head or not is_named for rival in rivals] + padding)
                    wrong.append(ours[word - 1].head != head)
        return Cases(name, np.array(clues), np.array(present), np.array(wrong), np.array(right), kinds, rates, count)


def gather(binary: Path, data: Path, work: Path) -> list[Cases]:
    """Only development files, and one half of the Slovak text."""
    gatherer, found = Gatherer(binary, work), []
    first, second = (slovak(data, annotator, is_aside=False) for annotator in ("first", "second"))
    for name, options in [("people", []), ("people-base", ["--base", "multi"])]:
        model = gatherer.learn(f"{name}-learned", first, *options)
        for side, sides in [("first", (first, second)), ("second", (second, first))]:
            found.append(gatherer.cases(f"{name}-{side}", model, sides, (True, True), (1, 1)))

    english = blocks(data / "en_ewt/dev.conllu")
    for model, treebank in [("en", english), ("en-d", english[::2]), ("multi", english[::2])]:
        sides = (plant("slips", treebank, 1), treebank)
        found.append(gatherer.cases(f"slips-{model}", model, sides, (True, False), (4, 1 / 4)))
    for model, treebank in [("en", english), ("multi", english[1::2])]:
        sides = (plant("phrases", treebank, 1), treebank)
        found.append(gatherer.cases(f"phrases-{model}", model, sides, (False, True), (1 / 4, 1 / 2)))
    for language in ("fr_sequoia", "ug_udt", "mr_ufal"):
        treebank = blocks(data / language / "dev.conllu")
        planted = plant("slips", treebank, 1)
        model = gatherer.learn(f"{language}-learned", planted)
        found.append(gatherer.cases(f"slips-{language}", model, (planted, treebank), (True, False), (4, 1 / 4)))

    def small(name: str, treebank: list[str], *options: str) -> Cases:
        planted = plant("slips", treebank, 1)
        model = gatherer.learn(f"{name}-learned", planted, *options)
        return gatherer.cases(f"small-{name}", model, (planted, treebank), (True, False), (4, 1 / 8))

    for language, sizes in SMALL.items():
        treebank = blocks(data / f"ud/{language}-ud-dev.conllu.xz")
        found += [small(f"{language}-{size}", treebank[:size]) for size in sizes]
    # `multi` was trained on the languages above, but not on these.
    for language, size in [("ug_udt", 60), ("ug_udt", 300), ("mr_ufal", 46)]:
        found.append(small(f"{language}-{size}-base", blocks(data / language / "dev.conllu")[:size], "--base", "multi"))
    for size in (150, 800):
        model = gatherer.learn(f"people-{size}-learned", first[:size])
        found.append(gatherer.cases(f"people-{size}", model, (first[:size], second[:size]), (True, True), (1, 1)))
    return found
