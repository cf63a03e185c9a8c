#!/usr/bin/env python3
"""Fits models/errors.json, the network that weighs the clues about a head.

    python3 errors.py BINARY DATA WORK OUTPUT

BINARY is treebank-ls, with `multi` installed. DATA holds the treebanks, and WORK is a folder for what is made on the way.
"""

import json
import sys
from pathlib import Path

import numpy as np
from error_cases import Cases, Floats, gather

HIDDEN = 12
STEPS = 600
DECAY = 3.0


class Network:
    """Gives each rival a score as a slip and as a misreading. The annotated head scores 0."""

    def __init__(self, clues: int) -> None:
        chance = np.random.default_rng(1)
        self._hidden = chance.normal(0, 0.3, (HIDDEN, clues + 1))
        self._outputs = np.zeros((2, clues + 1 + HIDDEN))
        self._outputs[:, clues] = -2

    def _forward(self, cases: Cases) -> tuple[Floats, Floats]:
        """The inputs of the last layer, and the chances, by case, rival and kind."""
        inputs = np.concatenate([cases.clues, np.ones((*cases.present.shape, 1))], axis=2)
        inputs = np.concatenate([inputs, np.tanh(inputs @ self._hidden.T)], axis=2)
        odds = np.exp((inputs @ self._outputs.T).clip(-30, 30)) * cases.rates * cases.present[..., None]
        return inputs, odds / (1 + odds.sum(axis=(1, 2), keepdims=True))

    def chances(self, cases: Cases) -> Floats:
        return self._forward(cases)[1]

    def _gradient(self, cases: Cases) -> list[Floats]:
        inputs, chances = self._forward(cases)
        agreeing = chances * cases.right[..., None] * cases.kinds + 1e-30 * cases.right[..., None]
        slopes = chances - cases.wrong[:, None, None] * agreeing / agreeing.sum(axis=(1, 2), keepdims=True)
        inputs, slopes = inputs.reshape(-1, inputs.shape[2]), slopes.reshape(-1, 2)
        of_hidden = slopes @ self._outputs[:, -HIDDEN:] * (1 - inputs[:, -HIDDEN:] ** 2)
        return [of_hidden.T @ inputs[:, :-HIDDEN], slopes.T @ inputs]

    def fit(self, sets: list[Cases]) -> None:
        """By Adam, on a tenth of the cases at each step."""
        chance, weights = np.random.default_rng(2), [self._hidden, self._outputs]
        means, squares = [np.zeros_like(it) for it in weights], [np.zeros_like(it) for it in weights]
        for step in range(STEPS):
            gradients = [self._gradient(cases.sample(chance.random(len(cases.wrong)) < 0.1)) for cases in sets]
            for layer, weight in enumerate(weights):
                slope = 10 * np.sum([gradient[layer] for gradient in gradients], axis=0) + DECAY * weight
                means[layer] = 0.9 * means[layer] + 0.1 * slope
                squares[layer] = 0.98 * squares[layer] + 0.02 * slope**2
                weight -= 0.03 * (1 - step / STEPS) * means[layer] / (np.sqrt(squares[layer]) + 1e-8)

    def to_json(self, usual: list[Cases]) -> str:
        """`usual` are the sets whose roughness is called the usual one."""
        rates = np.sum([self.chances(cases).sum(axis=(0, 1)) for cases in usual], axis=0)
        parts = {"hidden": self._hidden, "outputs": self._outputs, "rates": rates / sum(it.words for it in usual)}
        return json.dumps({name: part.round(5).tolist() for name, part in parts.items()}) + "\n"


def main(binary: Path, data: Path, work: Path, output: Path) -> None:
    work.mkdir(parents=True, exist_ok=True)
    sets = gather(binary, data, work)
    network = Network(sets[0].clues.shape[2])
    network.fit(sets)
    output.write_text(network.to_json([cases for cases in sets if cases.name.endswith(("first", "second"))]))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:])) if len(sys.argv) == 5 else sys.exit(__doc__)
