import subprocess
import sys
from pathlib import Path

import fmpy
import pytest

from dwt_fmu.runtime.compiler import SOURCES


@pytest.fixture(scope="session")
def compile_c(tool, tmp_path_factory):
    """Compiles with GCC, warnings as errors, against our sources and FMPy's FMI headers."""
    if sys.platform != "linux":
        pytest.skip("these tests use Linux's compiler, loader and sanitizers")

    def compile_(source, *flags):
        product = tmp_path_factory.mktemp("c") / "product"
        if isinstance(source, str):
            product.with_suffix(".c").write_text(source)
            source = product.with_suffix(".c")
        includes = [f"-I{SOURCES}", f"-I{Path(fmpy.__file__).parent / 'c-code'}"]
        command = [tool("gcc"), "-Wall", "-Wextra", "-Werror", *includes, source, "-o", product]
        done = subprocess.run([*command, *flags, "-lm"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return product

    return compile_


@pytest.fixture(scope="session")
def sanitizers():
    return [
        "-g",
        "-O1",
        "-fsanitize=address,undefined,float-cast-overflow",
        "-fno-sanitize-recover",
    ]
