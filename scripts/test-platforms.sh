#!/usr/bin/env bash
# Usage: test-platforms.sh [arm|windows [CARGO TEST ARGUMENT...]]
# On x86-64 Linux, runs the engine's and the server's tests for ARM under QEMU and for Windows under Wine.
set -euo pipefail
# shellcheck source=scripts/cross.sh
. "$(dirname "$0")/cross.sh"
cd "$root"

[ "$host" = x86_64-unknown-linux-gnu ] || fail "The emulators are set up for x86-64 Linux. On $host, run make test-rust."

arm() {
  local target=aarch64-unknown-linux-gnu qemu='qemu-aarch64 -L /usr/aarch64-linux-gnu'
  scripts/prerequisites.sh arm ripgrep
  use_target $target
  # Unoptimised code takes an hour under emulation.
  export CARGO_PROFILE_DEV_OPT_LEVEL=1 CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false CARGO_PROFILE_DEV_OVERFLOW_CHECKS=true
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=$qemu
  # The tests start the program themselves, and the kernel may not know to emulate it.
  export DERIVEX_TEST_LAUNCHER=$CARGO_TARGET_DIR/derivex-under-qemu
  mkdir -p "$CARGO_TARGET_DIR"
  printf '#!/bin/sh\nexec %s "%s" "$@"\n' "$qemu" "$CARGO_TARGET_DIR/$target/debug/derivex" > "$DERIVEX_TEST_LAUNCHER"
  chmod +x "$DERIVEX_TEST_LAUNCHER"
  # The memory of the process would be the emulator's, with the code that it has translated.
  harness_flags=(--skip resources::a_document_takes --skip resources::memory_is_flat)
}

windows() {
  scripts/prerequisites.sh windows
  use_target x86_64-pc-windows-gnu
  use_wine
  export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
}

platforms=${1:-arm windows}
[ $# -eq 0 ] || shift
[ $# -gt 0 ] || set -- --package derivex-engine --package derivex --lib --bins --test end_to_end --test large --no-fail-fast
for platform in $platforms; do
  [[ $platform =~ ^(arm|windows)$ ]] || fail "The platforms are arm and windows, not $platform."
  (
    harness_flags=()
    "$platform"
    "$cargo" test "${target_flags[@]}" "$@" -- "${harness_flags[@]}"
  )
done
