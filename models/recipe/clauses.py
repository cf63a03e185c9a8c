"""Cuts short, plain clauses out of a treebank's sentences.

Treebanks are made of news and web text, where a sentence of three words is nearly always a heading. A parser
that learns only from those reads a textbook's "Birds sing." as a noun phrase. As a program, this writes the
clauses of an English treebank, with many of them put in the simple present, which its texts seldom use.
"""

import argparse
import random
import re
from dataclasses import replace
from pathlib import Path

import treebanks
from treebanks import Sentence, Word

# The dependents that always stay, and the chance that each other kind does.
KEPT = {"nsubj", "obj", "iobj", "det", "case", "aux", "cop", "expl", "fixed", "flat", "clf", "mark"}
CHANCES = {"amod": 0.4, "nummod": 0.7, "advmod": 0.3, "obl": 0.3, "compound:prt": 1.0, "nmod:poss": 1.0}
LONGEST = 9
STOPS = {".", "。", "।", "։", "።"}


def clause(sentence: Sentence, top: int, stop: Word, rng: random.Random) -> Sentence | None:
    """The clause under the word `top`, without its optional parts. None if it is not a plain statement."""
    children: dict[int, list[int]] = {}
    for number, word in enumerate(sentence, 1):
        children.setdefault(word.head, []).append(number)
    relations = {sentence[child - 1].relation.split(":")[0] for child in children.get(top, [])}
    if "nsubj" not in relations or relations & {"ccomp", "xcomp", "csubj"}:
        return None
    kept = [top]
    for head in kept:
        for child in children.get(head, []):
            relation = sentence[child - 1].relation
            universal = relation.split(":")[0]
            chance = CHANCES.get(relation, 1.0 if universal in KEPT else CHANCES.get(universal, 0.0))
            if rng.random() < chance and not (head == top and universal == "mark"):
                kept.append(child)
    kept.sort()
    if len(kept) >= LONGEST or any(re.search("PronType=(Rel|Int)", sentence[k - 1].feats) for k in kept):
        return None
    numbers = {old: new for new, old in enumerate(kept, 1)}
    cut = [replace(sentence[k - 1], head=numbers.get(sentence[k - 1].head, 0)) for k in kept]
    cut[numbers[top] - 1] = replace(sentence[top - 1], head=0, relation="root")
    if sentence[0].form[0].isupper():
        cut[0] = replace(cut[0], form=cut[0].form[0].upper() + cut[0].form[1:])
    return [*cut, replace(stop, head=numbers[top], relation="punct")]


def main_clause(sentence: Sentence, rng: random.Random) -> Sentence | None:
    """The main clause of a statement, in any language."""
    top = next(number for number, word in enumerate(sentence, 1) if word.head == 0)
    return clause(sentence, top, sentence[-1], rng) if sentence[-1].form in STOPS else None


def third_person(lemma: str) -> str:
    if re.search("[^aeiou]y$", lemma):
        return lemma[:-1] + "ies"
    return "has" if lemma == "have" else lemma + ("es" if re.search("(s|x|z|ch|sh|[^o]o)$", lemma) else "s")


def in_present(cut: Sentence, subject: Sentence | None) -> Sentence | None:
    """An active English clause in the simple present, with `subject` in place of its own if that is given."""
    top = next(number for number, word in enumerate(cut, 1) if word.head == 0)
    verb = cut[top - 1]
    own = [number for number, word in enumerate(cut, 1) if word.head == top and word.relation == "nsubj"]
    passive_or_there = any(word.relation in ("aux:pass", "expl") for word in cut)
    if verb.upos != "VERB" or verb.lemma == "be" or len(own) != 1 or own[0] > top or passive_or_there:
        return None
    if any(word.head > top for word in cut[: top - 1]) or any(0 < word.head < top for word in cut[top:]):
        return None
    if subject is None:
        subject = phrase(cut, own[0])
    noun = next(word for word in subject if word.head == 0)
    features = dict(feature.split("=") for feature in noun.features())
    number, person = features.get("Number", "Sing"), features.get("Person", "3")
    inflects = (number, person) == ("Sing", "3")
    verb = replace(
        verb,
        form=third_person(verb.lemma) if inflects else verb.lemma,
        xpos="VBZ" if inflects else "VBP",
        feats=f"Mood=Ind|Number={number}|Person={person}|Tense=Pres|VerbForm=Fin",
    )
    at = len(subject) + 1
    start = [word if word.head else replace(word, head=at, relation="nsubj") for word in subject]
    start[0] = replace(start[0], form=start[0].form[0].upper() + start[0].form[1:])
    return [*start, verb, *(replace(word, head=word.head - top + at) for word in cut[top:])]


def phrase(sentence: Sentence, top: int) -> Sentence:
    """The words under `top`, as a tree of their own."""
    kept = [top]
    for head in kept:
        kept.extend(number for number, word in enumerate(sentence, 1) if word.head == head)
    numbers = {old: new for new, old in enumerate(sorted(kept), 1)}
    return [replace(sentence[k - 1], head=numbers.get(sentence[k - 1].head, 0)) for k in sorted(kept)]


def english_clauses(treebank: list[Sentence], count: int, rng: random.Random) -> list[Sentence]:
    stop = Word(".", ".", "PUNCT", ".", "_", 0, "punct")
    cuts = [
        cut
        for sentence in treebank
        for top, word in enumerate(sentence, 1)
        if word.upos == "VERB" and not word.relation.endswith("relcl")
        if (cut := clause(sentence, top, stop, rng)) and not any("Typo" in word.feats for word in cut)
    ]
    nouns = [
        found
        for cut in cuts
        for number, word in enumerate(cut, 1)
        if word.upos in ("NOUN", "PROPN") and word.relation in ("nsubj", "obj")
        if len(found := phrase(cut, number)) <= 3 and all(part.form.isalpha() for part in found)
        if len(found) > 1 or word.xpos != "NN"
    ]
    # Each verb is as likely as any other, with and without an object, since the commonest need no help.
    by_verb: dict[tuple[str, bool], list[Sentence]] = {}
    for cut in cuts:
        verb = next(word.lemma for word in cut if word.head == 0)
        by_verb.setdefault((verb, any(word.relation == "obj" for word in cut)), []).append(cut)
    groups = [group for (_, has_object), group in by_verb.items() for _ in range(1 if has_object else 2)]
    made = (
        in_present(rng.choice(rng.choice(groups)), rng.choice(nouns) if rng.random() < 0.85 else None)
        for _ in range(10 * count)
    )
    return [cut for cut in made if cut][:count]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("treebank", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--count", type=int, default=2000)
    arguments = parser.parse_args()
    made = english_clauses(list(treebanks.sentences(arguments.treebank)), arguments.count, random.Random(1))
    treebanks.write(arguments.out, map(treebanks.as_block, made))


if __name__ == "__main__":
    main()
