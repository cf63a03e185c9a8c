#!/usr/bin/env bash
# Checks the other platforms from Debian on x86-64. Missing packages are installed, which takes root.
#
#   scripts/cross-check.sh [windows] [arm] [macos]      all three by default
#
# Windows runs the command-line and server tests under Wine. ARM runs those and the kernels' under QEMU.
# The two builds for macOS are only linked.
set -euo pipefail
cd "$(dirname "$0")/.."
cache=${XDG_CACHE_HOME:-$HOME/.cache}/treebank-ls/cross
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target/cross}
mkdir -p "$cache"
# An emulator needs optimised code, but not the last few percent, which take long to build.
export CARGO_PROFILE_RELEASE_LTO=false CARGO_PROFILE_RELEASE_CODEGEN_UNITS=64 CARGO_PROFILE_RELEASE_INCREMENTAL=true

need() {
  dpkg --status "$@" >/dev/null 2>&1 || {
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
  }
}

# Where rustup cannot fetch a target's standard library, Debian's Rust builds it from source.
std=()
need_target() {
  if ((${#std[@]} == 0)) && ! rustup target add "$1" 2>/dev/null; then
    need rustc-web cargo-web rust-web-src
    export PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1
    std=(-Zbuild-std)
  fi
}

check_windows() {
  need gcc-mingw-w64-x86-64 wine wine64
  need_target x86_64-pc-windows-gnu
  export WINEPREFIX=$cache/wine WINEDEBUG=-all CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine LC_ALL=C.UTF-8
  wineboot --init
  # Rust takes its random numbers from a function that Debian's Wine lacks.
  x86_64-w64-mingw32-gcc -shared -x c - -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" -ladvapi32 <<'C'
unsigned char SystemFunction036(void *bytes, unsigned long count);
__declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count); }
C
  cargo test --release --locked "${std[@]}" --target x86_64-pc-windows-gnu --no-fail-fast --test cli --test server
}

check_arm() {
  need gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
  need_target aarch64-unknown-linux-gnu
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
  printf '#!/bin/sh\nexec /usr/bin/qemu-aarch64 "%s" "$@"\n' "$CARGO_TARGET_DIR/aarch64-unknown-linux-gnu/release/treebank-ls" >"$cache/emulated"
  chmod +x "$cache/emulated"
  local test=(env "TREEBANK_LS_EMULATED=$cache/emulated" cargo test --release --locked "${std[@]}" --target aarch64-unknown-linux-gnu --no-fail-fast)
  # The first has no dot products, and the second has.
  for processor in cortex-a72 neoverse-n1; do
    QEMU_CPU=$processor "${test[@]}" --lib kernel
  done
  QEMU_CPU=neoverse-n1 "${test[@]}" --test cli --test server
}

check_macos() {
  need python3-venv
  [[ -x $cache/python/bin/pip ]] || python3 -m venv "$cache/python"
  "$cache/python/bin/pip" install --quiet --disable-pip-version-check -r scripts/requirements.txt
  # Apple's frameworks are not to be had here, so empty ones stand in, and their symbols are left for the Mac to find.
  for name in CoreFoundation CoreServices Security; do
    mkdir -p "$cache/frameworks/$name.framework"
    printf -- '--- !tapi-tbd\ntbd-version: 4\ntargets: [ x86_64-macos, arm64-macos ]\ninstall-name: %s\n...\n' \
      "/System/Library/Frameworks/$name.framework/Versions/A/$name" >"$cache/frameworks/$name.framework/$name.tbd"
  done
  local flags="-L framework=$cache/frameworks -C link-arg=-Wl,-undefined,dynamic_lookup"
  for target in aarch64-apple-darwin x86_64-apple-darwin; do
    need_target $target
    RUSTFLAGS=$flags CARGO_PROFILE_DEV_OPT_LEVEL=0 PATH=$cache/python/bin:$PATH \
      maturin build --locked "${std[@]}" --zig --target $target --out "$CARGO_TARGET_DIR/wheels"
  done
}

(($#)) || set -- windows arm macos
for part; do
  case $part in
  windows | arm | macos) "check_$part" ;;
  *) echo "usage: $0 [windows] [arm] [macos]" >&2 && exit 2 ;;
  esac
done
