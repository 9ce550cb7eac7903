"""Finding the runtime's binary for a platform: shipped, cached, or compiled now."""

import os
import struct
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from pathlib import Path

from ..errors import HostError, InputError, suggestion
from .compiler import SOURCES, TARGETS, binary_name, compile_runtime, host_target

Announce = Callable[[str], None]

# FMI 2.0 has one folder for macOS, so its binary holds both architectures.
PLATFORMS = {
    "linux64": ("linux64",),
    "win64": ("win64",),
    "darwin64": ("darwin-x86_64", "darwin-arm64"),
    "linux-arm64": ("linux-arm64",),
}


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("DWT_FMU_CACHE") or user_cache_path("dwt-fmu"))


def host_binary() -> Path:
    return _binary(host_target(), None)


def fmu_binaries(
    platforms: str | Iterable[str] | None, identifier: str, announce: Announce | None
) -> dict[str, bytes]:
    """The `binaries/` entries of an FMU. No platforms means this machine's."""
    entries = {}
    for targets in _targets(platforms):
        parts = [_binary(target, announce).read_bytes() for target in targets]
        first = TARGETS[targets[0]]
        path = f"binaries/{first.folder}/{identifier}{first.suffix}"
        entries[path] = parts[0] if len(parts) == 1 else _universal(parts)
    return entries


def _targets(platforms: str | Iterable[str] | None) -> list[tuple[str, ...]]:
    if platforms is None:
        return [(host_target(),)]
    given = platforms.split(",") if isinstance(platforms, str) else platforms
    names = {name.strip().lower() for name in given} or {""}
    if "all" in names:
        names = (names - {"all"}) | {"linux64", "win64", "darwin64"}
    for name in sorted(names - PLATFORMS.keys()):
        raise InputError(f"platform '{name}' is unknown; {suggestion(name, [*PLATFORMS, 'all'])}")
    if {"linux64", "linux-arm64"} <= names:
        raise InputError("platforms linux64 and linux-arm64 share one folder in an FMU: choose one")
    return [PLATFORMS[name] for name in sorted(names)]


def _binary(target: str, announce: Announce | None) -> Path:
    if (shipped := SOURCES / "bin" / binary_name(target)).is_file():
        return shipped
    if (cached := cache_folder() / binary_name(target)).is_file():
        return cached
    if find_spec("ziglang") is None:
        raise InputError(
            f"platform {target} needs the compiler: install the extra with pip install '.[cross]'"
        )
    if announce:
        announce(f"compiling for {target} (once; up to two minutes)")
    try:
        return compile_runtime(target, cached.parent)
    except RuntimeError as error:
        raise HostError(str(error)) from error
    except OSError as error:
        raise InputError(
            f"{cached.parent}: cannot keep binaries there ({error.strerror}); "
            "set DWT_FMU_CACHE to another folder"
        ) from error


def _universal(parts: list[bytes]) -> bytes:
    """A Mach-O universal binary: a big-endian index, then each part on a 16 KiB boundary."""
    alignment = 14
    index, body = struct.pack(">II", 0xCAFEBABE, len(parts)), b""
    for part in parts:
        processor = struct.unpack_from("<II", part, 4)
        index += struct.pack(">5I", *processor, 2**alignment + len(body), len(part), alignment)
        body += part + bytes(-len(part) % 2**alignment)
    return index.ljust(2**alignment, b"\0") + body
