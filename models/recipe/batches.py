"""The labels that are learned, and sentences as tensors."""

from collections import Counter
from dataclasses import dataclass

import torch
from pieces import END, START, Pieces
from torch import Tensor
from treebanks import Sentence

FEWEST_USES = 60
IGNORED = -100


def language(treebank: str) -> str:
    return treebank.split("_")[0]


@dataclass
class Labels:
    upos: list[str]
    features: list[str]
    relations: list[str]
    languages: list[str]

    @property
    def atoms(self) -> list[str]:
        return self.upos + self.features

    @staticmethod
    def collect(corpus: dict[str, list[Sentence]]) -> "Labels":
        words = [word for treebank in corpus.values() for sentence in treebank for word in sentence]
        features = Counter(feature for word in words for feature in word.features())
        relations = Counter(word.relation for word in words)
        common = {relation for relation, count in relations.items() if count >= FEWEST_USES}
        return Labels(
            sorted({word.upos for word in words} - {"_"}),
            sorted(feature for feature, count in features.items() if count >= FEWEST_USES),
            sorted(common | {relation.split(":")[0] for relation in relations}),
            sorted(set(map(language, corpus))),
        )


@dataclass
class Item:
    """A sentence, and how much of its tagging the network is told."""

    words: Sentence
    language: str
    has_features: bool = True
    given_upos: list[bool] | None = None
    given_features: bool = False


@dataclass
class Batch:
    """Word 0 of each sentence is the root, which is read at the opening piece."""

    pieces: Tensor
    piece_present: Tensor
    ends: Tensor
    present: Tensor
    given: Tensor
    atoms: Tensor
    has_features: Tensor
    upos: Tensor
    heads: Tensor
    relations: Tensor
    languages: Tensor


class Batcher:
    def __init__(self, labels: Labels, pieces: Pieces) -> None:
        self._labels, self._pieces = labels, pieces
        self._atoms = {atom: number for number, atom in enumerate(labels.atoms)}
        self._relations = {relation: number for number, relation in enumerate(labels.relations)}

    def size(self, words: Sentence) -> int:
        return 2 + sum(len(self._pieces.of(word.form)) for word in words)

    def batch(self, items: list[Item]) -> Batch:
        width, length = max(self.size(item.words) for item in items), max(len(item.words) for item in items) + 1
        pieces, ends, answers, atoms, given = [], [], [], [], []
        for row, item in enumerate(items):
            own, first = [START], row * width
            spans, wanted = [[first, first]], [[IGNORED] * 4]
            for position, word in enumerate(item.words, 1):
                start = first + len(own)
                own += self._pieces.of(word.form)
                spans.append([start, first + len(own) - 1])
                relation = self._relations.get(word.relation, self._relations.get(word.relation.split(":")[0]))
                upos = self._atoms.get(word.upos, IGNORED)
                wanted.append([upos, word.head, relation or 0, self._labels.languages.index(item.language)])
                features = [(row, position, self._atoms[f]) for f in word.features() if f in self._atoms]
                atoms += features
                if item.given_upos and item.given_upos[position - 1] and upos != IGNORED:
                    given += [(row, position, upos), *(features if item.given_features else [])]
            pieces.append([*own, END] + [-1] * (width - len(own) - 1))
            ends.append(spans + spans[:1] * (length - len(spans)))
            answers.append(wanted + wanted[:1] * (length - len(wanted)))

        def marked(places: list[tuple[int, int, int]]) -> Tensor:
            marks = torch.zeros(len(items), length, len(self._atoms))
            marks[tuple(torch.tensor(places, dtype=torch.long).view(-1, 3).T)] = 1
            return marks

        numbers = torch.tensor(pieces)
        return Batch(
            numbers.clamp_min(0),
            numbers >= 0,
            torch.tensor(ends),
            torch.arange(length)[None, :] <= torch.tensor([len(item.words) for item in items])[:, None],
            marked(given),
            marked(atoms),
            torch.tensor([item.has_features for item in items]),
            *torch.tensor(answers).unbind(-1),
        )
