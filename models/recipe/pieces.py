"""Words as the encoder's pieces. `src/model/multi/encoder/pieces.rs` must do the same."""

from pathlib import Path

from tokenizers import Tokenizer

START, END, UNKNOWN, SPACE = 0, 2, 3, 6
# A longer word, such as a web address, keeps this many from each end.
MOST_AT_AN_END = 6


class Pieces:
    def __init__(self, encoder: Path) -> None:
        self._tokenizer = Tokenizer.from_file(str(encoder / "tokenizer.json"))
        self._known: dict[str, list[int]] = {}

    def _split(self, form: str) -> list[int]:
        return [piece for piece in self._tokenizer.encode(form, add_special_tokens=False).ids if piece != SPACE]

    def of(self, form: str) -> list[int]:
        if form not in self._known:
            pieces = self._split(form)
            if len(form) > 1 and all(piece == UNKNOWN for piece in pieces):
                # In a script that the encoder lacks, Latin stand-ins at least tell the words apart.
                pieces = self._split("".join(chr(ord("a") + ord(letter) % 25) for letter in form))
            if len(pieces) > 2 * MOST_AT_AN_END:
                pieces = pieces[:MOST_AT_AN_END] + pieces[-MOST_AT_AN_END:]
            self._known[form] = pieces or [UNKNOWN]
        return self._known[form]
