"""Lays out the treebanks that `multi` learns from, a file for each.

The network learns from OUT/train. Tokenisers, lemmas and the telling of languages learn from OUT/text, which is
nearly the same. Nothing learns from OUT/held-out but the calibration of doubts.
"""

import argparse
from pathlib import Path

import treebanks
from opencc import OpenCC

# The end of each treebank is held out: a tenth of it, up to this many words.
MOST_HELD_OUT = 1200
# Flight queries, made-up sentences and transcribed speech would mislead a tokeniser of the written language.
UNWRITTEN = {"en_atis", "en_pronouns", "fr_parisstories"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ud", type=Path, help="a folder of files named like es_gsd-ud-dev.conllu[.xz]")
    parser.add_argument("ewt", type=Path, help="the training split of English-EWT")
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    files: dict[str, list[Path]] = {}
    for path in arguments.ud.glob("*-ud-*.conllu*"):
        files.setdefault(path.name.split("-")[0], []).append(path)
    for name, paths in files.items():
        paths.sort(key=lambda path: ("-ud-test" in path.name, path.name))
        train = [block for path in paths for block in treebanks.blocks(path)]
        wanted = min(MOST_HELD_OUT, sum(len(treebanks.words(block)) for block in train) // 10)
        held_out: list[str] = []
        while wanted > 0:
            held_out.append(train.pop())
            wanted -= len(treebanks.words(held_out[-1]))
        treebanks.write(arguments.out / "train" / f"{name}.conllu", train)
        treebanks.write(arguments.out / "held-out" / f"{name}.conllu", reversed(held_out))
        if name.startswith("zh_"):
            # These are in traditional characters, and most Chinese is written in simplified ones.
            train += map(OpenCC("t2s").convert, list(train))
        if name not in UNWRITTEN:
            treebanks.write(arguments.out / "text" / f"{name}.conllu", train)
    for folder in ("train", "text"):
        treebanks.write(arguments.out / folder / "en_ewt.conllu", treebanks.blocks(arguments.ewt))


if __name__ == "__main__":
    main()
