"""Building the library: the kernel's machine code, and a shell of C that holds no physics."""

from __future__ import annotations

import logging
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from fire1d import __version__
from fire1d.embedding.layout import c_header
from fire1d.errors import Fire1dError, InputError
from fire1d.io.output import atomic
from fire1d.io.text import as_path
from fire1d.kernel.records.system import in_order
from fire1d.model.boundaries import Adiabatic
from fire1d.model.layers import Lumped
from fire1d.model.stack import Model
from fire1d.solver.problem import Problem
from fire1d.solver.request import make_request

_LOG = logging.getLogger("fire1d")
_HERE = Path(__file__).parent

_COPIED = {
    "include": [_HERE / "c" / "fire1d.h", _HERE / "fortran" / "fire1d.f90"],
    "lib/cmake/fire1d": sorted((_HERE / "packaging").glob("*.cmake")),
    "lib/pkgconfig": [_HERE / "packaging" / "fire1d.pc"],
    "examples": sorted((_HERE.parent / "examples" / "hosts").iterdir()),
}
_FLAGS = ("-std=c11", "-O2", "-fPIC", "-fvisibility=hidden")
_INSTALL = (
    "on Debian or Ubuntu, `apt install build-essential`; on Fedora, `dnf install gcc`; on macOS, "
    "`xcode-select --install`; on Windows, use WSL"
)


def _tool(variable: str, what: str, *usual: str) -> list[str]:
    """The command in an environment variable, or else the first of the usual ones that is there."""
    given = shlex.split(os.environ.get(variable, ""))
    for command in [given] if given else [[name] for name in usual]:
        if shutil.which(command[0]):
            return command
    tried = f"{variable} names {given[0]}" if given else f"tried {', '.join(usual)}"
    raise Fire1dError(f"no {what} was found ({tried}). Install one: {_INSTALL}. Or name yours in {variable}")


def _run(command: list[str], folder: Path) -> None:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        raise Fire1dError(f"`{shlex.join(command)}` failed; check CC, CFLAGS and AR. It said:\n{done.stderr[-2000:]}")


def _kernel(native: bool) -> bytes:
    import numba

    from fire1d.kernel.solve import run_member, run_members

    if numba.config.DISABLE_JIT or numba.config.BOUNDSCHECK:
        raise Fire1dError("the library holds the compiled kernel; unset NUMBA_DISABLE_JIT and NUMBA_BOUNDSCHECK")
    # Any model's arrays have the types that the kernel is compiled for.
    problem = Problem(make_request(Model([Lumped("any", "carbon_steel", 100)], Adiabatic()), 1))
    arrays = in_order(problem.arrays | problem.room.arrays())
    try:
        from fire1d.kernel.binding.machine_code import object_code

        return object_code(run_members, run_member, (arrays,), native)
    except Exception as error:  # What has changed in Numba's private parts can raise anything.
        remedy = "upgrade fire1d, or build it once in an environment with the Numba that docs/c-and-fortran.md names"
        raise Fire1dError(
            f"Numba {numba.__version__} cannot give the machine code ({error!r:.200}); {remedy}"
        ) from error


def build_library(folder: str | os.PathLike[str], *, native: bool = False) -> Path:
    """Write the libraries, the header, the Fortran module, files for CMake and pkg-config, and example hosts."""
    root = as_path(folder)
    compiler = [*_tool("CC", "C compiler", "cc", "gcc", "clang"), *_FLAGS, *shlex.split(os.environ.get("CFLAGS", ""))]
    archiver = _tool("AR", "archiver", "ar", "llvm-ar")
    try:
        for place in _COPIED:
            (root / place).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(str(root), f"cannot be made a folder ({error.strerror}); give another") from None
    shared, naming = "libfire1d.so", ["-Wl,-soname,libfire1d.so", "-Wl,-z,noexecstack"]
    if sys.platform == "darwin":
        shared, naming = "libfire1d.dylib", ["-Wl,-install_name,@rpath/libfire1d.dylib"]
    with tempfile.TemporaryDirectory() as name:
        work, sources = Path(name), sorted((_HERE / "c").glob("*.c"))
        _LOG.info("building the library, which takes some seconds")
        (work / "solver.o").write_bytes(_kernel(native))
        (work / "layout.h").write_text(c_header(), encoding="utf-8")
        objects = ["solver.o", *(f"{source.stem}.o" for source in sources)]
        _run([*compiler, "-I.", "-c", *map(str, sources)], work)
        _run([*archiver, "rcs", "libfire1d.a", *objects], work)
        _run([*compiler, "-shared", "-o", shared, *naming, *objects, "-lm"], work)
        files = {root / "lib" / each: (work / each).read_bytes() for each in ("libfire1d.a", shared)}
    for place, copied in _COPIED.items():
        for file in copied:
            content, target = file.read_bytes().replace(b"@VERSION@", __version__.encode()), root / place / file.name
            if not (place == "examples" and target.exists()):  # A user may have made an example their own.
                files[target] = content
    for target, content in files.items():
        with atomic(target) as temporary:
            temporary.write_bytes(content)
    return root
