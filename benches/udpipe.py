#!/usr/bin/env python3
"""Runs treebank-ls beside UDPipe, scores both with udeval, and prints Markdown tables.
It exits with 1 if a target is missed. The targets are for the model `en` and the kind `crf`.

    pip install -r benches/requirements.txt
    TREEBANK_DATA=DIR python3 benches/udpipe.py [--languages] [--train-english]

TREEBANK_DATA holds the treebanks (en_ewt/test.conllu, en_ewt/test.txt, ...) and udpipe/en_ewt.udpipe.
Run it on an idle Linux machine with at least two cores.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from harness import ROOT, Command, Targets, count_words, processor, rows, run, sentences, set_up, table

METRICS = ["Words", "Sentences", "UPOS", "UFeats", "Lemmas", "UAS", "LAS"]
LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS = range(2, 9)
TREE = [HEAD, DEPREL, DEPS]
# The name, the folder, the split to train on, and UDPipe's published LAS with gold tags on release 2.5.
LANGUAGES = [
    ("French", "fr_sequoia", "train", "88.1"),
    ("Latin", "la_perseus", "train", "61.8"),
    ("Marathi", "mr_ufal", "train", "67.7"),
    ("Uyghur", "ug_udt", "train", "61.1"),
    ("Chinese", "zh_gsdsimp", "dev", ""),
]
# The least of each score, by what the parser starts from or by the language that it is trained on.
TARGETS: dict[str, dict[str, float]] = {
    "Text": {"Words": 98.8, "Sentences": 85, "LAS": 85.4, "Times UDPipe": 25},
    "Gold tokens": {"UPOS": 95.3, "UFeats": 95.8, "Lemmas": 96.5, "LAS": 83, "Times UDPipe": 15},
    "Gold tags": {"UAS": 89.5, "LAS": 90.7, "Times UDPipe": 15},
    "French": {"LAS, gold tags": 89},
    "Latin": {"LAS, gold tags": 64},
    "Marathi": {"LAS, gold tags": 69},
    "Uyghur": {"LAS, gold tags": 62},
    "Chinese": {"Words": 80},
}
MOST_TRAINING_SECONDS = {"English, 200 sentences": 5, "English": 600}


@dataclass
class Start:
    """What the parsers are given."""

    name: str
    udpipe_mode: str
    path: Path
    given: Sequence[str]


def score(gold: Path, system: Path) -> dict[str, str]:
    """Each metric's F1, as udeval prints it."""
    beside_python = Path(sys.executable).with_name("udeval")
    udeval = beside_python if beside_python.exists() else "udeval"
    report = system.with_suffix(".scores")
    run([udeval, "-v", gold, system], report)
    rows = [line.split("|") for line in report.read_text().splitlines()]
    return {row[0].strip(): row[3].strip() for row in rows if len(row) > 3}


def blank(gold: Path, columns: Sequence[int], output: Path) -> Path:
    """Writes the gold file without these columns, and without the empty nodes that DEPS refers to."""
    with open(output, "w", encoding="utf-8") as out:
        for sentence in sentences(gold):
            for row in rows(sentence):
                if "." not in row[0]:
                    print(*("_" if k in columns else cell for k, cell in enumerate(row)), sep="\t", file=out)
            print(file=out)
    return output


def write_text(gold: Path, output: Path) -> Path:
    """Writes the gold file's sentences as one paragraph."""
    with open(output, "w", encoding="utf-8") as out:
        for sentence in sentences(gold):
            covered = 0
            for row in rows(sentence):
                if "." not in row[0] and int(row[0].split("-")[0]) > covered:
                    covered = int(row[0].split("-")[-1])
                    out.write(row[1] + ("" if "SpaceAfter=No" in row[9] else " "))
    return output


