"""What resolving a model needs besides its keys: where it lies, and somewhere to put findings."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar, cast

from ..errors import InputError

_T = TypeVar("_T")


@dataclass(frozen=True)
class Context:
    path: Path
    place: str = ""
    warnings: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    def at(self, place: str) -> "Context":
        return replace(self, place=place)

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self.path}: {self._name(key)}: {cause}")

    def warn(self, key: str, cause: str) -> None:
        if (warning := f"{self._name(key)}: {cause}") not in self.warnings:
            self.warnings.append(warning)

    def locate(self, name: str) -> Path:
        """Paths are relative to the model file, and may have been written on Windows."""
        return self.path.parent / name.replace("\\", "/")

    def read(self, key: str, name: str, reader: Callable[[Path], _T]) -> _T:
        path = self.locate(name)
        try:
            found = path.stat()
            content = _read(reader, path, path.absolute(), found.st_mtime_ns, found.st_size)
        except OSError as error:
            raise self.error(key, f"cannot read {path}: {error.strerror}") from error
        except InputError as error:
            raise self.error(key, str(error)) from error
        self.files.append(path)
        return cast(_T, content)

    def _name(self, key: str) -> str:
        return ".".join(filter(None, (self.place, key)))


@lru_cache(maxsize=256)
def _read(reader: Callable[[Path], Any], path: Path, *version: object) -> Any:
    """A sweep resolves the model thousands of times; each version of a file is read once."""
    return reader(path)
