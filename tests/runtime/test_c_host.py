"""The native FMU in hosts with no Python: under the sanitizers, as shipped, and under Wine."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import fmpy
import making
import numpy as np
import pytest

from dwt_fmu import build_fmu, simulate
from dwt_fmu.runtime.compiler import WARNINGS

HOST = Path(__file__).with_name("host.c")
INPUTS = ["wind_speed", "wind_direction", "air_temperature", "air_pressure", "turbulence_intensity"]
WEATHER = making.random_wind(400, intensity=np.tile([-1, 0, 0.05, 1], 100), fed_inlet_cp=0.3)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    base = tmp_path_factory.mktemp("host")
    fmu = build_fmu(making.mixed(), base / "model.fmu")
    return Path(fmpy.extract(str(fmu), str(base / "Bâtiment nº 5 100% #1")))


@pytest.fixture(scope="module", params=["sanitized", "shipped"])
def host(request, folder, compile_c, sanitizers):
    """The sanitized build is of the FMU's own sources, and leaves AVX2 out so both paths run."""
    program = compile_c(HOST, *sanitizers, "-ldl", "-pthread")
    library = folder / "binaries/linux64/model.so"
    if request.param == "sanitized":
        flags = [*WARNINGS, *sanitizers, "-DDWT_NO_AVX2", "-shared", "-fPIC"]
        library = compile_c(folder / "sources/all.c", *flags)

    def run(*job, location=(folder / "resources").as_uri(), guid=None, **options):  # noqa: B008
        guid = guid or fmpy.read_model_description(str(folder)).guid
        arguments = [program, library, location, guid, *job]
        done = subprocess.run(arguments, capture_output=True, text=True, **options)
        assert done.stderr == ""
        return done

    return run


def check_steps(host, folder, **options):
    WEATHER[INPUTS].to_numpy().ravel().tofile(folder / "in")
    done = host("steps", folder / "in", folder / "out", **options)
    assert done.returncode == 0, done.stdout
    power, energy = np.fromfile(folder / "out").reshape(-1, 2).T
    expected = simulate(making.mixed(), WEATHER)["power"].to_numpy()
    assert power == pytest.approx(expected, rel=1e-10, abs=1e-9)
    assert energy == pytest.approx(3600 * expected.cumsum(), rel=1e-10)
    return done


def test_it_steps_from_a_folder_with_spaces_and_accents(host, folder, tmp_path):
    check_steps(host, tmp_path)


def test_every_spelling_of_the_location_is_understood(host, folder, tmp_path):
    path = (folder / "resources").as_uri().removeprefix("file://")
    for location in (f"file:{path}/", f"file://localhost{path}", f"file://{folder}", folder.name):
        check_steps(host, tmp_path, location=location, cwd=folder.parent)


def test_a_decimal_comma_locale_changes_nothing(host, tool, tmp_path):
    define = [tool("localedef"), "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"]
    if subprocess.run(define, capture_output=True).returncode and not os.environ.get("CI"):
        pytest.skip("needs the system's locale sources")
    # glibc leaks a few bytes when it reads LOCPATH.
    german = {"LOCPATH": str(tmp_path), "LC_ALL": "de_DE", "ASAN_OPTIONS": "detect_leaks=0"}
    assert "one half is 0,5" in check_steps(host, tmp_path, env=german).stdout


def test_misuse_is_refused_and_corrupts_nothing(host):
    done = host("misuse")
    assert done.returncode == 0, done.stdout
    for line in ("DoStep cannot be called before", "air_pressure must be", "reference 100000"):
        assert line in done.stdout


def test_instances_on_threads_keep_apart(host):
    assert host("threads").returncode == 0


def test_a_wrong_guid_is_refused_and_logged_as_text(host):
    done = host("misuse", guid="%s%n#r1#" + "%s" * 2000)
    assert done.returncode == 3
    assert "Wrong GUID" in done.stdout
    assert "%s%n##r1##%s" in done.stdout


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (None, "Cannot open resources/plant.bin"),
        (lambda data: b"", "cut short"),
        (lambda data: data[: len(data) // 2], "cut short or damaged"),
        (lambda data: data[:-1], "cut short or damaged"),
        (lambda data: data[:-3] + b"\x01" + data[-2:], "cut short or damaged"),
        (lambda data: data[:8] + b"\x02" + data[9:], "another format version"),
        (lambda data: b"x" * 100, "not a plant file"),
    ],
)
def test_a_missing_or_damaged_resource_is_refused(host, folder, tmp_path, damage, cause):
    if damage:
        (tmp_path / "plant.bin").write_bytes(damage((folder / "resources/plant.bin").read_bytes()))
    done = host("steps", "in", "out", location=tmp_path.as_uri(), cwd=tmp_path)
    assert done.returncode == 3
    assert cause in done.stdout


def test_mutated_resources_never_crash_the_parser(folder, compile_c, sanitizers):
    program = compile_c(HOST.with_name("fuzz_plant.c"), *sanitizers, "-DREPLAY")
    good = np.fromfile(folder / "resources/plant.bin", np.uint8)
    rng, cases = np.random.default_rng(0), []
    for _ in range(3000):
        case = good.copy()
        case[rng.integers(16, len(good), 3)] = rng.choice([0, 1, 0x7F, 0xF0, 0xFF], 3)
        case = case[: rng.choice([len(good), rng.integers(len(good))], p=[0.8, 0.2])]
        cases.append(len(case).to_bytes(4, "little") + case.tobytes())
    done = subprocess.run([program], input=b"".join(cases), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert 100 < int(done.stdout) < 2900  # both the accepting and the refusing paths ran


def test_the_binary_needs_only_the_c_runtime(folder, tool):
    dump = subprocess.check_output([tool("readelf"), "-d", folder / "binaries/linux64/model.so"])
    needed = {line.split(b"[")[1].split(b".")[0] for line in dump.splitlines() if b"NEEDED" in line}
    assert needed == {b"libc", b"libm"}


def test_the_windows_dll_gives_linuxs_numbers_under_wine(tool, tmp_path):
    wine = tool("wine", "wine64")
    fmu = build_fmu(making.mixed(), tmp_path / "model.fmu", platforms="win64")
    unpacked = Path(fmpy.extract(str(fmu), str(tmp_path / "Bâtiment nº 5")))
    headers = Path(fmpy.__file__).parent / "c-code"
    zig = [sys.executable, "-m", "ziglang", "cc", "-target", "x86_64-windows-gnu", "-O3", "-s"]
    subprocess.run([*zig, "-Werror", f"-I{headers}", HOST, "-o", tmp_path / "host.exe"], check=True)
    shutil.copy(unpacked / "binaries/win64/model.dll", tmp_path)
    location = (unpacked / "resources").as_uri().replace("file://", "file:///Z:")
    start = [wine, "host.exe", "model.dll", location, fmpy.read_model_description(str(fmu)).guid]
    settings = {
        "WINEPREFIX": str(tmp_path / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=",  # or Wine offers to download its .NET and browser
        "LC_ALL": "C.UTF-8",
    }

    def host(*job):
        arguments = [*start, *(Path(word).name for word in job)]
        return subprocess.run(
            arguments, cwd=tmp_path, env=os.environ | settings, capture_output=True
        )

    try:
        check_steps(host, tmp_path)
        assert host("misuse").returncode == 0
    finally:
        shutil.rmtree(tmp_path / "wine", ignore_errors=True)  # over a gigabyte
