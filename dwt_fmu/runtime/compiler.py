"""Compiling the runtime with Zig. The build hook loads this file alone: standard library only."""

import hashlib
import platform
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

SOURCES = Path(__file__).parent
WARNINGS = ("-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror")
_OPTIMISE = ("-O3", "-fno-math-errno", "-fvisibility=hidden", "-fPIC", "-shared", "-s")


@dataclass(frozen=True)
class Target:
    folder: str  # under binaries/ in an FMU
    suffix: str
    triple: str
    wheel_tag: str


# glibc 2.17 and macOS 11 are old enough for any machine that runs a building simulator.
TARGETS = {
    "linux64": Target("linux64", ".so", "x86_64-linux-gnu.2.17", "linux_x86_64"),
    "linux-arm64": Target("linux64", ".so", "aarch64-linux-gnu.2.17", "linux_aarch64"),
    "win64": Target("win64", ".dll", "x86_64-windows-gnu", "win_amd64"),
    "darwin-x86_64": Target("darwin64", ".dylib", "x86_64-macos.11.0", "macosx_11_0_x86_64"),
    "darwin-arm64": Target("darwin64", ".dylib", "aarch64-macos.11.0", "macosx_11_0_arm64"),
}


def host_target() -> str:
    arm = platform.machine().lower() in ("arm64", "aarch64")
    if sys.platform == "win32":
        return "win64"
    if sys.platform == "darwin":
        return "darwin-arm64" if arm else "darwin-x86_64"
    return "linux-arm64" if arm else "linux64"


def source_files() -> list[Path]:
    return sorted(SOURCES.glob("*.[ch]"))


@cache
def binary_name(target: str) -> str:
    """Named after all that goes into it, so that a stale binary is never picked up."""
    digest = hashlib.sha256(repr((TARGETS[target], _OPTIMISE)).encode())
    for source in source_files():
        digest.update(source.read_bytes())
    return f"{target}-{digest.hexdigest()[:16]}{TARGETS[target].suffix}"


def compile_runtime(target: str, folder: Path) -> Path:
    """Put the target's binary in `folder`. Raises RuntimeError with the compiler's message."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        name = f"dwt_fmu{TARGETS[target].suffix}"
        command = [sys.executable, "-m", "ziglang", "cc", "-target", TARGETS[target].triple]
        command += [*WARNINGS, *_OPTIMISE, str(SOURCES.absolute() / "library.c"), "-o", name]
        done = subprocess.run(
            command, cwd=scratch, capture_output=True, text=True, errors="replace"
        )
        if done.returncode:
            raise RuntimeError(f"compiling the runtime for {target} failed:\n{done.stderr}")
        return Path(scratch, name).replace(folder / binary_name(target))
