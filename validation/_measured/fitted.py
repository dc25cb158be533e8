"""What a fit buys on a specimen that it did not see. Each is drawn beside the properties that it started from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import fire1d as f1

from .._suite.folder import Folder
from .._suite.records import Experiment, Specimen
from .furnaces import WOOL, WOOL_ASSUMED, wool_test
from .heaters import GASIFICATION
from .polymers import PMMA_ASSUMED, disc_test

_TOLERANCE = 0.5
"""K, of the fits."""


def cases() -> Iterator[Experiment]:
    assumed = (
        "NIST's one-step set, with k, c and the heat of reaction fitted to one mass and one temperature at 50 kW/m². "
        + PMMA_ASSUMED
    )
    yield Experiment(
        "measured/fitted/pmma", "PMMA fitted at 50 kW/m², and predicted at 25", GASIFICATION, assumed, "", _pmma
    )
    assumed = f"stone_wool, with a factor on k and one on c fitted to specimen T1, predicts T4. {WOOL_ASSUMED}"
    yield Experiment("measured/fitted/stone-wool", "One stone wool predicts another", WOOL, assumed, "", _wool)
    assumed = "NIST's one-step set, with its A, E and order fitted to the three files of LCPP."
    source = "The thermograms of LCPP and NIST, in MaCFP/matl-db"
    yield Experiment(
        "measured/fitted/tga", "Kinetics from one laboratory predict another's run", source, assumed, "", _tga
    )


def _predicted(seen: Sequence[f1.FireTest], unseen: f1.FireTest, paths: list[str]) -> Iterator[Specimen]:
    fitted = unseen.model.replace(f1.fit(list(seen), paths, tolerance=_TOLERANCE, progress=False).changes)
    yield Specimen(f1.FireTest(fitted, unseen.measured, name=unseen.name), {"unfitted": unseen.model})


def _pmma(folder: Folder) -> Iterator[Specimen]:
    start = f1.load_material(folder.file("MaCFP_PMMA_NIST.json"))
    *seen, unseen = (disc_test(run, start, folder) for run in ("q50_Mass_R3", "q50_Temp_R3", "q25_Temp_R1"))
    paths = ["components.component1.conductivity", "components.component1.specific_heat", "reactions[0].heat"]
    return _predicted(seen, unseen, [f"disc.material.{path}" for path in paths])


def _wool(folder: Folder) -> Iterator[Specimen]:
    seen, unseen = (wool_test(name, folder, "stone_wool") for name in ("T1", "T4"))
    return _predicted([seen], unseen, [f"wool.material.{law}.scale" for law in ("conductivity", "specific_heat")])


def _tga(folder: Folder) -> Iterator[Specimen]:
    start = f1.load_material(folder.file("MaCFP_PMMA_NIST.json"))
    runs = ("LCPP_TGA_N2_2-5K", "LCPP_TGA_N2_10K", "LCPP_TGA_N2_20K", "NIST_TGA_N2_10K")
    *seen, unseen = (f1.read_tga(folder.file(f"{run}_1.csv"), start) for run in runs)
    keys = ("pre_exponential", "activation_energy", "order")
    return _predicted(seen, unseen, [f"sample.material.reactions[0].{key}" for key in keys])
