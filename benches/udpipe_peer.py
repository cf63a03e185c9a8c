#!/usr/bin/env python3
"""Runs or trains UDPipe 1, the peer of udpipe.py.

    python3 benches/udpipe_peer.py train MODEL TRAIN.conllu
    python3 benches/udpipe_peer.py text|tokens|tagged MODEL FILE

Training takes hours. A run prints CoNLL-U, and on standard error its seconds without loading.
"""

import importlib
import sys
import time
from pathlib import Path

udpipe = importlib.import_module("ufal.udpipe")


def train(model: Path, treebank: str) -> None:
    reader, sentences, error = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences(), udpipe.ProcessingError()
    reader.setText(treebank)
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    options = ["epochs=40", "iterations=8", "learning_rate=0.01;use_gold_tags=1"]
    trained = udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), *options, error)
    if error.occurred():
        sys.exit(error.message)
    model.write_bytes(trained)


def parse(start: str, model: Path, text: str) -> None:
    loaded, usual = udpipe.Model.load(str(model)), udpipe.Pipeline.DEFAULT
    if loaded is None:
        sys.exit(f"{model} is no UDPipe model; see --help for how to train it")
    steps = {"text": ("tokenize", usual), "tokens": ("conllu", usual), "tagged": ("conllu", udpipe.Pipeline.NONE)}
    began = time.perf_counter()
    print(udpipe.Pipeline(loaded, *steps[start], usual, "conllu").process(text), end="", flush=True)
    print(time.perf_counter() - began, file=sys.stderr)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["train", model, path]:
            train(Path(model), Path(path).read_text(encoding="utf-8"))
        case [("text" | "tokens" | "tagged") as start, model, path]:
            parse(start, Path(model), Path(path).read_text(encoding="utf-8"))
        case _:
            sys.exit(__doc__)
