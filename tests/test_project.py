"""The shape of the package: its public names, and who imports whom."""

import ast
import dataclasses
import graphlib
import importlib
import inspect
import pkgutil
import re

import attrs
import click
import pytest

import fire1d
import fire1d_validation
from fire1d.cli import main
from fire1d_validation.cli import main as validate
from support import ROOT

ORDER = [
    ("__version__", "display", "errors", "frames", "headings", "limits", "moved", "progress", "units", "laws"),
    ("materials", "fires"),
    ("model",),
    ("schemes",),
    ("kernel",),
    ("solver",),
    ("stepping", "studies"),
    ("io",),
    ("embedding",),
    ("workflows",),
    ("cli", "examples", "__main__", "__init__"),
]
RANK = {part: rank for rank, parts in enumerate(ORDER) for part in parts}
RETURNED = {
    "fire1d.solver.result": ["Peak", "Energy", "Work"],
    "fire1d.solver.fields": ["Profile", "Fields"],
    "fire1d.studies.tga": ["Thermogram"],
    "fire1d.studies.sensitivities": ["Sensitivities"],
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_each_part_imports_only_from_those_above_it():
    wrong = []
    for path in (ROOT / "fire1d").rglob("*.py"):
        own = path.relative_to(ROOT / "fire1d").parts[0].removesuffix(".py")
        for name in imports(path):
            package, _, rest = name.partition(".")
            rank = RANK.get(rest.partition(".")[0], len(ORDER) - 1)
            if package == "fire1d_validation" or (package == "fire1d" and rank > RANK[own]):
                wrong.append(f"{path.name} imports {name}")
    assert wrong == []


def import_graph(folder, package):
    """The modules that each one imports, also within a function or only for its types."""
    files = {
        ".".join([package, *path.relative_to(folder).with_suffix("").parts]).removesuffix(".__init__"): path
        for path in folder.rglob("*.py")
    }
    return {
        module: {name if name in files else name.rpartition(".")[0] for name in imports(path)} & files.keys()
        for module, path in files.items()
    }


@pytest.mark.parametrize(("folder", "package"), [("fire1d", "fire1d"), ("validation", "fire1d_validation")])
def test_no_imports_run_in_a_circle(folder, package):
    graph = import_graph(ROOT / folder, package)
    assert set(graphlib.TopologicalSorter(graph).static_order()) == graph.keys()


def test_a_circle_through_an_import_for_types_is_found(tmp_path):
    (tmp_path / "one.py").write_text("from pair import other")
    (tmp_path / "other.py").write_text("if TYPE_CHECKING:\n    from pair.one import Thing")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(import_graph(tmp_path, "pair")).prepare()


def signature(function):
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for name, parameter in inspect.signature(function).parameters.items()
        if name != "self" and not name.startswith("_")
    ]
    return re.sub(r"<(function \w+) at \w+>", r"<\1>", str(inspect.Signature(parameters)))


def describe(name, thing):
    if not inspect.isclass(thing):
        yield name + (signature(thing) if inspect.isfunction(thing) else "")
        return
    # Only what users make themselves has arguments to keep.
    made = attrs.has(thing) or name.endswith(("Stepper", "StepperGroup", "FireTest", "Residuals", "Comparison"))
    yield name + (signature(thing.__init__) if made and inspect.isfunction(thing.__init__) else "")
    own = {key for base in thing.__mro__ if base.__module__.startswith("fire1d") for key in vars(base)}
    if dataclasses.is_dataclass(thing):
        own |= {field.name for field in dataclasses.fields(thing)}
    for key in sorted(key for key in own if not key.startswith("_")):
        member = getattr(thing, key, None)
        yield f"{name}.{key}" + (signature(member) if inspect.isroutine(member) else "")


def public_api():
    for module in (fire1d, fire1d.materials, fire1d.fires, fire1d_validation):
        for name in sorted(module.__all__):
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    for module, names in RETURNED.items():
        for name in names:
            yield from describe(name, getattr(importlib.import_module(module), name))
    for found in pkgutil.iter_modules(fire1d_validation.__path__):
        if not found.name.startswith("_") and found.name != "cli":
            module = importlib.import_module(f"fire1d_validation.{found.name}")
            for name, thing in sorted(vars(module).items()):
                if not name.startswith("_") and getattr(thing, "__module__", None) == module.__name__:
                    yield from describe(f"{module.__name__}.{name}", thing)
    for name, command in sorted(
        {f"fire1d {k}": v for k, v in main.commands.items()}.items() | {("validate", validate)}
    ):
        options = [option for each in command.params if isinstance(each, click.Option) for option in each.opts]
        yield " ".join([name.replace("validate", "fire1d-validate"), *sorted(options)])


def test_the_public_names_and_signatures_are_the_released_ones():
    """A line of public_api.txt may gain an optional argument, and lines may be added. None may go."""
    assert list(public_api()) == (ROOT / "tests" / "public_api.txt").read_text(encoding="utf-8").splitlines()


def test_a_misspelt_public_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="solv"):
        _ = fire1d.solv
