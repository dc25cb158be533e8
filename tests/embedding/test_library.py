"""The library, held to Python's `Stepper`. It has no fused multiply-add, so a step may now and then fall otherwise."""

import ctypes as c
import dataclasses
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fire1d as f1
from fire1d.embedding import prepared
from hosted import Member, RefusedError, members
from own import panel, plate
from support import board_on_steel

pytestmark = [pytest.mark.toolchain, pytest.mark.filterwarnings("ignore::fire1d.errors.RangeWarning")]
AGREEMENT = 0.02
"""K: a fifth of the tolerance."""
STOPPED = 8


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    return done


@pytest.fixture
def pair(library, tmp_path):
    def make(model, duration=1800, **options):
        f1.prepare(model, duration, tmp_path / "one.f1m", resolution=5, **options)
        return Member(library, tmp_path / "one.f1m"), f1.Stepper(model, duration, resolution=5, **options)

    return make


@pytest.mark.parametrize("scheme", ["fe", "fd"])
@pytest.mark.parametrize("kind", members())
def test_every_input_and_every_reading_is_the_steppers(pair, kind, scheme):
    member, stepper = pair(members()[kind], probes={"inside": "0.5 mm"}, scheme=scheme)
    for step in range(1, 61):
        inputs = {"front": f1.fires.iso834()(30 * step), "front_h": 25 + step / 6, "rear": 20 + step / 6, "rear_h": 4}
        inputs |= {"front_incident_flux": 6e4} if step == 50 else {}
        member.advance(30, **inputs)
        stepper.advance(30, **inputs)
        for at in ("front", "rear", "inside", "cover.mean", "cover.rear", "0.7 mm", "0.0003"):
            assert member.get("temperature", at) == pytest.approx(stepper.temperature(at), abs=AGREEMENT)
    for face in ("front", "rear"):
        assert member.get("absorbed", face) == pytest.approx(stepper.absorbed(face), rel=1e-3)
        assert member.get("absorbed_derivative", face) == pytest.approx(stepper.absorbed_derivative(face), rel=0.02)
    assert list(member.get("energy", kind=c.c_double * 5)) == pytest.approx(dataclasses.astuple(stepper.energy), 1e-4)
    assert member.get("time") == 1800
    fields = stepper.fields()
    there = fields.present[0]
    assert there.all() == (kind != "falling")
    assert member.profile(0)[0] == pytest.approx(fields.depth[there])
    assert member.profile(1)[0] == pytest.approx(fields.position[0, there], abs=1e-6)
    assert member.profile(0)[1] == pytest.approx(fields.temperature[0, there], abs=AGREEMENT)


def test_the_models_own_fire_outlasts_the_duration_and_then_is_refused(pair):
    member, _ = pair(board_on_steel(), 600)
    member.advance(4800)
    expected = f1.solve(board_on_steel(), 4800, tolerance=0.001).temperature("steel")[-1]
    assert member.get("temperature", "steel") == pytest.approx(expected, abs=0.1)
    with pytest.raises(RefusedError, match="known up to 4800 s; prepare it with a longer duration"):
        member.advance(1)
    member.advance(1, front=1000)


def test_events_happen_in_a_prepared_member_and_one_stops_it(pair):
    events = f1.When("hot", above=120, set={"front.flux": 3e4}), f1.When("end", above=420, stop=True)
    member, _ = pair(plate(*events), 300)
    member.advance(90)
    assert member.get("event_time", "hot") == -1
    member.advance(60)
    assert member.get("event_time", "hot") == pytest.approx(100, abs=0.01)
    assert member.get("temperature", "plate") == pytest.approx(270, abs=0.1)
    assert member.get("warnings", kind=c.c_int) == 0
    member.advance(100)
    assert member.get("event_time", "end") == pytest.approx(200, abs=0.01)
    assert member.get("temperature", "plate") == pytest.approx(420, abs=0.1)
    assert member.get("warnings", kind=c.c_int) == STOPPED
    with pytest.raises(RefusedError, match="cold"):
        member.get("event_time", "cold")


