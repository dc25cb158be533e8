"""Materials from FDS and MaCFP, and to FDS. The files here are made up, in those programs' forms."""

import json
import math
import warnings

import numpy as np
import pytest
from click.testing import CliRunner

import fire1d as f1
from fire1d.cli import main
from support import ROOT, SHARED, needs_shared

DECK = """A title, with an & and a / in it.
&HEAD CHID='x', TITLE='a/b' /
&REAC FORMULA=C5H8O2 /
&MATL ID='Wood 1.0', DENSITY=500., CONDUCTIVITY_RAMP='k/w', SPECIFIC_HEAT=1.5  ! in kJ/kg/K, A=3
      N_REACTIONS=2, A=1.D8, E(1)=1.2E5, N_S(1)=2, HEAT_OF_REACTION=300., -2000.
      MATL_ID(1,1)='CHAR', NU_MATL(1,1)=0.25, SPEC_ID(1,1:2)='FUEL','FUEL', NU_SPEC(1,:)=0.75,0.5
      MATL_ID(1,2)='CHAR', NU_MATL(1,2)=0.5, REFERENCE_TEMPERATURE(2)=300., PYROLYSIS_RANGE(2)=20.
      N_O2(2)=0.7, ABSORPTION_COEFFICIENT=2000., HEAT_OF_COMBUSTION=15000. / and a remark
 MATL ID='CHAR', DENSITY=1 /
  &matl id='CHAR', density=125, conductivity=.1, specific_heat=1., emissivity=.8 /
&MATL ID='WATER', DENSITY=1000, CONDUCTIVITY=0.6, SPECIFIC_HEAT=4.2 /
&MATL ID='BOARD', DENSITY=800, CONDUCTIVITY=0.2, SPECIFIC_HEAT=1 /
&RAMP ID='k/w', T=20., F=0.1 /
&RAMP ID='k/w', T=400., F=0.2 /
&SURF ID='VENT', VEL=1 /
&SURF ID='WALL', MATL_ID='Wood 1.0','BOARD', MATL_ID(1,2)='WATER', MATL_MASS_FRACTION(1,:)=0.8,0.2,
      THICKNESS=0.02,0.01, INTERNAL_HEAT_SOURCE(2)=5., EXTERNAL_FLUX=50 /
&TAIL /
&MATL ID='BOARD' /
"""


def loaded(load, *arguments, **named):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return load(*arguments, **named), " ".join(str(each.message) for each in caught)


@pytest.fixture
def deck(folder):
    (folder / "in.fds").write_text(DECK)
    return folder / "in.fds"


def test_a_surface_comes_in_with_the_conventions_of_fds(deck):
    (wood, board), said = loaded(f1.load_layers, deck)
    assert (wood.name, wood.thickness, board.thickness, board.heat_source) == ("Wood_1_0", 0.02, 0.01, 5e3)
    assert board.material == f1.Material(0.2, 800, 1000, source="in.fds: BOARD")
    parts, (first, second) = wood.material.components, wood.material.reactions
    assert dict(wood.material.composition) == {"Wood_1_0": 0.8, "WATER": 0.2}
    assert (parts["Wood_1_0"].conductivity(210), parts["Wood_1_0"].specific_heat) == pytest.approx((0.15, 1500))
    assert [(part.emissivity, part.absorption) for part in parts.values()] == [(0.9, 4e3), (0.9, 1e5), (0.8, 1e5)]
    assert first.pre_exponential == pytest.approx(1e8 / (0.8 / 500 + 0.2 / 1000))
    assert (first.heat, first.order, dict(first.products)) == (3e5, 2, {"CHAR": 0.25})
    # Half of it stays, so this is the guide's peak at 300 °C, 40 K wide.
    assert second.arrhenius == pytest.approx((7.68e31, 371e3), rel=0.01)
    assert (second.heat, second.oxygen_order, wood.material.oxygen_depth) == (-2e6, 0.7, 0.001)
    assert all(word in said for word in ("HEAT_OF_COMBUSTION", "EXTERNAL_FLUX", "ADJUST_H", "two-flux"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("T=400.,", "T=400.0.,", r'line 14: &RAMP "k/w": T = "400.0." is not a list of numbers'),
        ("N_S(1)=2", "N_T(1)=0.5", "N_T is for a power of the temperature in a rate, which cannot be carried over"),
        ("id='CHAR'", "id='CHARS'", 'names the &MATL "CHAR", which is not in the file; did you mean "CHARS"'),
        ("0.8,0.2", "0.8,0.3", "the mass fractions of layer 1 sum to 1.1"),
        ("density=125,", "", '&MATL "CHAR": has no DENSITY'),
        ("F=0.1 /", "F=0.1", "has no / at its end"),
        ("NU_MATL(1,2)=0.5", "NU_MATL(1,2)=1", "peak_width"),
        ("&TAIL /", "", "is defined twice"),
    ],
)
def test_a_faulty_deck_is_refused_with_its_line(deck, old, new, message):
    deck.write_text(DECK.replace(old, new))
    with pytest.raises(f1.InputError, match=message):
        f1.load_layers(deck)


