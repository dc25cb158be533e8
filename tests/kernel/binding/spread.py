"""Solve a spread of cases, "small" or "large", and print each one's tolerance and temperatures as JSON."""

import json
import sys
import warnings

import numpy as np

import fire1d as f1
from hosted import members
from own import decay, fick, panel
from random_stacks import stack
from support import board_on_steel

warnings.simplefilter("ignore", f1.Fire1dWarning)
large, found = sys.argv[1] == "large", {}
tolerance, duration = (0.1, 1800) if large else (20, 30)
# Plain Python is too slow for the meshes that a tolerance asks for.
elements, differences = ("fe", "fd") if large else (f1.FiniteElement(2, 2), f1.FiniteDifference(4))


@f1.state_law
def conductivity(temperature, slope=1e-4):
    return 0.1 + slope * temperature


models = {name: model.replace({"front.temperature": "hydrocarbon"}) for name, model in members().items()}
models["state law"] = board_on_steel().replace({"board.material.conductivity": conductivity})
models["translucent"] = f1.Model(
    [f1.Layer("rod", "pmma", 0.005)], f1.Radiative(500, 10, 0.9), geometry={"shape": "cylinder", "inner_radius": 0}
)
models["events"] = panel(f1.When("light", quantity="mass", below=9, set={"front.temperature": 350}))
wet = {"u": f1.State(1, flux=fick, rate=decay, storage=lambda u, temperature: u * temperature, heat=1e5, front=0.5)}
models["states"] = board_on_steel().replace(
    {"board.material.states": wet, "events": [f1.When("dry", quantity="u", at="1 mm", below=0.7)]}
)
models["blowing"] = panel().replace(
    {
        "front": f1.Robin(500, f1.state_law(lambda gas_flux: 50 / (1 + 20 * gas_flux))),
        "panel.material.gas_specific_heat": 1500,
    }
)
log = np.column_stack([np.arange(1801.0), np.random.default_rng(0).normal(800, 5, 1801)])
models["log"] = board_on_steel().replace({"front.temperature": log})
for name, model in models.items():
    result = f1.solve(model, duration, tolerance=tolerance, scheme=differences if name == "dry" else elements)
    found[name] = (
        tolerance,
        [*result.temperature("front"), *result.temperature("rear"), *result.fields().temperature[-1, :1]],
    )
for seed in range(30 * large):
    found[f"stack {seed}"] = 1, stack(seed).solve(tolerance=1).temperature("rear").tolist()

many = f1.solve_many(board_on_steel(), duration, {"board.thickness": [0.01, 0.03]}, tolerance=tolerance)
found["ensemble"] = tolerance, many.temperature("steel").ravel().tolist()
group = f1.StepperGroup(
    list(models.values())[: 5 if large else 1] * 2, duration, tolerance=tolerance, resolution=60, scheme=elements
)
start = group.snapshot()
group.advance(duration / 30, 500)
group.restore(start)
group.advance(duration / 15, 900)
found["stepped"] = tolerance, [*group.temperature("front"), *group.temperature("0.4 mm")]
print(json.dumps(found))
