"""The permeability and the curves of a scanned rock, each in one call. docs/rock.md explains them.

Phase 1 does not wet the rock, and phase 2 does.
"""

import contextlib
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _core
from ._errors import FlowWarning, InputError
from ._fluids import Mixture
from ._models import Model, load
from ._process import native_calls
from ._running import Progress, whole_steps
from ._scans import Scan
from ._simulation import CELLS_A_TICK
from ._types import Array, FilePath, encoded, real_array


@dataclass(frozen=True)
class Sample:
    """A scan, or an array that is indexed [z, y, x], and the `axis` of the flow: 0 is x.

    With a `voxel_size` in m, given here or by the file, all that goes into a job or comes out is in SI.
    `contact_angle` is in degrees through phase 1. A number makes the value 1 solid; a mapping gives the angle of each
    value that is solid. `pores` are the values that are fluid. The walls of a `rough` sample have crevices that the
    voxels miss, through which a drainage in 3D lets out any water that wets at 45 degrees or less.
    """

    image: Scan | npt.ArrayLike
    axis: int = 0
    _: KW_ONLY
    voxel_size: float | None = None
    contact_angle: float | Mapping[int, float] = 135
    pores: Collection[int] = (0,)
    rough: bool = True


@dataclass(frozen=True)
class Result:
    """`result["saturation"]` is a column of the `table`, with a value for each stage that has ended.

    `permeability` is None if the job has not measured it. `fraction` is that of phase 1 in the sample's voxels, as the
    last of those stages has left it; with ranks it covers this rank's part.
    """

    table: dict[str, Array]
    porosity: float
    isolated_pores: int
    throats: int
    unresolved_throats: int
    permeability: float | None
    fraction: Array = field(repr=False)

    def __getitem__(self, column: str) -> Array:
        return self.table[column]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a job runs.

    A stage has settled when no figure has more than `tolerance` still to come, and is cut short after `stage_steps`.
    The job saves itself in the file `checkpoint`, and goes on from that if it exists. `after_stage` gets the result so
    far. `threads`, `ranks` and `progress` are those of a `Simulation`.
    """

    tolerance: float | None = None
    stage_steps: float = 100_000
    checkpoint: FilePath | None = None
    after_stage: Callable[[Result], object] | None = None
    threads: int = 0
    ranks: Any = None
    progress: bool | None = None


def permeability(sample: Sample, settings: Settings | None = None) -> Result:
    """Darcy's permeability along the sample's axis, as `Result.permeability`."""
    return _run(_core.permeability_job, "single-phase", sample, settings)


def capillary_pressure_curve(
    sample: Sample, fluids: Mixture, pressures: npt.ArrayLike, settings: Settings | None = None
) -> Result:
    """The saturation of phase 1 at each of these pressures of phase 1 over phase 2, in turn, as on a porous plate."""
    return _run(_core.capillary_pressure_job, "allen-cahn", sample, settings, fluids, _listed(pressures))


def relative_permeabilities(
    sample: Sample,
    fluids: Mixture,
    saturations: npt.ArrayLike,
    capillary_number: float = 1e-5,
    settings: Settings | None = None,
) -> Result:
    """The columns "kr_1" and "kr_2" at each of these saturations of phase 1, in a steady flow."""
    plan = _listed(saturations)
    return _run(_core.relative_permeability_job, "allen-cahn", sample, settings, fluids, plan, capillary_number)


def _listed(values: npt.ArrayLike) -> Sequence[float]:
    array = real_array(values)
    if array.ndim > 1:
        raise InputError(f"the values of the stages have the shape {array.shape}; give a list")
    return [float(value) for value in array.ravel()]


def _result(job: Any, dimensions: int) -> Result:
    found, fraction = job.found(), job.fraction()
    columns = np.reshape(found.rows, (-1, len(found.columns))).T
    counts = found.isolated_pores, found.throats, found.unresolved_throats
    table = dict(zip(found.columns, columns, strict=True))
    return Result(table, found.porosity, *counts, found.permeability, fraction[0] if dimensions == 2 else fraction)


def _run(make: Callable[..., Any], model: str, sample: Sample, settings: Settings | None, *values: object) -> Result:
    given = settings or Settings()
    scan = sample.image if isinstance(sample.image, Scan) else Scan(sample.image)
    dimensions, angle = len(scan.size), sample.contact_angle
    rock = SimpleNamespace(axis=sample.axis, pores={*sample.pores}, rough=sample.rough)
    rock.image = scan._native if sample.voxel_size is None else scan._native.with_voxel_size(sample.voxel_size)
    rock.solids = dict(angle) if isinstance(angle, Mapping) else {1: angle}
    chosen = SimpleNamespace(tolerance=given.tolerance, stage_steps=whole_steps(given.stage_steps))
    chosen.threads, chosen.warnings = given.threads, _core.Warnings()
    chosen.ranks = _core.Ranks(None if given.ranks is None else given.ranks.py2f())
    chosen.checkpoint = None if given.checkpoint is None else encoded(given.checkpoint)
    after_stage = given.after_stage
    chosen.after_stage = None if after_stage is None else lambda job: after_stage(_result(job, dimensions))
    scheme = load(Model(model), dimensions, 2, ranks=chosen.ranks)

    with native_calls.enter():
        job = make(scheme, rock, chosen, *values)
        line = Progress(given.progress if chosen.ranks.rank == 0 else False, 0, job.cells())

        def tick(step: int, _last: int | None, _ends: bool) -> bool:
            native_calls.check()
            for text in chosen.warnings.take():
                warnings.warn(text, FlowWarning, stacklevel=4)
            line.update(step, None)
            return True

        with contextlib.closing(line):
            job.run(max(1, CELLS_A_TICK // job.cells()), tick)
        return _result(job, dimensions)
