"""Trains the adapters and scorers of `multi`. Run it again to go on from its checkpoint."""

import argparse
import itertools
import random
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import clauses
import torch
import treebanks
from batches import IGNORED, Batch, Batcher, Item, Labels, language
from network import Network
from pieces import Pieces
from torch import Tensor
from torch.nn import functional
from treebanks import Sentence

BATCH_PIECES, MOST_PIECES, POOL = 800, 200, 3000
ADAPTER_RATE, SCORER_RATE, WARM_UP, STEADY_SHARE = 7e-4, 8e-4, 150, 0.25
# English-EWT's share of the words. Other languages share the rest by the square root of their sizes.
EWT_SHARE = 0.14
# Flight queries without case or punctuation, and short made-up sentences, say little for their size.
DISCOUNTS = {"en_atis": 0.05, "en_pronouns": 0.5, "la_llct": 0.7, "it_twittiro": 0.5}
CLAUSE_SHARE, ENGLISH_CLAUSE_SHARE, UNSTOPPED_SHARE = 0.08, 0.1, 0.05


def stream(corpus: dict[str, list[Sentence]], rng: random.Random) -> Iterator[Item]:
    """Sentences without end. No sentence comes again before the rest of its treebank has."""
    sizes = {name: sum(map(len, treebank)) for name, treebank in corpus.items()}
    worth = {name: size * DISCOUNTS.get(name, 1) for name, size in sizes.items() if name != "en_ewt"}
    totals = {code: sum(w for name, w in worth.items() if language(name) == code) for code in map(language, worth)}
    shares = {name: size / totals[language(name)] ** 0.5 for name, size in worth.items()}
    shares["en_ewt"] = sum(shares.values()) * EWT_SHARE / (1 - EWT_SHARE)
    weights = list(itertools.accumulate(share * len(corpus[name]) / sizes[name] for name, share in shares.items()))
    featured = {name: sum(w.feats != "_" for s in corpus[name] for w in s) > sizes[name] / 20 for name in corpus}
    english = clauses.english_clauses(corpus["en_ewt"], 4000, rng)
    waiting: dict[str, list[Sentence]] = {name: [] for name in corpus}
    while True:
        [name] = rng.choices(list(shares), cum_weights=weights)
        if name == "en_ewt" and rng.random() < ENGLISH_CLAUSE_SHARE:
            words = rng.choice(english)
        elif rng.random() < CLAUSE_SHARE and (cut := clauses.main_clause(rng.choice(corpus[name]), rng)):
            words = cut
        else:
            waiting[name] = waiting[name] or rng.sample(corpus[name], len(corpus[name]))
            words = waiting[name].pop()
        is_stopped = words[-1].relation == "punct" and all(word.head != len(words) for word in words)
        if is_stopped and rng.random() < UNSTOPPED_SHARE:
            words = words[:-1]
        told = rng.choices([0.0, 0.5, 0.98], [0.6, 0.07, 0.33])[0]
        yield Item(words, language(name), featured[name], [rng.random() < told for _ in words], rng.random() < 0.7)


def grouped(items: list[Item], batcher: Batcher) -> list[list[Item]]:
    """Sentences of like length, so that there is little padding."""
    groups: list[list[Item]] = [[]]
    for item in sorted(items, key=lambda item: batcher.size(item.words)):
        if groups[-1] and (len(groups[-1]) + 1) * batcher.size(item.words) > BATCH_PIECES:
            groups.append([])
        groups[-1].append(item)
    return groups


def training_groups(corpus: dict[str, list[Sentence]], batcher: Batcher) -> Iterator[list[Item]]:
    rng = random.Random(1)
    items = (item for item in stream(corpus, rng) if batcher.size(item.words) <= MOST_PIECES)
    while True:
        groups = grouped(list(itertools.islice(items, POOL)), batcher)
        yield from rng.sample(groups, len(groups))


def losses(network: Network, batch: Batch, labels: Labels, feature_names: Tensor) -> dict[str, Tensor]:
    def choice(scores: Tensor, answers: Tensor) -> Tensor:
        return functional.cross_entropy(scores.flatten(0, 1), answers.flatten(), reduction="sum")

    scores, first = network(batch), len(labels.upos)
    # Each feature chooses among its values and its absence, whose score is zero.
    told = (batch.heads != IGNORED) & batch.has_features[:, None]
    values = scores.tags[told][:, first:].clamp(max=60)
    features = (values.exp() @ feature_names).log1p().sum() - (values * batch.atoms[told][:, first:]).sum()
    return {
        "heads": choice(scores.arcs, batch.heads),
        "relations": choice(network.label(scores, batch.heads.clamp_min(0)), batch.relations),
        "upos": 0.6 * choice(scores.tags[:, :, :first], batch.upos),
        "features": 0.25 * features,
        "languages": 0.1 * choice(scores.languages, batch.languages),
    }


