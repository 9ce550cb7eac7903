"""Remembering a result until a file that it was read from changes."""

from collections.abc import Callable
from functools import lru_cache, wraps
from pathlib import Path
from typing import ParamSpec, Protocol, TypeVar


class FromFiles(Protocol):
    @property
    def files(self) -> tuple[Path, ...]: ...


Arguments = ParamSpec("Arguments")
Result = TypeVar("Result", bound=FromFiles)
Stamp = tuple[int, ...]


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def until_files_change(
    size: int,
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Keep the last `size` results. Arguments are told apart by `repr`, so TOML tables will do."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @lru_cache(maxsize=size)
        def slot(key: str) -> list[tuple[Result, list[Stamp]]]:
            return []

        @wraps(function)
        def cached(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            kept = slot(repr((args, kwargs)))
            for result, stamps in kept:
                if stamps == [_stamp(path) for path in result.files]:
                    return result
            result = function(*args, **kwargs)
            kept[:] = [(result, [_stamp(path) for path in result.files])]
            return result

        return cached

    return decorate