def test_an_event_on_the_mass_happens_in_a_prepared_member(pair):
    member, _ = pair(panel(f1.When("light", quantity="mass", below=5)), 300)
    member.advance(300)
    assert member.get("event_time", "light") == pytest.approx(100 * np.log(3), abs=0.1)


def test_a_step_that_fails_says_why_and_changes_nothing(pair):
    member, _ = pair(f1.Model([f1.Lumped("steel", f1.Material(None, 7850, 600), 200)], f1.Flux(0)))
    member.advance(10, front=47100)
    with pytest.raises(RefusedError, match="in steel: the temperature fell below absolute zero"):
        member.advance(1000, front=-1e6)
    assert (member.get("time"), member.get("temperature", "steel")) == pytest.approx((10, 30))
    member.advance(10, front=47100)
    assert member.get("temperature", "steel") == pytest.approx(50)


def test_a_function_that_is_needed_where_it_fails_stops_the_step(pair):
    material = f1.Material(lambda t: 0.1 + 1e-3 * (1300 - t) ** 0.5, 300, 1000)
    member, _ = pair(f1.Model([f1.Layer("board", material, 0.02)], f1.Dirichlet(20)))
    with pytest.raises(RefusedError, match="in board: a function of temperature is needed where it fails"):
        member.advance(60, front=1400)


def test_warnings_belong_to_the_state(pair):
    member, _ = pair(f1.Model([f1.Layer("board", "gypsum_board", 0.0125)], f1.Robin(20, 25)))
    member.advance(0.01, front=900)
    assert member.get("warnings", kind=c.c_int) == 2
    member.advance(1200)
    assert member.get("warnings", kind=c.c_int) == 3
    member.do("revert")
    assert member.get("warnings", kind=c.c_int) == 0


def test_a_file_of_another_release_is_refused_with_the_remedy(library, tmp_path, monkeypatch):
    monkeypatch.setattr(prepared, "release", lambda: "0.0.1+000000000000")
    f1.prepare(board_on_steel(), 600, tmp_path / "old.f1m")
    with pytest.raises(RefusedError, match=r"another release.*fire1d prepare OLD.f1m --output NEW.f1m"):
        Member(library, tmp_path / "old.f1m")


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF files")
def test_it_needs_only_libc_and_libm_and_has_no_global_state_and_no_way_to_print_or_exit(library):
    needed = re.findall(r"NEEDED\s+(\w+)", run("objdump", "-p", library / "lib" / "libfire1d.so").stdout)
    assert set(needed) <= {"libc", "libm"}
    symbols = re.findall(r"^[\da-f ]+ (\w) (\S+)$", run("nm", library / "lib" / "libfire1d.a").stdout, re.MULTILINE)
    assert not [name for kind, name in symbols if kind in "bBdDC"]
    assert all(name.startswith("fire1d_") for kind, name in symbols if kind == "T")
    assert not {"printf", "fprintf", "puts", "fwrite", "exit", "abort"} & {name for _, name in symbols}
    code = run("objdump", "-d", library / "lib" / "libfire1d.a").stdout
    assert not re.search(r"%[yz]mm|vfmadd|roundsd", code), "these are not on every x86-64"


def test_abuse_and_fuzzed_files_crash_nothing_under_the_sanitizers(tmp_path):
    checked = "-g -fsanitize=address,undefined -fno-sanitize-recover=all"
    run(sys.executable, "-m", "fire1d", "c-library", tmp_path / "lib", env={**os.environ, "CFLAGS": checked})
    chosen = members()
    f1.prepare([chosen["dry"], chosen["mixture"]], 600, tmp_path / "two.f1m", resolution=5, tolerance=1)
    source, archive = Path(__file__).with_name("abuse.c"), tmp_path / "lib" / "lib" / "libfire1d.a"
    run("cc", *checked.split(), f"-I{tmp_path}/lib/include", source, archive, "-lm", "-o", tmp_path / "abuse")
    done = run(tmp_path / "abuse", "two.f1m", cwd=tmp_path)
    assert (done.stdout, done.stderr) == ("done\n", "")


