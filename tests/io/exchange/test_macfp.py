"""The forms of MaCFP's later property sets. The sets here are made up, but for those of the shared folder."""

import json

import numpy as np
import pytest

import fire1d as f1
from fire1d.io.exchange.macfp import macfp_material
from support import SHARED, needs_shared

quiet = pytest.mark.filterwarnings("ignore::fire1d.InputWarning")


def wood():
    segments = [
        {"Temperatures": [300, 400], "C0": 200, "C1": 4},
        {"Temperatures": [400, 450], "C0": 1400, "C1": 1},
    ]
    return {
        "Composition": {
            "Component Names": ["wood", "tar", "char", "water", "light", "heavy", "steam"],
            "Component Phases": ["SOLID", "SOLID", "SOLID", "LIQUID", "GAS", "GAS", "GAS"],
            "Initial Mass Fraction": [1, 0, 0, 0, 0, 0, 0],
        },
        "Kinetics": {
            "Reactants": [[1], [2], [4]],
            "Products": [[2, 5], [3, 6], [7]],
            "Pre-exponential": [1e8, 1e11, 1e5],
            "Activation Energy": [1e5, 1.6e5, 5e4],
            "Solid Yield": [0.8, 0.3, 0],
        },
        "Thermodynamics": {
            "Heat Capacity": {
                "Components": {
                    "wood": {"Form": "Piecewise linear, 2 segments (a, b)", "Segments": segments},
                    "tar": {"Form": "Linear", "Temperatures": [400, 450], "C0": 1000, "C1": 2},
                    "char": {"Form": "Constant", "Value": 1100},
                    "water": {"Form": "Polynomial"},
                    "light": {"Form": "Constant", "Value": 1200},
                    "heavy": {"Form": "Constant", "Value": 1600},
                    "steam": {"Form": "Polynomial"},
                }
            },
            "Heat of Pyrolysis": {"Form": "Reaction Specific", "Value": [1e4, 2e5, None]},
            "Density": {"Form": "Single Value", "Value": 400},
        },
        "Transport": {
            "Conductivity": {"Form": "Single Value", "Value": 0.1, "Mixing Rule": {"Rule": "WEIGHTED"}},
            "Emissivity": {"Form": "Table", "Heat Flux": [2e4, 6e4], "Values": [0.9, 0.7]},
            "Absorption Coefficient": {"Form": "Single Value", "Value": 0},
        },
    }


def read(folder, document, **options):
    (folder / "set.json").write_text(json.dumps(document))
    return macfp_material(folder / "set.json", **options)


@quiet
def test_segments_go_on_beyond_the_temperatures_at_which_they_were_measured(folder):
    parts, kelvin = read(folder, wood()).components, np.array([280, 350, 425, 700])
    assert parts["wood"].specific_heat(kelvin - 273.15) == pytest.approx([1320, 1600, 1825, 2100])
    assert parts["tar"].specific_heat(kelvin - 273.15) == pytest.approx(1000 + 2 * kelvin)
    assert parts["char"].specific_heat == 1100


def test_what_is_never_there_is_left_out_and_each_simplification_is_named(folder):
    with pytest.warns(f1.InputWarning) as caught:
        material = read(folder, wood())
    assert list(material.components) == ["wood", "tar", "char"]
    assert [reaction.heat for reaction in material.reactions] == [1e4, 2e5]
    assert material.gas_specific_heat == 1400
    assert (material.components["wood"].emissivity, material.components["wood"].absorption) == (0.75, None)
    for words in ("reactions of water", "Mixing Rule of Conductivity", "taken at 50 kW/m²", "they have their mean"):
        assert words in str(caught[0].message)


@quiet
@pytest.mark.parametrize(("flux", "emissivity"), [(1e4, 0.9), (3e4, 0.85), (9e4, 0.7)])
def test_an_emissivity_is_read_at_the_heaters_flux(folder, flux, emissivity):
    assert read(folder, wood(), heat_flux=flux).components["char"].emissivity == pytest.approx(emissivity)


@quiet
@pytest.mark.parametrize(("form", "absorption"), [("Single Value", 2 * 400), ("Single Value (1/m)", 2)])
def test_the_stated_units_hold(folder, form, absorption):
    document = wood()
    document["Units"] = {"Absorption Coefficient": "m^2/kg", "Activation Energy": "kJ/mol", "Temperature": "C"}
    document["Kinetics"]["Activation Energy"] = [100, 160, 50]
    document["Transport"]["Conductivity"] = {"Form": "Table", "Temperatures": [20, 300], "Values": [0.2, 0.1]}
    document["Transport"]["Absorption Coefficient"] = {"Form": form, "Value": 2}
    material = read(folder, document)
    tar = material.components["tar"]
    assert (tar.conductivity(160), tar.specific_heat(100), tar.absorption) == pytest.approx((0.15, 1200, absorption))
    assert material.reactions[1].activation_energy == 1.6e5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[1, 0, 0, 0, 0, 0, 0]", "[0.9, 0, 0, 0.1, 0, 0, 0]", "Heat of Pyrolysis: got None"),
        ('"C1": 4', '"C2": 4', 'Heat Capacity: has no "C1"'),
        ('"Segments": [', '"Segments": 3, "Others": [', "Heat Capacity.Segments: got 3"),
        ("[0.9, 0.7]", "[0.9]", "Emissivity.Values: has 1 values where 2 are needed"),
        ('{"Composition"', '{"Units": {"Temperature": "kg"}, "Composition"', "Units.Temperature: got"),
    ],
)
def test_a_faulty_set_is_refused_with_its_cause(folder, old, new, message):
    with pytest.raises(f1.InputError, match=message):
        read(folder, json.loads(json.dumps(wood()).replace(old, new)))


@needs_shared
@quiet
def test_the_fitted_pine_set_loses_its_mass_as_its_authors_predicted():
    """Within 3 % of the first mass. With its lines held at their ends, or with no cooling by its gas, it is 5 % off."""
    shelf = SHARED / "measured" / "wood"
    time, grams, *_ = np.loadtxt(shelf / "UMD_FSRI-OPT_Wood_GASIFICATION_q60_18mm.csv", delimiter=",", skiprows=1).T
    pine = f1.Layer("pine", macfp_material(shelf / "Wood_UMD_FSRI-OPT.json", heat_flux=6e4), 0.018)
    result = f1.solve(f1.Model([pine], f1.Radiative(20, 0, 0.9, incident_flux=6e4)), 1500, times=time, tolerance=1)
    assert np.sqrt(np.mean((10 * result.mass() - grams) ** 2)) < 0.03 * grams[0]