@pytest.mark.filterwarnings("ignore::fire1d.InputWarning")
def test_a_case_file_takes_a_surface_or_one_material(deck, folder):
    head = 'duration = 60\nfront = { type = "flux", flux = 0 }\n'
    (folder / "a.toml").write_text(head + 'layers = { file = "in.fds" }')
    (folder / "b.toml").write_text(
        head + 'layers = [{ name = "x", thickness = 1, material = { file = "in.fds", layer = 1 } }]'
    )
    assert CliRunner().invoke(main, ["convert", "in.fds", "layers.toml"]).stdout == "wrote 2 layers to layers.toml\n"
    (folder / "c.toml").write_text(head + (folder / "layers.toml").read_text(encoding="utf-8"), encoding="utf-8")
    whole, one, converted = (f1.load_case(f"{name}.toml").model.layers for name in "abc")
    assert whole[0].material == one[0].material
    assert (converted[1], converted[0].material.components) == (whole[1], whole[0].material.components)
    assert list(f1.load_material(deck, "CHAR").components) == ["CHAR"]
    with pytest.raises(f1.InputError, match=r"has the layers 1 \(Wood 1.0\), 2 \(BOARD\); give one as layer = 1"):
        f1.load_material(deck)


CHARRING = f1.Material(
    0.2,
    900,
    1300,
    char={"specific_heat": 900, "mass_fraction": 0.4},
    reactions=[
        {"pre_exponential": 1e6, "activation_energy": 9e4, "order": 2, "heat": 2e5, "share": 0.3},
        {"peak": 420, "peak_width": 90, "heating_rate": 0.2, "heat": 1e5},
    ],
)
COATING = f1.load_case(ROOT / "fire1d/examples/three_step_coating.toml").model.replace(
    {
        "coating.material.reactions[0]": {
            "reactant": "paint",
            "products": {"melt": 1},
            "pre_exponential": 1e7,
            "activation_energy": 9e4,
        }
    }
)


@pytest.mark.filterwarnings("ignore::fire1d.Fire1dWarning")
@pytest.mark.parametrize(
    ("material", "thickness"),
    [
        (CHARRING, 0.01),
        (COATING.get("coating.material"), 0.001),
        (f1.materials.softwood(), 0.02),
        (f1.Material(0.2, 700, 1000, moisture=0.1), 0.01),
    ],
    ids=["char", "mixture", "a law of the density", "moisture"],
)
def test_what_goes_out_to_fds_heats_alike_when_it_comes_back(material, thickness, folder):
    f1.save_material(material, "out.fds")
    text = (folder / "out.fds").read_text(encoding="utf-8")
    layer = text.partition("of a SURF: ")[2].partition("\n")[0]
    (folder / "back.fds").write_text(f"{text}&SURF ID='S', {layer}, THICKNESS={thickness} /", encoding="utf-8")
    stacks = [(f1.Layer("a", material, thickness),), f1.load_layers("back.fds")]
    fire, steel = f1.Radiative("iso834", 25, 0.9), f1.Lumped("steel", "carbon_steel", 200)
    before, after = (f1.solve(f1.Model([*each, steel], fire), 1200).temperature("steel") for each in stacks)
    assert after == pytest.approx(before, abs=0.2)


def test_what_fds_cannot_say_is_named(folder):
    with pytest.warns(f1.InputWarning, match="not carried over: the range of virgin: it has kinetics that peak at 300"):
        f1.save_material(f1.Material(0.2, 900, 1300, reactions=[{"start": 250, "end": 350}]), "out.fds")
    with pytest.raises(f1.InputError, match=r"material\.conductivity: is a state law"):
        f1.save_material(f1.Material(f1.state_law(lambda temperature: 0.1), 900, 1300), "law.fds")
    assert not (folder / "law.fds").exists()


