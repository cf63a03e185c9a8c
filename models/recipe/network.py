"""The scorers on top of the encoder. `src/model/multi/` must compute the same."""

from dataclasses import dataclass
from pathlib import Path

import torch
from batches import Batch, Labels
from encoder import WIDTH, Encoder, Layer
from torch import Tensor, nn
from torch.nn import functional

MIXED_LAYERS, WORD_WIDTH, WORD_HEADS, ARC_WIDTH, RELATION_WIDTH = 4, 384, 6, 192, 320
# Distances fall into ranges that start here, on each side. One more range is for the root.
RANGE_STARTS = [1, 2, 3, 4, 5, 6, 8, 11, 15, 21, 31]
RANGES = 2 * len(RANGE_STARTS) + 2
DROPOUT = 0.1


def ranges(length: int) -> Tensor:
    """The range of the distance from each position (a row) to each other."""
    offsets = torch.arange(length)[None, :] - torch.arange(length)[:, None]
    found = torch.bucketize(offsets.abs(), torch.tensor(RANGE_STARTS), right=True)
    found = torch.where(offsets < 0, found + len(RANGE_STARTS), found)
    found[:, 0] = RANGES - 1
    return found


class WordLayer(Layer):
    """A small layer over words, whose attention knows their distances. It starts by changing nothing."""

    def __init__(self) -> None:
        sizes = [(1, 3), (1, 1), (1, 2), (2, 1)]
        matrices = [nn.Linear(inputs * WORD_WIDTH, outputs * WORD_WIDTH) for inputs, outputs in sizes]
        for matrix in matrices[1::2]:
            nn.init.zeros_(matrix.weight)
        super().__init__(WORD_WIDTH, WORD_HEADS, list(matrices))
        near = torch.arange(len(RANGE_STARTS), dtype=torch.float32)
        start = torch.zeros(WORD_HEADS, RANGES)
        for head, slope in enumerate([2.0, 2.0, 0.5, 0.5]):
            start[head] = -4
            side = 1 + head % 2 * len(near)
            start[head, side : side + len(near)] = 2 - slope * near
        self.distances = nn.Parameter(start)

    def over(self, rows: Tensor, present: Tensor) -> Tensor:
        bias = self.distances[:, ranges(present.shape[1])] + torch.where(present, 0.0, -1e4)[:, None, None, :]
        return self.forward(rows, bias, DROPOUT if self.training else 0.0)


@dataclass
class Scores:
    """Position 0 of each sentence is the root."""

    tags: Tensor
    languages: Tensor
    arcs: Tensor
    as_dependent: Tensor
    as_head: Tensor


class Network(nn.Module):
    centre: Tensor
    scale: Tensor

    def __init__(self, encoder: Path, labels: Labels) -> None:
        super().__init__()
        self.encoder = Encoder(encoder)
        self.mix = nn.Parameter(torch.zeros(MIXED_LAYERS))
        self.register_buffer("centre", torch.zeros(WIDTH))
        self.register_buffer("scale", torch.ones(WIDTH))
        self.project = nn.Linear(2 * WIDTH, WORD_WIDTH)
        self.tagger = nn.ModuleList([WordLayer()])
        self.tags = nn.Linear(WORD_WIDTH, len(labels.atoms))
        self.languages = nn.Linear(WORD_WIDTH, len(labels.languages))
        self.given = nn.Parameter(0.1 * torch.randn(len(labels.atoms), WORD_WIDTH))
        self.given.data[: len(labels.upos)] *= 5
        self.parser = nn.ModuleList([WordLayer(), WordLayer()])
        self.arcs = nn.Linear(WORD_WIDTH, 2 * (ARC_WIDTH + RANGES))
        self.pairs = nn.Linear(WORD_WIDTH, 2 * RELATION_WIDTH)
        self.pair_distances = nn.Parameter(torch.zeros(RANGES, RELATION_WIDTH))
        self.relations = nn.Linear(RELATION_WIDTH, len(labels.relations))
        # A subtype's score adds to that of its universal relation.
        self._universal = torch.tensor([labels.relations.index(r.split(":")[0]) for r in labels.relations])

    def _mixed(self, batch: Batch, exact: bool) -> Tensor:
        states = self.encoder(batch.pieces, batch.piece_present, exact)[-MIXED_LAYERS:]
        return torch.stack([s.float() * share for s, share in zip(states, self.mix.softmax(0), strict=True)]).sum(0)

    def measure(self, batch: Batch) -> None:
        """Sets each centre and scale from a sample, before training."""
        for matrix in self.encoder.adapted():
            matrix.measuring = True
        with torch.no_grad():
            mixed = self._mixed(batch, exact=True)[batch.piece_present.flatten()]
        for matrix in self.encoder.adapted():
            matrix.measuring = False
        self.centre.copy_(mixed.mean(0))
        self.scale.copy_(1 / mixed.std(0))

    def forward(self, batch: Batch, exact: bool = False) -> Scores:
        sentences, length = batch.present.shape
        ends = ((self._mixed(batch, exact) - self.centre) * self.scale)[batch.ends.flatten()].view(-1, 2 * WIDTH)
        with torch.autocast("cpu", enabled=not exact):
            rows = self.project(functional.dropout(ends, DROPOUT, self.training)).float()
            for layer in self.tagger:
                assert isinstance(layer, WordLayer)
                rows = layer.over(rows, batch.present)
            tags, languages = self.tags(rows), self.languages(rows.detach())
            rows = rows + batch.given.flatten(0, 1) @ self.given
            for layer in self.parser:
                assert isinstance(layer, WordLayer)
                rows = layer.over(rows, batch.present)
            rows = functional.dropout(rows, DROPOUT, self.training).view(sentences, length, -1)
            arcs, pairs = self.arcs(rows), self.pairs(rows)
        query, key, from_dependent, from_head = arcs.float().split([ARC_WIDTH, ARC_WIDTH, RANGES, RANGES], -1)
        apart = ranges(length).expand(sentences, -1, -1)
        scores = query @ key.transpose(1, 2) * ARC_WIDTH**-0.5 + from_dependent.gather(2, apart)
        scores = scores + from_head.gather(2, apart.transpose(1, 2)).transpose(1, 2)
        scores = scores.masked_fill(~batch.present[:, None, :] | torch.eye(length, dtype=torch.bool), -1e4)
        tags, languages = (part.float().view(sentences, length, -1) for part in (tags, languages))
        return Scores(tags, languages, scores, *pairs.float().chunk(2, -1))

    def relation_matrix(self) -> tuple[Tensor, Tensor]:
        subtype = self._universal != torch.arange(len(self._universal))
        weight, bias = self.relations.weight, self.relations.bias
        return weight + weight[self._universal] * subtype[:, None], bias + bias[self._universal] * subtype

    def label(self, scores: Scores, heads: Tensor) -> Tensor:
        """The score of each relation for each word, under these heads."""
        as_head = scores.as_head.gather(1, heads[:, :, None].expand_as(scores.as_head))
        apart = ranges(heads.shape[1]).expand(len(heads), -1, -1).gather(2, heads[:, :, None])[:, :, 0]
        hidden = functional.gelu(scores.as_dependent + as_head + self.pair_distances[apart])
        return functional.linear(hidden, *self.relation_matrix())
