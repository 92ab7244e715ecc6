"""A picture of a flow, in the colours of the C++ pictures."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
import numpy.typing as npt

from . import _core
from ._errors import InputError
from ._types import Array

SOLID = np.array(_core.solid_colour) / 255


class Drawable(Protocol):
    """What a picture needs of a simulation."""

    @property
    def cells(self) -> Sequence[int]: ...
    @property
    def cell_size(self) -> float | None: ...
    @property
    def origin(self) -> Sequence[float]: ...
    @property
    def time(self) -> float: ...
    @property
    def part(self) -> Sequence[slice]: ...
    @property
    def steps_done(self) -> int: ...
    def solid(self) -> npt.NDArray[np.uint8]: ...
    def fraction(self, phase: int) -> Array: ...


def draw(
    flow: Drawable,
    phases: int,
    drops: tuple[Array, npt.NDArray[np.int32]] | None,
    axisymmetric: bool,
    field: Array | None,
    label: str | None,
    axes: Any,
    y: float | None,
) -> Any:
    """Draws `field` with the interfaces over it, or without one the phases. `drops` are the fraction and the number
    of the nearest drop, if drops do not merge."""
    import matplotlib.pyplot as plt  # It takes longer to import than all the rest.
    from matplotlib import ticker

    up, across = flow.part[0], flow.part[-1]
    depth, dx, origin = flow.part[1], flow.cell_size or 1, flow.origin
    front, back = origin[1] + dx * depth.start, origin[1] + dx * depth.stop
    y = (front + back) / 2 if y is None else y
    if len(flow.cells) == 3 and not front <= y < back:
        raise InputError(f"y is {y}; it must be at least {front:g}, and below {back:g}")
    layer, is_whole_body = int((y - front) / dx), axisymmetric and across.start == 0

    def cut(array: npt.NDArray[Any]) -> npt.NDArray[Any]:
        section = array[:, layer] if len(flow.cells) == 3 else array
        return np.hstack([section[:, ::-1], section]) if is_whole_body else section

    sides = (-across.stop if is_whole_body else across.start, across.stop)
    extent = [origin[0] + dx * x for x in sides] + [origin[-1] + dx * z for z in (up.start, up.stop)]
    solid = cut(flow.solid()) != 0
    fractions = [cut(flow.fraction(k + 1)).clip(0, 1) for k in range(phases)]
    colours = [np.array(_core.colour_of(k)) / 255 for k in range(phases)]
    if drops is not None:
        numbers, places = np.unique(cut(drops[1]), return_inverse=True)
        colours[0] = np.array([_core.colour_of_drop(k) for k in numbers])[places.reshape(solid.shape)] / 255
        fractions = [cut(drops[0]).clip(0, 1), 1 - cut(drops[0]).clip(0, 1)]
    values = None if field is None else cut(field)

    axes = plt.subplots(layout="constrained")[1] if axes is None else axes
    if values is None:
        mixed = sum(fraction[..., None] * colour for fraction, colour in zip(fractions, colours, strict=True))
        picture = np.where(solid[..., None], SOLID, mixed)
        axes.imshow(picture.clip(0, 1), origin="lower", extent=extent)
    else:
        axes.set_facecolor(SOLID)
        image = axes.imshow(np.where(solid, np.nan, values), origin="lower", extent=extent)
        axes.figure.colorbar(image, ax=axes, label=label)
        for fraction in fractions[:-1]:
            if min(fraction.shape) > 1 and fraction[~solid].min(initial=1) < 0.5 < fraction.max():
                axes.contour(np.where(solid, np.nan, fraction), [0.5], colors="white", origin="lower", extent=extent)
    names = "rz" if axisymmetric else "xy" if len(flow.cells) == 2 else "xz"
    if flow.cell_size:
        lengths = np.diff(np.reshape(extent, (2, 2))).ravel()
        for axis, share in zip((axes.xaxis, axes.yaxis), lengths / lengths.max(), strict=True):
            axis.set_major_formatter(ticker.EngFormatter("m"))
            axis.set_major_locator(ticker.MaxNLocator(max(1, round(5 * share)), steps=[1, 2, 5], min_n_ticks=1))
    title = f"{flow.time:.4g} s" if flow.cell_size else f"step {flow.steps_done}"
    axes.set(xlabel=names[0], ylabel=names[1], title=title)
    return axes
