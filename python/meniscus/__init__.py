"""Multiphase lattice Boltzmann flow in two and three dimensions. Start with `Simulation`, or docs/python.md."""

from . import _processor as _processor  # It comes first, since it checks that the rest can be loaded.
from . import extras, measure, rock
from ._domain import Domain
from ._drops import Film, Packing
from ._errors import DivergenceError, Error, FileError, FlowWarning, InputError, MeasurementError
from ._fluids import Mixture, Units, choose_units
from ._models import Model, model_names
from ._running import Every
from ._scans import Scan, read_scan
from ._shapes import Cuboid, Cylinder, Ellipsoid, HalfSpace, Shape, Sphere, Union, everywhere, read_stl
from ._simulation import Simulation
from ._surfaces import Conditions, Inlet, Outlet, Periodic, Surface, Symmetry, Wall
from ._writers import Action, DropGauge, DropLog, ProbeLog, Tracers, WritePng, WriteVtk

__all__ = [
    "Action",
    "Conditions",
    "Cuboid",
    "Cylinder",
    "DivergenceError",
    "Domain",
    "DropGauge",
    "DropLog",
    "Ellipsoid",
    "Error",
    "Every",
    "FileError",
    "Film",
    "FlowWarning",
    "HalfSpace",
    "Inlet",
    "InputError",
    "MeasurementError",
    "Mixture",
    "Model",
    "Outlet",
    "Packing",
    "Periodic",
    "ProbeLog",
    "Scan",
    "Shape",
    "Simulation",
    "Sphere",
    "Surface",
    "Symmetry",
    "Tracers",
    "Union",
    "Units",
    "Wall",
    "WritePng",
    "WriteVtk",
    "choose_units",
    "everywhere",
    "extras",
    "measure",
    "model_names",
    "read_scan",
    "read_stl",
    "rock",
]
