#!/usr/bin/env python3
"""Plants wrong heads in a treebank, and prints the result.

    python3 planting.py slips|phrases TREEBANK SEED

A slip moves one head in a third of the sentences, and leaves the relation. `phrases` moves a prepositional phrase from
its verb to the noun before it, or from its noun to that noun's verb, with the relation that suits the new head.
"""

import random
import sys
from collections.abc import Callable
from pathlib import Path

from treebanks import Sentence, blocks, words

# A word, its new head and its new relation.
Move = tuple[int, int, str]


def ancestors(sentence: Sentence, word: int) -> list[int]:
    """From the word itself up, without the root."""
    return [word, *ancestors(sentence, sentence[word - 1].head)] if word else []


def is_projective(sentence: Sentence, word: int, head: int) -> bool:
    """Whether the word could take that head without crossing another arc."""
    start, end = sorted((word, head))
    arcs = (sorted((number, other.head)) for number, other in enumerate(sentence, 1) if number != word)
    return not any(start < a < end < b or a < start < b < end for a, b in arcs)


def slips(sentence: Sentence, chance: random.Random) -> list[Move]:
    moves = []
    for number, word in enumerate(sentence, 1):
        if word.upos == "PUNCT" or word.head == 0:
            continue
        siblings = {other for other, it in enumerate(sentence, 1) if it.head == word.head}
        near = {sentence[word.head - 1].head, word.head - 1, word.head + 1, chance.randint(1, len(sentence))}
        heads = [head for head in sorted(near | siblings) if 0 < head <= len(sentence) and head != word.head]
        heads = [head for head in heads if number not in ancestors(sentence, head)]
        moves += [(number, chance.choice(heads), word.relation)] if heads else []
    return moves if chance.random() < 1 / 3 else []


def phrases(sentence: Sentence, _chance: random.Random) -> list[Move]:
    moves = []
    for number, word in enumerate(sentence, 1):
        has_preposition = any(it.head == number and it.upos == "ADP" for it in sentence[: number - 1])
        if word.relation not in ("obl", "nmod") or not has_preposition or not 0 < word.head < number:
            continue
        if word.relation == "obl":
            objects = [k for k in range(word.head + 1, number) if sentence[k - 1].head == word.head]
            heads = [(k, "nmod") for k in objects if sentence[k - 1].upos == "NOUN"]
        else:
            above = sentence[word.head - 1].head
            heads = [(above, "obl")] if 0 < above < number and sentence[above - 1].upos == "VERB" else []
        moves += [(number, head, relation) for head, relation in heads if is_projective(sentence, number, head)]
    return moves


KINDS: dict[str, Callable[[Sentence, random.Random], list[Move]]] = {"slips": slips, "phrases": phrases}


def plant(kind: str, treebank: list[str], seed: int) -> list[str]:
    """At most one error a sentence. DEPS and the empty nodes go, since they would give it away."""
    chance, planted = random.Random(seed), []
    for block in treebank:
        moves = KINDS[kind](words(block), chance)
        word, head, relation = chance.choice(moves) if moves else (0, 0, "")
        lines = []
        for cells in (line.split("\t") for line in block.split("\n")):
            if cells[0].isdigit():
                cells[6:9] = [str(head), relation, "_"] if cells[0] == str(word) else [*cells[6:8], "_"]
            lines += ["\t".join(cells)] if cells[0].startswith("#") or "." not in cells[0] else []
        planted.append("\n".join(lines))
    return planted


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in KINDS:
        sys.exit(__doc__)
    result = plant(sys.argv[1], blocks(Path(sys.argv[2])), int(sys.argv[3]))
    sys.stdout.buffer.write("".join(f"{block}\n\n" for block in result).encode())