def property_set(**changes):
    kinetics = {"Reaction Network": "Series", "Pre-exponential": [1e8, 1e11], "Activation Energy": [1e5, 1.6e5]}
    return {
        "Kinetics": {**kinetics, "Reaction Order": [1, 1], "Initial Mass Fraction": [1, 0], "Solid Yield": [0.9, 0.1]},
        "Thermodynamics": {
            "Heat Capacity": {"Form": "Piecewise Linear", "Boundary": 400, "Slope": [4, 2], "Intercept": [0, 1000]},
            "Heat of Pyrolysis": {"Form": "Reaction Specific", "Value": [1e4, 8e5]},
            "Density": {"Form": "Linear", "Slope": -1, "Intercept": 1293.15},
        },
        "Transport": {
            "Conductivity": {
                "Form": "Gpyro Power Law",
                "Base Value": 0.2,
                "Exponent": 0.5,
                "Reference Temperature": 300,
            },
            "Mass Diffusivity": {"Form": "Single Value", "Value": 2e-5},
            "Absorption": {"Form": "Single Value", "Value": "inf"},
            "Emissivity": {"Form": "Single Value", "Value": 0.9},
        },
        **changes,
    }


def test_a_property_set_is_in_kelvin_and_its_expansion_goes_into_the_conductivity(folder):
    (folder / "set.json").write_text(json.dumps(property_set()).replace("0.9}", "0.9,}"))
    material, said = loaded(f1.load_material, "set.json")
    part = material.components["component2"]
    assert [(each.reactant, dict(each.products)) for each in material.reactions] == [
        ("component1", {"component2": 0.9}),
        ("component2", {"component3": 0.1}),
    ]
    assert part.specific_heat(np.array([26.85, 226.85])) == pytest.approx([1200, 2000])
    assert (part.density, part.conductivity(320)) == pytest.approx((1000, 0.2 * math.sqrt(593.15 / 300) * 0.7))
    assert (part.absorption, part.emissivity) == (None, 0.9)
    assert "Mass Diffusivity" in said
    assert "thermal expansion" in said


@pytest.mark.filterwarnings("ignore::fire1d.InputWarning")
@pytest.mark.parametrize(("reactants", "products"), [([[0], [1]], [[2], [0]]), ([[1], [2]], [[3], [0]])])
def test_components_may_be_counted_from_0_or_from_1(folder, reactants, products):
    kinetics = {"Reactants": reactants, "Products": products, "Solid Yield": [0.3, 0]}
    kinetics |= {"Pre-exponential": [1e8, 1e11], "Activation Energy": [1e5, 1.6e5]}
    composition = {"Component Names": ["a", "b", "char"], "Initial Mass Fraction": [0.4, 0.6, 0]}
    (folder / "set.json").write_text(json.dumps(property_set(Kinetics=kinetics, Composition=composition)))
    steps = f1.load_material("set.json").reactions
    assert [(each.reactant, each.products and dict(each.products)) for each in steps] == [
        ("a", {"char": 0.3}),
        ("b", None),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{\n"Kinetics": {"a" 1}}', "line 2: is not valid JSON"),
        ("[]", "give a table of keys"),
        (json.dumps(property_set()).replace('"Linear"', '"Cubic"'), "Density: .* is in no form that can be read"),
        (json.dumps(property_set()).replace("Series", "Web"), 'the network "web" is unknown'),
    ],
)
def test_a_faulty_property_set_is_refused_with_its_cause(folder, text, message):
    (folder / "set.json").write_text(text)
    with pytest.raises(f1.InputError, match=message):
        f1.load_material("set.json")


@needs_shared
@pytest.mark.filterwarnings("ignore::fire1d.InputWarning")
def test_every_real_file_loads_or_is_refused_with_its_cause():
    measured = SHARED / "measured"
    with pytest.raises(f1.InputError, match=r'line 69: &RAMP "c_inc": T = "26\.85\."'):
        f1.load_layers(broken := measured / "pmma" / "Aalto-II_MaCFP_50kW.fds")
    materials = [f1.load_layers(file)[0].material for file in measured.rglob("*.fds") if file != broken]
    materials += map(f1.load_material, measured.rglob("*.json"))
    assert len(materials) == 12
    assert all(350 < f1.tga(each, "10 K/min", tolerance=1).peak < 550 for each in materials)


@needs_shared
@pytest.mark.filterwarnings("ignore::fire1d.InputWarning")
def test_an_imported_set_gives_the_thermogram_that_fds_gave():
    folder = SHARED / "measured" / "pmma"
    time, _, mass = np.loadtxt(folder / "MaCFP_PMMA_NIST_dynamic_tga_10K_FDS.csv", delimiter=",", skiprows=2).T
    run = f1.tga(f1.load_material(folder / "MaCFP_PMMA_NIST.json"), "10 K/min", start=27)
    assert np.interp(time, run.time, run.mass) == pytest.approx(mass / 5, abs=0.015)
