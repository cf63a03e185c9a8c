"""Scores doubts about heads against a corrected copy of the file that was checked."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import Json

TOPS = (100, 500, 1000, 3000)


@dataclass(frozen=True)
class Word:
    line: int
    form: str
    upos: str
    head: int


def trees(path: Path) -> Iterator[tuple[str, list[Word]]]:
    """Each sentence's ID, which may be empty, and its words."""
    name, words = "", list[Word]()
    for number, line in enumerate([*path.read_text(encoding="utf-8").split("\n"), ""], 1):
        cells = line.split("\t")
        if line.startswith("# sent_id"):
            name = line.partition("=")[2].strip()
        elif cells[0].isdigit():
            words.append(Word(number, cells[1], cells[3], int(cells[6])))
        elif not line and words:
            yield name, words
            name, words = "", []


def text(words: list[Word]) -> str:
    return "\t".join(word.form for word in words)


def crosses(words: list[Word], number: int) -> bool:
    """Whether the word's arc passes over a word that its head does not dominate."""
    head = words[number - 1].head

    def is_below(word: int) -> bool:
        return word == head or word != 0 and is_below(words[word - 1].head)

    return not all(map(is_below, range(min(number, head) + 1, max(number, head))))


def score(findings: list[Json], checked: Path, corrected: Path) -> Json:
    """Rates are in percent. Punctuation is left out, as are sentences whose words have changed."""
    later = {key: words for name, words in trees(corrected) for key in (text(words), name) if key}
    pairs: dict[int, tuple[int, int]] = {}
    sound_crossing = set()
    for name, old in trees(checked):
        new = later.get(name) or later.get(text(old), [])
        for number, (before, after) in enumerate(zip(old, new, strict=True) if text(old) == text(new) else [], 1):
            if before.upos != "PUNCT" and after.upos != "PUNCT":
                pairs[before.line] = (before.head, after.head)
                if before.head == after.head and crosses(old, number):
                    sound_crossing.add(before.line)

    doubts = [it for it in findings if it["line"] in pairs and it.get("head") is not None and it.get("confidence")]
    doubts.sort(key=lambda doubt: doubt["confidence"], reverse=True)
    offers = {doubt["line"]: doubt["head"] for doubt in reversed(doubts)}
    flagged = list(dict.fromkeys(doubt["line"] for doubt in doubts))
    wrong = {line for line, (before, after) in pairs.items() if before != after}
    found = wrong & offers.keys()
    shares = {
        "precision": (len(found), len(flagged)),
        "recall": (len(found), len(wrong)),
        "right_fix": (sum(offers[line] == pairs[line][1] for line in found), len(found)),
        "false_per_100_words": (len(flagged) - len(found), len(pairs)),
        "sound_crossing_arcs_flagged": (len(sound_crossing & offers.keys()), len(sound_crossing)),
        **{f"p@{top}": (len(wrong & set(flagged[:top])), top) for top in TOPS},
    }
    return {"errors": len(wrong), **{key: 100 * part / max(whole, 1) for key, (part, whole) in shares.items()}}