@dataclass
class Bench:
    binary: Path
    model: str
    data: Path
    scratch: Path
    runs: int
    targets: Targets = field(default_factory=Targets)

    def mark(self, value: float, unit: str = "", most: float | None = None, least: float | None = None) -> str:
        return self.targets.mark(value, unit, most, least) if self.model == "en" else ""

    @property
    def english(self) -> Path:
        return self.data / "en_ewt"

    @property
    def udpipe_model(self) -> Path:
        return self.data / "udpipe/en_ewt.udpipe"

    def parse(self, path: Path, threads: int = 1, model: str | Path | None = None) -> Command:
        return [self.binary, "parse", path, "--model", model or self.model, "--threads", str(threads)]

    def udpipe(self, mode: str, path: Path) -> Command:
        return [sys.executable, ROOT / "benches/udpipe_peer.py", mode, self.udpipe_model, path]

    def write(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text, encoding="utf-8")
        return self.scratch / name

    def start_up(self) -> float:
        """The seconds from starting the program to its exit, with one short sentence to parse."""
        short = self.write("short.txt", "It works.\n")
        return statistics.median(run(self.parse(short))[0] for _ in range(5 * self.runs))

    def compare(self) -> Iterable[list[str]]:
        gold, output = self.english / "test.conllu", self.scratch / "output.conllu"
        words = count_words(gold)
        tokens = blank(gold, [LEMMA, UPOS, XPOS, FEATS, *TREE], self.scratch / "tokens.conllu")
        tagged = blank(gold, TREE, self.scratch / "tagged.conllu")
        for start in [
            Start("Text", "text", self.english / "test.txt", []),
            Start("Gold tokens", "tokens", tokens, METRICS[:2]),
            Start("Gold tags", "tagged", tagged, METRICS[:5]),
        ]:
            loading = self.start_up()
            ours, theirs, peer_output = [], [], self.scratch / "udpipe.conllu"
            for _ in range(self.runs):
                theirs.append(float(run(self.udpipe(start.udpipe_mode, start.path), peer_output)[1].split()[-1]))
                ours.append(run(self.parse(start.path), output)[0] - loading)
            for name, path, seconds in [("UDPipe", peer_output, theirs), ("treebank-ls", output, ours)]:
                scores, median = score(gold, path), statistics.median(seconds)
                least, speed = TARGETS[start.name] if path == output else {}, statistics.median(theirs) / median
                marked = {key: scores[key] + self.mark(float(scores[key]), least=least.get(key)) for key in METRICS}
                shown = ["" if metric in start.given else marked[metric] for metric in METRICS]
                times = f"{speed:.1f}" + self.mark(speed, least=least.get("Times UDPipe"))
                yield [start.name, name, *shown, f"{words / median:,.0f}", times]

    def peak_megabytes(self, path: Path) -> float:
        """Read from the running process: the figure that `wait` reports would include this script's own."""
        peak = 0
        with subprocess.Popen(self.parse(path, threads=2), stdout=subprocess.DEVNULL) as process:
            while process.poll() is None:
                status = Path(f"/proc/{process.pid}/status").read_text().splitlines()
                peak = max([peak, *(int(line.split()[1]) for line in status if line.startswith("VmHWM"))])
                time.sleep(0.01)
        if process.returncode != 0:
            sys.exit(f"parsing {path} failed")
        return peak * 1024 / 1e6

    def resources(self) -> Iterable[list[str]]:
        loading, short = self.start_up(), self.scratch / "short.txt"
        peer = statistics.median(run(self.udpipe("text", short))[0] for _ in range(self.runs))
        ready = f"{1000 * loading:.0f} ms" + self.mark(1000 * loading, "ms", most=100)
        yield ["Start, load and parse one sentence", ready, f"{1000 * peer:.0f} ms, with Python"]
        built_in = ROOT / "models" / ("en.model" if self.model == "en" else "en-eisner.model")
        model = Path(self.model) if Path(self.model).is_file() else built_in
        ours, theirs = (path.stat().st_size / 1e6 for path in [model, self.udpipe_model])
        yield ["Model file", f"{ours:.1f} MB" + self.mark(ours, "MB", most=12), f"{theirs:.1f} MB"]

        text = (self.english / "test.txt").read_text(encoding="utf-8")
        words = count_words(self.english / "test.conllu")
        long = self.write("long.txt", (text + "\n") * 10)
        outputs = [self.scratch / f"threads-{threads}.conllu" for threads in (1, 2)]
        pairs = [[run(self.parse(long, k + 1), outputs[k])[0] - loading for k in (0, 1)] for _ in range(self.runs)]
        if outputs[0].read_bytes() != outputs[1].read_bytes():
            sys.exit("one thread and two gave different output")
        gain = statistics.median(one / two for one, two in pairs)
        shown = f"{gain:.2f} times" + self.mark(gain, least=1.7)
        yield [f"Two threads against one, on {10 * words:,} words of text", shown, ""]
        for times in (4, 80):
            stream = self.write("stream.txt", (" ".join(text.split()) + " ") * times)
            yield [f"Peak memory, {times * words:,} words on one line", f"{self.peak_megabytes(stream):.0f} MB", ""]

    def train(self, source: Path, kind: str) -> tuple[Path, float]:
        model = self.scratch / "trained.model"
        return model, run([self.binary, "train", source, "--kind", kind, "--threads", "2", "-o", model])[0]

    def languages(self, treebanks: Sequence[tuple[str, Path, Path, str]], kind: str) -> Iterable[list[str]]:
        output = self.scratch / "output.conllu"
        for name, source, gold, published in treebanks:
            model, seconds = self.train(source, kind)
            text = gold.with_suffix(".txt")
            run(self.parse(text if text.exists() else write_text(gold, self.scratch / "text.txt"), 2, model), output)
            from_text = score(gold, output)
            run(self.parse(blank(gold, TREE, self.scratch / "tagged.conllu"), 2, model), output)
            tagged = score(gold, output)
            least, most = (TARGETS.get(name, {}), MOST_TRAINING_SECONDS.get(name)) if kind == "crf" else ({}, None)
            yield [
                name,
                f"{count_words(source):,}",
                f"{seconds:.1f} s" + self.targets.mark(seconds, "s", most=most),
                from_text["Words"] + self.targets.mark(float(from_text["Words"]), least=least.get("Words")),
                from_text["Sentences"],
                from_text["LAS"],
                tagged["UAS"],
                tagged["LAS"] + self.targets.mark(float(tagged["LAS"]), least=least.get("LAS, gold tags")),
                published,
            ]


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--model", default="en", help="the English model to measure (default: en)")
    parser.add_argument("--runs", type=int, default=3, help="each time is the median of this many runs (default: 3)")
    parser.add_argument("--languages", action="store_true", help="also train and score the other languages")
    parser.add_argument("--train-english", action="store_true", help="also train and score all of English EWT")
    parser.add_argument("--kind", default="crf", help="the kind to train (default: crf)")
    parser.add_argument("--no-comparison", action="store_true", help="leave out the tables with UDPipe in them")
    args, binary, data = set_up(__doc__, parser)

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(binary, args.model, data, Path(scratch), args.runs)
        print(f"{processor()}, {len(os.sched_getaffinity(0))} cores. Times are medians of {args.runs} runs.\n")
        if not args.no_comparison:
            print("English EWT, test split. Speed is on one thread, less the time to start and load.\n")
            print(
                table(["Starting from", "Parser", *METRICS, "Words a second", "Times UDPipe"], bench.compare()),
                flush=True,
            )
            print(table(["", "treebank-ls", "UDPipe"], bench.resources()), flush=True)
        treebanks = []
        english, english_test = bench.english / "train.conllu", bench.english / "test.conllu"
        if args.languages:
            for name, place, split, published in LANGUAGES:
                treebanks.append((name, data / place / f"{split}.conllu", data / place / "test.conllu", published))
            few = bench.write("few.conllu", "\n\n".join(sentences(english)[:200]) + "\n\n")
            treebanks.append(("English, 200 sentences", few, english_test, ""))
        if args.train_english:
            treebanks.append(("English", english, english_test, "86.2"))
        if treebanks:
            print(f"Kind `{args.kind}`, trained on two threads with the defaults and scored on each test split.\n")
            from_text = ["Words", "Sentences", "LAS from text"]
            from_tags = ["UAS, gold tags", "LAS, gold tags", "UDPipe's published LAS"]
            header = ["Treebank", "Training words", "Training time", *from_text, *from_tags]
            print(table(header, bench.languages(treebanks, args.kind)), flush=True)
    sys.exit(bench.targets.has_missed)


if __name__ == "__main__":
    main()
