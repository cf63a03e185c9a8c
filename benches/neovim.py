#!/usr/bin/env python3
"""Measures typing in real Neovim, from a key to its letter on the terminal, and prints a Markdown table.

    pip install -r benches/requirements.txt
    TREEBANK_DATA=DIR python3 benches/neovim.py

TREEBANK_DATA holds en_ewt/dev.conllu and en_ewt/train.conllu. Copies of them are edited.
"""

import argparse
import os
import pty
import random
import select
import shutil
import statistics
import subprocess
import sys
import tempfile
import termios
import time
from pathlib import Path

from harness import ROOT, p95, set_up

# No letter comes twice in a word, so a late redraw of an earlier key cannot pass for this one's.
WORD = "αβγδεζηθικ"
COUNT_HINTS = (
    "len(filter(nvim_buf_get_extmarks(0, -1, [line('w0'), 0], [line('w$') - 1, 0], {'details': v:true}),"
    " {_, mark -> string(mark[3]) =~ 'LspInlayHint'}))"
)


class Neovim:
    """An editor on a terminal of 50 lines."""

    def __init__(self, path: Path, binary: Path | None) -> None:
        self.program = shutil.which("nvim", path=Path(sys.executable).parent) or "nvim"
        self.socket = str(path.with_suffix(".socket"))
        self.terminal, inner = pty.openpty()
        termios.tcsetwinsize(inner, (50, 160))
        command = [self.program, "--clean", "-n", "--listen", self.socket, str(path)]
        environment = {**os.environ, "TERM": "xterm-256color"}
        if binary:
            command += ["--cmd", f"lua vim.opt.rtp:prepend([[{ROOT / 'editors/nvim'}]])"]
            command += ["--cmd", f"lua vim.lsp.config('treebank_ls', {{ cmd = {{ [[{binary}]] }} }})"]
        self.process = subprocess.Popen(command, stdin=inner, stdout=inner, stderr=inner, env=environment)
        os.close(inner)

    def read(self, seconds: float, until: str | None = None) -> bool:
        """Reads the screen for some time, and says whether `until` appeared on it first."""
        seen, deadline = b"", time.perf_counter() + seconds
        while (left := deadline - time.perf_counter()) > 0:
            if select.select([self.terminal], [], [], left)[0]:
                seen += os.read(self.terminal, 1 << 16)
                if until and until.encode() in seen:
                    return True
        return False

    def press(self, keys: str) -> None:
        os.write(self.terminal, keys.encode())

    def evaluate(self, expression: str) -> str:
        command = [self.program, "--clean", "--headless", "--server", self.socket, "--remote-expr", expression]
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True) as asking:
            while asking.poll() is None:
                self.read(0.05)
            return asking.communicate()[0].strip()

    def wait_for(self, condition: str) -> None:
        deadline = time.perf_counter() + 180
        while self.evaluate(condition) != "1":
            if time.perf_counter() > deadline:
                sys.exit(f"never true: {condition}")
            self.read(0.5)

    def close(self) -> None:
        self.process.terminate()
        os.close(self.terminal)
        self.process.wait()


def measure(path: Path, binary: Path | None, words: int) -> tuple[list[float], float]:
    """Types into FORM cells in the middle of the file, at 7 to 25 keys a second.

    Gives each key's delay, and Neovim's processor time for a key and all that follows from it, in milliseconds.
    """
    editor, pace, times = Neovim(path, binary), random.Random(1), []
    try:
        editor.read(60, until="sent_id")
        if binary:
            editor.wait_for("v:lua.require'treebank'.status() =~ '^en[^%]*$'")
        editor.press("50%")
        usage, nanoseconds = Path(f"/proc/{editor.evaluate('getpid()')}/schedstat"), 0
        for _ in range(words):
            editor.press("/^3\\t\\zs\r")
            editor.read(0.3)
            if binary:
                editor.wait_for(f"{COUNT_HINTS} > 10")
            editor.press("i")
            editor.read(0.3)
            nanoseconds -= int(usage.read_text().split()[0])
            for letter in WORD:
                began = time.perf_counter()
                editor.press(letter)
                if not editor.read(60, until=letter):
                    sys.exit("a letter never appeared")
                times.append(1000 * (time.perf_counter() - began))
                editor.read(pace.uniform(0.04, 0.14))
            nanoseconds += int(usage.read_text().split()[0])
            editor.press("\x1b")
            editor.read(0.3)
            editor.press("u$")
    finally:
        editor.close()
    return times, nanoseconds / 1e6 / len(times)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--words", type=int, default=20, help="how many words of ten letters to type (default: 20)")
    args, binary, data = set_up(__doc__, parser)

    print("| File | Lines | Neovim | Median | 95th percentile | Slowest | Processor time a key |\n" + "|---" * 7 + "|")
    for name, server in [("train.conllu", None), ("dev.conllu", binary), ("train.conllu", binary)]:
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(shutil.copyfile(data / "en_ewt" / name, Path(scratch, name)))
            lines = path.read_bytes().count(b"\n")
            times, work = measure(path, server, args.words)
        figures = [
            statistics.median(times),
            p95(times),
            max(times),
            work,
        ]
        setup = "With the plugin, hints on" if server else "Without the plugin"
        print(f"| `{name}` | {lines:,} | {setup} | " + " | ".join(f"{ms:.1f} ms" for ms in figures) + " |", flush=True)


if __name__ == "__main__":
    main()
