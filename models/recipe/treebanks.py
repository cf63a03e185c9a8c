"""Reading and writing the little of CoNLL-U that the recipe needs."""

import lzma
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Word:
    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    head: int
    relation: str

    def features(self) -> list[str]:
        return [] if self.feats == "_" else self.feats.split("|")


Sentence = list[Word]


def blocks(path: Path) -> list[str]:
    """The lines of each sentence, as they stand."""
    data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    return [block for block in data.decode().split("\n\n") if block.strip()]


def words(block: str) -> Sentence:
    rows = (line.split("\t") for line in block.split("\n"))
    return [Word(r[1], r[2], r[3], r[4], r[5], int(r[6]), r[7]) for r in rows if r[0].isdigit()]


def sentences(path: Path) -> Iterator[Sentence]:
    return map(words, blocks(path))


def as_block(sentence: Sentence) -> str:
    lines = []
    for number, word in enumerate(sentence, 1):
        following = sentence[number] if number < len(sentence) else None
        misc = "SpaceAfter=No" if following and following.upos == "PUNCT" else "_"
        cells = [number, word.form, word.lemma, word.upos, word.xpos, word.feats, word.head, word.relation]
        lines.append("\t".join(map(str, [*cells, "_", misc])))
    return "\n".join(lines)


def write(path: Path, content: Iterable[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{block}\n\n" for block in content), encoding="utf-8")
