"""Writes a checkpoint's weights as the product reads them, and the scores that the product must reproduce."""

import argparse
import json
from dataclasses import asdict
from pathlib import Path

import torch
import treebanks
from batches import Batcher, Item, Labels
from network import Network
from pieces import Pieces
from safetensors.torch import save_file
from torch import Tensor


def rounded(network: Network) -> dict[str, Tensor]:
    """The trained tensors, the large ones in the seven bits that the product uses. The network is rounded too."""
    tensors: dict[str, Tensor] = {}
    for name, tensor in network.state_dict().items():
        if name.startswith("encoder") and name.split(".")[-2] in ("attended", "output"):
            continue
        name = name.replace("encoder.layers", "encoder")
        tensor = tensor.T if name.endswith(".up") else tensor
        if tensor.dim() == 2 and not name.endswith("distances") and not name.startswith("relations"):
            steps = tensor.abs().amax(1).clamp_min(1e-8) / 63
            tensors[name], tensors[f"{name}.steps"] = (tensor / steps[:, None]).round().to(torch.int8), steps
            tensor.copy_(tensors[name] * steps[:, None])
        else:
            tensors[name] = tensor
    tensors["relations.weight"], tensors["relations.bias"] = network.relation_matrix()
    tensors["mix"] = network.mix.softmax(0)
    return {name: tensor.contiguous() for name, tensor in tensors.items()}


def reference(network: Network, batcher: Batcher, item: Item, labels: Labels) -> dict[str, object]:
    """In full precision. A sentence's own tags are given, and its own heads are labelled."""
    batch = batcher.batch([item])
    scores = network(batch, exact=True)

    def listed(values: Tensor) -> list[list[float]]:
        return [[round(value, 1) for value in row] for row in values[0, 1:].log_softmax(-1).clamp_min(-9).tolist()]

    return {
        "pieces": batch.pieces[0].tolist(),
        "heads": listed(scores.arcs),
        "upos": listed(scores.tags[:, :, : len(labels.upos)]),
        "relations": listed(network.label(scores, batch.heads.clamp_min(0))),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("encoder", type=Path)
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("network", type=Path, help="the .safetensors file to write")
    parser.add_argument("sentences", type=Path, help="a CoNLL-U file; its scores are written beside it, as .jsonl")
    arguments = parser.parse_args()
    saved = torch.load(arguments.checkpoint)
    labels = Labels(**saved["labels"])
    network, batcher = Network(arguments.encoder, labels).eval(), Batcher(labels, Pieces(arguments.encoder))
    network.load_state_dict(saved["network"])
    with torch.no_grad():
        save_file(rounded(network), arguments.network, {"labels": json.dumps(asdict(labels))})
        items = [
            Item(words, "en", True, [True] * len(words), True) for words in treebanks.sentences(arguments.sentences)
        ]
        lines = [json.dumps(reference(network, batcher, item, labels), separators=(",", ":")) for item in items]
    arguments.sentences.with_suffix(".jsonl").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


if __name__ == "__main__":
    main()
