"""Lays out the treebanks that `multi` learns from: OUT/train and OUT/held-out, a file for each treebank."""

import argparse
from pathlib import Path

import treebanks

# The end of each treebank is held out: a tenth of it, up to this many words.
MOST_HELD_OUT = 1200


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
    treebanks.write(arguments.out / "train" / "en_ewt.conllu", treebanks.blocks(arguments.ewt))


if __name__ == "__main__":
    main()
