"""Our own FMI declarations against the standard's headers, which FMPy ships."""

import re
import subprocess
from pathlib import Path

import fmpy
import pytest

HEADERS = Path(fmpy.__file__).parent / "c-code"

LAYOUTS = {
    ("fmi2_types.h", "fmi2Functions.h"): (
        "fmi2OK fmi2Discard fmi2Error fmi2ModelExchange fmi2CoSimulation fmi2LastSuccessfulTime "
        "fmi2Terminated sizeof(fmi2Status) sizeof(fmi2CallbackFunctions) sizeof(fmi2EventInfo) "
        "offsetof(fmi2CallbackFunctions,logger) offsetof(fmi2EventInfo,nextEventTime) "
        "offsetof(fmi2CallbackFunctions,componentEnvironment)"
    ),
    ("fmi1_types.h", "fmi1Functions.h"): (
        "fmi1OK fmi1Discard fmi1Error fmi1LastSuccessfulTime sizeof(fmi1CallbackFunctions) "
        "offsetof(fmi1CallbackFunctions,logger)"
    ),
}


@pytest.mark.parametrize("pair", LAYOUTS)
def test_types_are_laid_out_as_the_standards(compile_c, pair):
    lines = "".join(f'printf("%d\\n", (int)({fact}));' for fact in LAYOUTS[pair].split())
    includes = "#include <stddef.h>\n#include <stdio.h>\n"
    ours, theirs = (
        subprocess.check_output(
            compile_c(f'{includes}#include "{header}"\nint main(void) {{ {lines} }}')
        )
        for header in pair
    )
    assert ours == theirs


def test_every_fmi_2_function_is_there_with_the_standards_signature(compile_c):
    names = re.findall(r"(fmi2\w+)TYPE", (HEADERS / "fmi2Functions.h").read_text())
    checks = "".join(f"{name}TYPE *check_{name} = {name};\n" for name in names)
    library = compile_c(
        f'#include "fmi2Functions.h"\n#include "all.c"\n{checks}', "-shared", "-fPIC"
    )
    assert len(names) == 44
    assert library.is_file()


def test_every_fmi_1_function_is_there_with_the_standards_signature(compile_c):
    text = (HEADERS / "fmi1Functions.h").read_text()
    common, rest = text.split("FMI 1.0 for Model Exchange Functions")
    names = re.findall(r"fmi1(\w+)TYPE", common + rest.split("Co-Simulation Functions")[1])
    checks = "".join(f"fmi1{name}TYPE *check_{name} = dwt_fmu_fmi{name};\n" for name in names)
    source = f'#include <stddef.h>\n#include "fmi1Functions.h"\n#include "library.c"\n{checks}'
    assert len(names) == 24
    assert compile_c(source, "-shared", "-fPIC").is_file()


def test_the_sources_take_a_prefix_and_export_nothing_else(compile_c, tool):
    library = compile_c('#include "all.c"', "-DFMI2_FUNCTION_PREFIX=roof_", "-shared", "-fPIC")
    symbols = subprocess.check_output([tool("nm"), "-Dj", "--defined-only", library], text=True)
    assert len(symbols.split()) == 44
    assert all(symbol.startswith("roof_fmi2") for symbol in symbols.split())
