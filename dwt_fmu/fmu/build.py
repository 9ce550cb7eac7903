"""Writing an FMU."""

import os
import uuid
from collections.abc import Iterable
from pathlib import Path

from ..engines.choice import engine_for
from ..errors import InputError
from ..model.load import Model, ModelSource, as_model
from ..model.quantities import identifier
from ..output import check_writable, replacing
from ..plant import to_json
from ..runtime.binaries import Announce, fmu_binaries
from ..runtime.compiler import source_files
from ..version import __version__
from . import resource
from .archive import zipped
from .description import FMI1_IDENTIFIER, fmi1_description, fmi2_description
from .page import documentation
from .python_engine import python_entries


def build_fmu(
    model: ModelSource,
    path: str | os.PathLike[str],
    *,
    engine: str | None = None,
    fmi: int = 2,
    platforms: str | Iterable[str] | None = None,
    announce: Announce | None = None,
) -> Path:
    """Write the model as an FMU. The same model and options always give the same bytes.

    `engine` is "native" or "python"; by default native, unless the gust method needs Python.
    `platforms` is "all", or some of "linux64", "win64", "darwin64"; by default this machine's.
    `announce` is told before a platform's binary is compiled.
    """
    model, path = as_model(model), Path(path)
    check_writable(path, (model.path, *model.files))
    if path.suffix.lower() != ".fmu":
        raise InputError(f"{path}: an FMU's name must end in .fmu")
    content = fmu_bytes(model, engine=engine, fmi=fmi, platforms=platforms, announce=announce)
    with replacing(path) as scratch:
        scratch.write_bytes(content)
    return path


def fmu_bytes(
    model: Model,
    *,
    engine: str | None = None,
    fmi: int = 2,
    platforms: str | Iterable[str] | None = None,
    announce: Announce | None = None,
) -> bytes:
    plant = model.plant
    native = engine_for(plant, engine) == "native"
    if fmi not in (1, 2):
        raise InputError(f"FMI version {fmi!r} is not offered; choose 2 or 1")
    if not native and (fmi == 1 or platforms is not None):
        raise InputError(
            f"{model.path}: FMI 1.0 and a choice of platforms need the native engine, "
            "and so gusts.method 'exact'"
        )
    as_json = to_json(plant)
    guid = f"{{{uuid.uuid5(uuid.NAMESPACE_OID, f'{__version__} {fmi} {native} {as_json}')}}}"
    name = identifier(plant.name) if fmi == 2 else FMI1_IDENTIFIER
    page = "documentation/index.html" if fmi == 2 else "documentation/_main.html"
    entries = {
        "modelDescription.xml": (
            fmi2_description(plant, guid, name, native=native)
            if fmi == 2
            else fmi1_description(plant, guid)
        ),
        page: documentation(plant, model.text, native=native),
        "resources/model.toml": model.text.encode(),
        "resources/plant.json": as_json.encode(),
    }
    if native:
        entries["resources/plant.bin"] = resource.encode(plant, guid)
        entries |= {f"sources/{source.name}": source.read_bytes() for source in source_files()}
        entries |= fmu_binaries(platforms, name, announce)
    else:
        entries |= python_entries(name)
    return zipped(entries)
