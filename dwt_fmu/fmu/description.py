"""modelDescription.xml, for FMI 2.0 and 1.0."""

from collections.abc import Sequence
from math import isfinite, pi
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..variables import Variable, references_of
from ..version import __version__
from .unit import Unit

FMI1_IDENTIFIER = "dwt_fmu"  # compiled into the names of the FMI 1.0 functions

UNITS: dict[str, dict[str, str]] = {
    "1": {},
    "J": {"kg": "1", "m": "2", "s": "-2"},
    "Pa": {"kg": "1", "m": "-1", "s": "-2"},
    "W": {"kg": "1", "m": "2", "s": "-3"},
    "deg": {"rad": "1", "factor": repr(pi / 180)},
    "degC": {"K": "1", "offset": "273.15"},
    "m/s": {"m": "1", "s": "-1"},
    "m2": {"m": "2"},
}
_A_DAY = {"startTime": "0", "stopTime": "86400"}


def fmi2_description(unit: Unit, guid: str, identifier: str, *, native: bool) -> bytes:
    root = _root(unit, "2.0", guid)
    common = {
        "modelIdentifier": identifier,
        "needsExecutionTool": _flag(not native),
        "canNotUseMemoryManagementFunctions": "true",
        "canGetAndSetFMUstate": "true",
        "canSerializeFMUstate": "true",
    }
    if native and unit.banks:  # a recorded series would need time events
        root.set("numberOfEventIndicators", "0")
        SubElement(root, "ModelExchange", common, completedIntegratorStepNotNeeded="true")
    SubElement(root, "CoSimulation", common, canHandleVariableCommunicationStepSize="true")
    for interface in root if native else ():
        SubElement(SubElement(interface, "SourceFiles"), "File", name="all.c")

    units = SubElement(root, "UnitDefinitions")
    for name, base in UNITS.items():
        SubElement(SubElement(units, "Unit", name=name), "BaseUnit", base)
    SubElement(
        SubElement(root, "LogCategories"),
        "Category",
        name="logStatusError",
        description="Why a call was refused",
    )
    SubElement(root, "DefaultExperiment", _A_DAY, stepSize="3600")

    variables, references = unit.variables, references_of(unit.variables)
    totals = {v.total_of: v.name for v in variables if v.total_of}
    listed = SubElement(root, "ModelVariables")
    for variable in variables:
        node = _variable(listed, variable, references[variable.name])
        node.set("causality", variable.causality)
        node.set("variability", "tunable" if variable.causality == "parameter" else "continuous")
        if variable.total_of:
            node.set("initial", "exact")
        if variable.name in totals:
            node[0].set("derivative", str(references[totals[variable.name]]))

    structure = SubElement(root, "ModelStructure")
    outputs = [variable for variable in variables if variable.causality == "output"]
    for section, unknowns, kinds in (
        ("Outputs", outputs, ("input",)),
        ("Derivatives", [v for v in outputs if v.name in totals], ("input",)),
        ("InitialUnknowns", [v for v in outputs if not v.total_of], ("input", "parameter")),
    ):
        if not unknowns:
            continue
        parent = SubElement(structure, section)
        knowns = [variable for variable in variables if variable.causality in kinds]
        for unknown in unknowns:
            indices = " ".join(str(references[v.name]) for v in _sources(unknown, knowns))
            SubElement(parent, "Unknown", index=str(references[unknown.name]), dependencies=indices)
    return xml_bytes(root)


def fmi1_description(unit: Unit, guid: str) -> bytes:
    root = _root(unit, "1.0", guid)
    root.set("modelIdentifier", FMI1_IDENTIFIER)
    root.set("numberOfContinuousStates", "0")
    root.set("numberOfEventIndicators", "0")
    SubElement(root, "DefaultExperiment", _A_DAY)
    variables = unit.variables
    inputs = [variable for variable in variables if variable.causality == "input"]
    listed = SubElement(root, "ModelVariables")
    for reference, variable in enumerate(variables, 1):
        node = _variable(listed, variable, reference)
        parameter = variable.causality == "parameter"
        node.set("causality", "internal" if parameter else variable.causality)
        node.set("variability", "parameter" if parameter else "continuous")
        if variable.causality == "output":
            direct = SubElement(node, "DirectDependency")
            for source in _sources(variable, inputs):
                SubElement(direct, "Name").text = source.name
    SubElement(
        SubElement(SubElement(root, "Implementation"), "CoSimulation_StandAlone"),
        "Capabilities",
        canHandleVariableCommunicationStepSize="true",
        canNotUseMemoryManagementFunctions="true",
    )
    return xml_bytes(root)


def xml_bytes(root: Element) -> bytes:
    indent(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, "unicode").encode() + b"\n"


def _root(unit: Unit, version: str, guid: str) -> Element:
    return Element(
        "fmiModelDescription",
        fmiVersion=version,
        modelName=unit.name,
        guid=guid,
        description=unit.description,
        generationTool=f"dwt-fmu {__version__}",
        variableNamingConvention="flat",
    )


def _variable(parent: Element, variable: Variable, reference: int) -> Element:
    node = SubElement(
        parent,
        "ScalarVariable",
        name=variable.name,
        valueReference=str(reference),
        description=variable.description,
    )
    real = SubElement(node, "Real", unit=variable.unit)
    for side, bound in zip(("min", "max"), variable.bounds, strict=True):
        if isfinite(bound):
            real.set(side, repr(bound))
    if variable.causality != "output" or variable.total_of:
        real.set("start", repr(variable.start))
    return node


def _sources(output: Variable, knowns: Sequence[Variable]) -> list[Variable]:
    """The knowns that an output follows at once. A total follows them only over a step."""
    if output.total_of:
        return []
    sources = [v for v in knowns if output.bank is None or v.bank in (None, output.bank)]
    if output.key == "wind_speed":
        return [v for v in sources if v.key in ("wind_speed", "wind_direction", "speed_factor")]
    return sources


def _flag(value: bool) -> str:
    return "true" if value else "false"
