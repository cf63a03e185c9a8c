"""The figures and the conclusions of Eisner (1996). A `-` is a figure that the paper does not give."""

from harness import Json, table

TRUE_TAGS = ", true tags"
CLASSES = ["noun", "verb", "noun_modifier", "adverb", "preposition", "wh_word"]
# Attachment of all words but punctuation, of each class, and of unknown words.
FIGURE_3 = {
    "baseline": "41.9 29.9 34.5 51.8 32.7 56.4 34.1 32.7",
    "b-parent-dir": "71.5 67.3 64.7 90.7 70.6 44.4 20.0 70.2",
    "b": "83.8 85.7 78.3 94.1 71.9 67.4 54.1 81.5",
    "c-no-lex": "84.8 85.9 83.9 91.5 75.9 70.3 68.2 82.0",
    "c": "86.9 88.6 83.2 91.9 79.2 80.0 69.4 86.7",
    "c-dist": "87.7 89.6 83.8 92.5 78.5 81.3 71.8 84.7",
    "b-no-supercat": "88.0 89.5 84.4 93.5 78.2 80.6 70.6 85.5",
    "d": "90.0 91.3 87.5 95.0 83.8 80.9 74.1 87.5",
    "c-dist" + TRUE_TAGS: "90.4 92.8 87.9 95.1 80.2 81.7 70.6 90.7",
    "d" + TRUE_TAGS: "92.6 94.0 90.9 97.8 85.1 82.7 71.8 93.1",
}
FIGURE_4 = {
    "b-parent-dir": "71.5 72.9 67.8 73.3 51.0 62.5 59.3 70.2",
    "b": "83.8 84.0 77.6 81.2 69.4 91.5 84.9 81.5",
    "c-no-lex": "84.8 85.9 82.3 74.5 51.0 86.6 84.9 82.0",
    "c": "86.9 86.9 83.7 84.7 71.4 91.1 80.2 86.7",
    "c-dist": "87.7 88.2 84.3 84.5 69.4 91.8 81.4 84.7",
    "b-no-supercat": "88.0 88.5 84.9 83.1 69.4 91.9 82.6 85.5",
    "d": "90.0 89.2 87.4 85.5 83.7 93.5 84.9 87.5",
    "c-dist" + TRUE_TAGS: "90.4 90.7 86.7 84.9 69.4 94.7 86.0 90.7",
    "d" + TRUE_TAGS: "92.6 92.1 90.1 84.9 79.6 95.9 87.2 93.1",
}
# Tagging of all words but punctuation, and of unknown words.
TAGGING = {
    "baseline": "76.1 59.7",
    "x": "93.1 82.7",
    "b-parent-dir": "91.0 81.0",
    "b": "92.8 82.3",
    "c-no-lex": "92.8 81.6",
    "c": "92.0 81.9",
    "c-dist": "92.0 82.3",
    "b-no-supercat": "93.7 83.1",
    "d": "94.0 83.1",
    "d" + TRUE_TAGS: "98.4 -",
}
# Sentences with at most 0 to 4 errors, the two chances of contagion, and search error.
FIGURE_5 = {
    "baseline": "0 3 4 6 11 100 97 -",
    "x": "- - - - - - - 16",
    "b-parent-dir": "12 23 30 40 49 88 88 9",
    "b": "28 43 54 62 72 72 79 8",
    "c-no-lex": "26 43 55 65 75 74 77 8",
    "c": "32 50 62 72 78 68 74 14",
    "c-dist": "33 48 64 72 82 67 78 16",
    "b-no-supercat": "34 52 66 75 82 66 73 17",
    "d": "37 58 72 79 85 63 67 19",
    "c-dist" + TRUE_TAGS: "38 57 72 81 88 62 69 1",
    "d" + TRUE_TAGS: "44 67 80 86 92 56 59 0",
}
# What the paper concludes, by which score, and which kind should beat which.
CONCLUSIONS = [
    ("Lexical affinities are important", "attachment", "c", "c-no-lex"),
    ("String-local information helps parsing", "attachment", "b-no-supercat", "c"),
    ("Tree-local information helps tagging", "tagging", "b-no-supercat", "x"),
    ("Distance helps parsing", "attachment", "c-dist", "c"),
    ("Preferences for parents are harmful", "attachment", "b-no-supercat", "b"),
    ("… with their direction too", "attachment", "b-no-supercat", "b-parent-dir"),
    ("Condition on all that is available", "attachment", "d", "b-no-supercat"),
]


def first(figure: dict[str, str], kind: str) -> str:
    return figure.get(kind, "").partition(" ")[0]


def conclusions(runs: dict[str, dict[str, Json]]) -> str:
    """A table with columns for each smoothing. `runs` has, for each of those, every kind's report from `eval`."""
    body = []
    for claim, score, better, worse in CONCLUSIONS:
        papers = FIGURE_3 if score == "attachment" else TAGGING
        in_paper = float(first(papers, better)) - float(first(papers, worse))
        row = [claim, f"`{better}` − `{worse}`, {score}", f"{in_paper:+.1f}"]
        for reports in runs.values():
            gain = reports[better][score] - reports[worse][score]
            test = next(it for it in reports[better]["significance"] if it["against"] == reports[worse]["name"])
            p = test["one_sided"][score]
            verdict = "Not shown" if p >= 0.05 else "Holds" if gain > 0 else "Reversed"
            row += [f"{gain:+.1f}", f"{p:.4f}; {test[score]:.4f}", verdict]
        body.append(row)
    columns = [name for smoothing in runs for name in (f"Smoothing `{smoothing}`", "p", "Verdict")]
    return table(["Conclusion", "Difference", "In the paper", *columns], body)