def attachment(network: Network, batcher: Batcher, labels: Labels, items: list[Item]) -> float:
    """LAS with each head chosen on its own, which is enough to watch the training by."""
    universal = torch.tensor([labels.relations.index(name.split(":")[0]) for name in labels.relations])
    right = 0
    network.eval()
    with torch.no_grad():
        for batch in map(batcher.batch, grouped(items, batcher)):
            scores = network(batch)
            heads = scores.arcs.argmax(-1)
            same = universal[network.label(scores, heads).argmax(-1)] == universal[batch.relations.clamp_min(0)]
            right += int(((heads == batch.heads) & same).sum())
    network.train()
    return 100 * right / sum(len(item.words) for item in items)


def optimiser_for(network: Network) -> torch.optim.AdamW:
    groups: dict[tuple[float, float], list[Tensor]] = {}
    for name, tensor in network.named_parameters():
        is_table = name.endswith(("distances", "given", "mix")) or name.startswith("languages")
        rate = ADAPTER_RATE if name.startswith("encoder") else SCORER_RATE * (5 if is_table else 1)
        if tensor.requires_grad:
            groups.setdefault((rate, 0.05 if tensor.dim() > 1 and not is_table else 0.0), []).append(tensor)
    listed = [{"params": tensors, "peak": rate, "weight_decay": decay} for (rate, decay), tensors in groups.items()]
    return torch.optim.AdamW(listed, betas=(0.9, 0.98), fused=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("encoder", type=Path, help="the publisher's files of xlm-roberta-base")
    parser.add_argument("treebanks", type=Path, help="the folder `train` that split.py wrote")
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("--steps", type=int, default=4300)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--dev", type=Path, action="append", default=[], help="a file to report LAS on")
    arguments = parser.parse_args()
    torch.set_num_threads(arguments.threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(1)
    corpus = {path.stem: list(treebanks.sentences(path)) for path in sorted(arguments.treebanks.glob("*.conllu"))}
    labels = Labels.collect(corpus)
    batcher, network = Batcher(labels, Pieces(arguments.encoder)), Network(arguments.encoder, labels)
    optimiser, done = optimiser_for(network), 0
    if arguments.checkpoint.exists():
        saved = torch.load(arguments.checkpoint)
        network.load_state_dict(saved["network"])
        optimiser.load_state_dict(saved["optimiser"])
        done = saved["steps"]
    else:
        sample = (item for item in stream(corpus, random.Random(2)) if 30 <= batcher.size(item.words) <= 32)
        network.measure(batcher.batch(list(itertools.islice(sample, 100))))
    for matrix in network.encoder.adapted():
        matrix.pack()
    names = [feature.split("=")[0] for feature in labels.features]
    feature_names = torch.tensor([[float(name == other) for other in sorted(set(names))] for name in names])
    dev = {path: [Item(words, "en") for words in treebanks.sentences(path)][::8][:150] for path in arguments.dev}

    sums, words, started = Counter[str](), 0, time.monotonic()
    groups = itertools.islice(training_groups(corpus, batcher), done, arguments.steps)
    for step, items in enumerate(groups, done + 1):
        share = min(step / WARM_UP, 1, (1 - (step - 1) / arguments.steps) / (1 - STEADY_SHARE))
        for group in optimiser.param_groups:
            group["lr"] = share * group["peak"]
        parts = losses(network, batcher.batch(items), labels, feature_names)
        torch.autograd.backward(torch.stack(list(parts.values())).sum() / BATCH_PIECES)
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
        optimiser.step()
        optimiser.zero_grad()
        sums.update({name: round(part.item()) for name, part in parts.items()})
        words += sum(len(item.words) for item in items)
        if step % 50 == 0:
            means = " ".join(f"{name} {total / words:.3f}" for name, total in sums.items())
            print(f"step {step}, {time.monotonic() - started:.0f} s, {words} words: {means}", flush=True)
            sums, words = Counter[str](), 0
        if step % 200 == 0 or step == arguments.steps:
            state = {"network": network.state_dict(), "optimiser": optimiser.state_dict(), "steps": step}
            torch.save({**state, "labels": asdict(labels)}, partial := arguments.checkpoint.with_suffix(".part"))
            partial.replace(arguments.checkpoint)
        if step % 600 == 0 or step == arguments.steps:
            for path, held in dev.items():
                print(f"{path}: LAS {attachment(network, batcher, labels, held):.1f}", flush=True)


if __name__ == "__main__":
    main()
