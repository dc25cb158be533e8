# isort: skip_file
__version__: str

# Materials and fires
from . import fires as fires
from . import materials as materials
from .materials.material import Material as Material
from .materials.material import Char as Char
from .materials.material import Reaction as Reaction
from .materials.mixture import Mixture as Mixture
from .materials.mixture import Component as Component
from .materials.states import State as State
from .materials.check import check_material as check_material
from .laws.stateful import state_law as state_law
from .laws.stateful import StateLaw as StateLaw

# The model
from .model.stack import Model as Model
from .model.stack import Geometry as Geometry
from .model.layers import Layer as Layer
from .model.layers import Lumped as Lumped
from .model.layers import Gap as Gap
from .model.layers import FallsOff as FallsOff
from .model.events import When as When
from .model.boundaries import Dirichlet as Dirichlet
from .model.boundaries import Robin as Robin
from .model.boundaries import Radiative as Radiative
from .model.boundaries import Flux as Flux
from .model.boundaries import Adiabatic as Adiabatic

# One solve
from .solver.solve import solve as solve
from .solver.result import Result as Result

# Schemes in space and in time
from .schemes.element import Scheme as Scheme
from .schemes.element import Element as Element
from .schemes.finite_element import FiniteElement as FiniteElement
from .schemes.finite_difference import FiniteDifference as FiniteDifference
from .schemes.integrators import Integrator as Integrator
from .schemes.integrators import Tableau as Tableau
from .schemes.integrators import ESDIRK4 as ESDIRK4
from .schemes.integrators import TRBDF2 as TRBDF2
from .schemes.integrators import ImplicitEuler as ImplicitEuler

# Stepping within a host program
from .stepping.stepper import Stepper as Stepper
from .stepping.group import StepperGroup as StepperGroup
from .stepping.snapshot import Snapshot as Snapshot
from .workflows.prepare import prepare as prepare

# Ensembles
from .studies.ensembles.ensemble import solve_many as solve_many
from .studies.ensembles.ensemble import Ensemble as Ensemble
from .studies.ensembles.sampling import sample as sample
from .studies.ensembles.probability import Probability as Probability
from .workflows.sweep import sweep as sweep
from .io.reports.sweep import Sweep as Sweep

# Design
from .studies.designs.design import required_thickness as required_thickness
from .studies.designs.design import Design as Design
from .studies.designs.design import design_table as design_table
from .studies.designs.design import DesignTable as DesignTable
from .studies.designs.cover import required_cover as required_cover
from .studies.designs.equivalence import equivalent_time as equivalent_time
from .model.criteria import critical_temperature as critical_temperature
from .model.sections import Section as Section

# The researcher's bench
from .studies.tga import tga as tga
from .studies.sensitivities import sensitivities as sensitivities

# Fitting
from .studies.fits.data import FireTest as FireTest
from .studies.fits.fit import fit as fit
from .studies.fits.outcome import Fit as Fit
from .studies.fits.residuals import Residuals as Residuals
from .studies.fits.effective import effective_conductivity as effective_conductivity
from .studies.fits.effective import EffectiveConductivity as EffectiveConductivity
from .workflows.fit import load_fit as load_fit
from .workflows.fit import FitCase as FitCase

# fire1d's own files, and tables
from .io.cases.case import load_case as load_case
from .io.cases.case import Case as Case
from .io.cases.material import save_material as save_material
from .io.cases.material import load_material as load_material
from .io.store import save as save
from .io.store import load as load
from .io.tables.sheet import read_series as read_series
from .io.tables.measured import read_tga as read_tga

# Exchange with other programs
from .io.exchange.fds_input import load_layers as load_layers
from .io.exchange.line_mesh import read_mesh as read_mesh
from .io.exchange.field_series import write_xdmf as write_xdmf
from .io.exchange.field_series import write_pvd as write_pvd
from .io.exchange.structural import write_amplitudes as write_amplitudes
from .io.exchange.structural import write_opensees as write_opensees

# Plots
from .io.plots.result import plot_result as plot_result
from .io.plots.design import plot_design as plot_design
from .io.plots.fit import plot_fit as plot_fit

# Errors and warnings
from .errors import Fire1dError as Fire1dError
from .errors import InputError as InputError
from .errors import SolveError as SolveError
from .errors import ToleranceError as ToleranceError
from .errors import Fire1dWarning as Fire1dWarning
from .errors import InputWarning as InputWarning
from .errors import RangeWarning as RangeWarning
from .errors import AccuracyWarning as AccuracyWarning
from .errors import FailureWarning as FailureWarning
from .errors import StillHeatingWarning as StillHeatingWarning
