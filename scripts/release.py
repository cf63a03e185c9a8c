#!/usr/bin/env python3
"""Builds a release for one target into dist/: an archive, a .vsix and a Python wheel, all with the same program.

    rustup target add TARGET
    pip install -r scripts/requirements.txt
    python3 scripts/release.py TARGET [-- OPTIONS FOR MATURIN]

It needs Rust and Node 20. Linux targets link against glibc 2.17, by Zig, on any system.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Rust's name for each target, and VS Code's.
TARGETS = {
    "x86_64-pc-windows-msvc": "win32-x64",
    "x86_64-pc-windows-gnu": "win32-x64",
    "aarch64-apple-darwin": "darwin-arm64",
    "x86_64-apple-darwin": "darwin-x64",
    "x86_64-unknown-linux-gnu": "linux-x64",
    "aarch64-unknown-linux-gnu": "linux-arm64",
}
BESIDE = ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "models/README.md", "models/multi-treebanks.tsv"]


def build_wheel(target: str, options: list[str], folder: Path) -> Path:
    command = [sys.executable, "-m", "maturin", "build", "--release", "--locked", "--target", target]
    if "linux" in target:
        command += ["--zig", "--compatibility", "manylinux2014"]
    elif "apple" in target and sys.platform != "darwin":
        command.append("--zig")
    environment = os.environ | {"CARGO_ZIGBUILD_PYTHON_PATH": sys.executable}
    if target.endswith("msvc"):
        # Not every laptop has Visual C++'s runtime.
        environment["RUSTFLAGS"] = os.environ.get("RUSTFLAGS", "") + " -C target-feature=+crt-static"
    subprocess.run([*command, "--out", str(folder), *options], cwd=ROOT, env=environment, check=True)
    return next(folder.glob("*.whl"))


def unpack(wheel: Path, folder: Path) -> Path:
    """Fills the archive's folder, and gives the program in it."""
    for name in ("docs", "samples"):
        shutil.copytree(ROOT / name, folder / name)
    (folder / "models").mkdir()
    for name in BESIDE:
        shutil.copy(ROOT / name, folder / name)
    with zipfile.ZipFile(wheel) as contents:
        inner = next(name for name in contents.namelist() if ".data/scripts/" in name)
        program = folder / Path(inner).name
        program.write_bytes(contents.read(inner))
    program.chmod(0o755)
    return program


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("target", choices=TARGETS, metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("options", nargs="*", help="passed on to `maturin build`")
    args, dist = parser.parse_args(), ROOT / "dist"
    dist.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        wheel = build_wheel(args.target, args.options, Path(scratch))
        name = f"treebank-ls-{wheel.name.split('-')[1]}-{TARGETS[args.target]}"
        program = unpack(wheel, Path(scratch, name))
        archive = shutil.make_archive(str(dist / name), "zip" if "windows" in args.target else "gztar", scratch, name)
        extension = dist / f"{name}.vsix"
        command = ["node", str(ROOT / "editors/vscode/package.mjs"), TARGETS[args.target], str(extension)]
        subprocess.run(command, env=os.environ | {"TREEBANK_LS": str(program)}, check=True)
        print(archive, extension, shutil.copy(wheel, dist), sep="\n")


if __name__ == "__main__":
    try:
        main()
    except (subprocess.CalledProcessError, FileNotFoundError) as error:
        sys.exit(f"error: {error}")
