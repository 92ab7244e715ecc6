"""Two shear layers that roll up, from a pseudo-spectral solution of the vorticity equation. It shares no code with
the library. The set-up is that of Yuan and others (2022), for one density and no walls. Each interface is a chain of
markers, whose tension is spread over the width of the paper's profile."""

import functools

import numpy as np
import numpy.typing as npt

Spectrum = npt.NDArray[np.complex128]
Chain = npt.NDArray[np.complex128]  #: The markers of one period of an interface, as x + iy.
Values = npt.NDArray[np.float64]

LENGTH, HEIGHT, WIDTH, SPEED, VISCOSITY = 128, 256, 3, 0.04, 0.04 * 256 / 5000
POINTS, STEP = (384, 192), 5
SPACING = LENGTH / POINTS[1]
#: The variance of sech⁴(2x/W), by which the stress of a tanh profile is distributed.
SPREAD = (WIDTH / 2) ** 2 * (np.pi**2 / 12 - 0.5)


def links(chain: Chain) -> Chain:
    return np.diff(chain, append=chain[0] + LENGTH)


def corners(chain: Chain) -> tuple[npt.NDArray[np.int64], Values]:
    """The four grid points round each marker, as flat indices, and their bilinear weights."""
    x, column = np.modf(chain.real / SPACING % POINTS[1])
    y, row = np.modf(chain.imag / SPACING % POINTS[0])
    places = [(row + up) % POINTS[0] * POINTS[1] + (column + along) % POINTS[1] for up in (0, 1) for along in (0, 1)]
    return np.array(places, dtype=np.int64), np.array([(1 - y) * (1 - x), (1 - y) * x, y * (1 - x), y * x])


def pull_of(chain: Chain) -> Values:
    """The force density of a unit tension on the grid, along x and along y."""
    tangents = links(chain) / np.abs(links(chain))
    pull = (tangents - np.roll(tangents, 1)) / SPACING**2
    places, weights = corners(chain)
    spread = [np.bincount(places.ravel(), (weights * part).ravel(), np.prod(POINTS)) for part in (pull.real, pull.imag)]
    return np.reshape(spread, (2, *POINTS))


def evened(chain: Chain) -> Chain:
    """The same curve, with its markers half a grid spacing apart."""
    arc = np.append(0, np.cumsum(np.abs(links(chain))))
    wanted = np.linspace(0, arc[-1], round(2 * arc[-1] / SPACING), endpoint=False)
    return np.asarray(np.interp(wanted, arc, np.append(chain, chain[0] + LENGTH)), dtype=np.complex128)


@functools.cache
def vorticities(steps: tuple[int, ...], tension: float) -> dict[int, dict[str, float]]:
    """The largest vorticity and its root mean square, times height over speed, by the lattice's central differences."""
    y, x = np.meshgrid(np.arange(POINTS[0]) * SPACING, np.arange(POINTS[1]) * SPACING, indexing="ij")
    ky = 2 * np.pi * np.fft.fftfreq(POINTS[0], SPACING)[:, None]
    kx = 2 * np.pi * np.fft.rfftfreq(POINTS[1], SPACING)[None, :]
    squared = kx**2 + ky**2
    inverse = np.divide(1, squared, out=np.zeros_like(squared), where=squared > 0)
    smoothing = np.exp(-36 * (np.abs(kx) / kx.max()) ** 36 - 36 * (np.abs(ky) / ky.max()) ** 36)
    blur = np.exp(-SPREAD * squared / 2)
    wave = 0.01 * HEIGHT * np.sin(2 * np.pi * x / LENGTH)
    u = SPEED * (1 + np.tanh(2 * (y - wave - 2 * HEIGHT / 3) / WIDTH) - np.tanh(2 * (y - wave - HEIGHT / 3) / WIDTH))

    def change(omega: Spectrum, chains: list[Chain]) -> tuple[Spectrum, list[Chain]]:
        """In the frame of the mean flow."""
        along, up, field = np.fft.irfft2([1j * ky * inverse * omega, -1j * kx * inverse * omega, omega])
        carried = 1j * kx * np.fft.rfft2(along * field) + 1j * ky * np.fft.rfft2(up * field)
        pull = np.fft.rfft2(tension * np.sum([pull_of(chain) for chain in chains], axis=0))
        made = blur * 1j * (kx * pull[1] - ky * pull[0])
        velocity = (along + 1j * up).ravel()
        moves = [(velocity[places] * weights).sum(axis=0) for places, weights in map(corners, chains)]
        return made - smoothing * carried - VISCOSITY * squared * omega, moves

    omega, found = -1j * ky * np.fft.rfft2(u), {}
    chains = [evened(x[0] + 1j * (level * HEIGHT / 3 + wave[0])) for level in (1, 2)]
    for step in range(STEP, max(steps) + 1, STEP):
        stage, staged = omega, chains
        for share in (1 / 4, 1 / 3, 1 / 2, 1):
            turning, moves = change(stage, staged)
            stage = omega + share * STEP * turning
            staged = [chain + share * STEP * move for chain, move in zip(chains, moves, strict=True)]
        omega, chains = stage, [evened(chain) for chain in staged] if step % 50 == 0 else staged
        if step in steps:
            seen = np.fft.irfft2((kx * np.sin(kx) + ky * np.sin(ky)) * inverse * omega) * HEIGHT / SPEED
            found[step] = {"largest_vorticity": float(np.abs(seen).max()), "vorticity": float(seen.std())}
    return found
