"""Reading back an FMU that we built."""

import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..plant import Plant, from_json

_LARGEST_UNPACKED = 2_000_000_000


@dataclass(frozen=True)
class StoredFmu:
    path: Path
    plant: Plant
    model_text: str


def read_fmu(path: Path) -> StoredFmu:
    try:
        with zipfile.ZipFile(path) as archive:
            if "resources/plant.json" not in archive.namelist():
                raise InputError(f"{path}: is not an FMU that dwt-fmu built")
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST_UNPACKED:
                raise InputError(f"{path}: unpacks to more than 2 GB")
            if damaged := archive.testzip():
                raise InputError(f"{path}: is damaged at {damaged}")
            plant = from_json(archive.read("resources/plant.json").decode())
            return StoredFmu(path, plant, archive.read("resources/model.toml").decode())
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
    except (zipfile.BadZipFile, zlib.error, ValueError, LookupError, TypeError) as error:
        raise InputError(f"{path}: cannot be read as an FMU: {error}") from error