def test_a_host_links_the_shared_library_through_pkg_config(library, tmp_path):
    shutil.copytree(library, tmp_path / "moved")
    found = {**os.environ, "PKG_CONFIG_PATH": f"{tmp_path}/moved/lib/pkgconfig", "LD_LIBRARY_PATH": "moved/lib"}
    flags = run("pkg-config", "--cflags", "--libs", "fire1d", env=found).stdout.split()
    (tmp_path / "host.c").write_text(
        '#include <fire1d.h>\nint main(void) { fire1d_member *m; return fire1d_open("no", &m) != FIRE1D_NO_FILE; }'
    )
    run("cc", "-std=c99", "-Wall", "-Wpedantic", "-Werror", "host.c", *flags, "-o", "host", cwd=tmp_path)
    assert run("./host", cwd=tmp_path, env=found).stdout == ""


@pytest.fixture(scope="module")
def hosts(library, tmp_path_factory):
    if not (shutil.which("cmake") and shutil.which("gfortran")):
        pytest.skip("needs CMake and gfortran")
    build, strict = tmp_path_factory.mktemp("hosts"), "-Wall -Wextra -pedantic -Werror"
    fortran = f"{strict} -std=f2018 -fcheck=all -ffpe-trap=invalid,zero,overflow"
    flags = [f"-DCMAKE_PREFIX_PATH={library}", f"-DCMAKE_CXX_FLAGS={strict}", f"-DCMAKE_Fortran_FLAGS={fortran}"]
    run("cmake", "-S", library / "examples", "-B", build, *flags)
    run("cmake", "--build", build)
    f1.prepare(members(), 1800, build / "members.f1m", resolution=5)
    return build


@pytest.mark.parametrize("host", ["compartment", "furnace"])
def test_an_example_host_gives_the_steppers_temperatures(hosts, host):
    done = run(hosts / host, hosts / "members.f1m", "rear", env={**os.environ, "OMP_NUM_THREADS": "3"})
    rows = np.loadtxt(done.stdout.splitlines())
    group = f1.StepperGroup(list(members().values()), 1800, resolution=5)
    for time, gas, *found in rows.tolist():
        group.advance(time - group.time, gas)
        assert found == pytest.approx(group.temperature("rear"), abs=AGREEMENT)
    assert group.time == 1800
    assert host == "furnace" or int(done.stderr.split()[0]) > 0, "it takes steps back"


def test_the_fortran_module_has_every_call_and_constant_of_the_header(library):
    header, module = ((library / "include" / name).read_text() for name in ("fire1d.h", "fire1d.f90"))
    assert set(re.findall(r"FIRE1D_\w+ = \d+", header)) == set(re.findall(r"FIRE1D_\w+ = \d+", module))
    assert all(call in module for call in re.findall(r"(fire1d_\w+)\(", header))


@pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")
def test_the_other_calls_of_the_fortran_module_read_as_the_stepper_does(library, pair, tmp_path):
    _, stepper = pair(members()["dry"].replace({"events": [f1.When("hot", above=600)]}))
    sources = library / "include" / "fire1d.f90", Path(__file__).with_name("calls.f90")
    run("gfortran", "-fcheck=all", *sources, library / "lib" / "libfire1d.a", "-o", "calls", cwd=tmp_path)
    stepper.advance(60, 500)
    stepper.advance(120, 900)
    nodes, front = stepper.fields().depth.size, stepper.temperature("front")
    heats = stepper.absorbed("front"), stepper.absorbed_derivative("front"), stepper.energy.stored
    expected = [
        180,
        stepper.temperature("5 mm"),
        *heats,
        0,
        nodes,
        0.02,
        front,
        stepper.event_times["hot"],
    ]
    assert list(map(float, run("./calls", cwd=tmp_path).stdout.split())) == pytest.approx(expected, rel=1e-3)
