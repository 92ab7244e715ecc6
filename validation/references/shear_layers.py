"""Two shear layers that roll up, from a pseudo-spectral solution of the vorticity equation. It shares no code with
the library. The set-up is that of Yuan and others (2022), for one density, no tension and no walls."""

import functools

import numpy as np
import numpy.typing as npt

Spectrum = npt.NDArray[np.complex128]

LENGTH, HEIGHT, WIDTH, SPEED, VISCOSITY = 128, 256, 3, 0.04, 0.04 * 256 / 5000
POINTS, STEP = (384, 192), 5


@functools.cache
def vorticities(steps: tuple[int, ...]) -> dict[int, dict[str, float]]:
    """The largest vorticity and its root mean square, times height over speed, by the lattice's central differences."""
    y, x = np.meshgrid(
        np.arange(POINTS[0]) * HEIGHT / POINTS[0], np.arange(POINTS[1]) * LENGTH / POINTS[1], indexing="ij"
    )
    ky = 2 * np.pi * np.fft.fftfreq(POINTS[0], HEIGHT / POINTS[0])[:, None]
    kx = 2 * np.pi * np.fft.rfftfreq(POINTS[1], LENGTH / POINTS[1])[None, :]
    squared = kx**2 + ky**2
    inverse = np.divide(1, squared, out=np.zeros_like(squared), where=squared > 0)
    smoothing = np.exp(-36 * (np.abs(kx) / kx.max()) ** 36 - 36 * (np.abs(ky) / ky.max()) ** 36)
    level = y - 0.01 * HEIGHT * np.sin(2 * np.pi * x / LENGTH)
    u = SPEED * (1 + np.tanh(2 * (level - 2 * HEIGHT / 3) / WIDTH) - np.tanh(2 * (level - HEIGHT / 3) / WIDTH))

    def change(omega: Spectrum) -> Spectrum:
        """In the frame of the mean flow."""
        along, up, field = np.fft.irfft2([1j * ky * inverse * omega, -1j * kx * inverse * omega, omega])
        carried = 1j * kx * np.fft.rfft2(along * field) + 1j * ky * np.fft.rfft2(up * field)
        return np.asarray(-smoothing * carried - VISCOSITY * squared * omega)

    omega, found = -1j * ky * np.fft.rfft2(u), {}
    for step in range(STEP, max(steps) + 1, STEP):
        stage = omega
        for share in (1 / 4, 1 / 3, 1 / 2, 1):
            stage = omega + share * STEP * change(stage)
        omega = stage
        if step in steps:
            seen = np.fft.irfft2((kx * np.sin(kx) + ky * np.sin(ky)) * inverse * omega) * HEIGHT / SPEED
            found[step] = {"largest_vorticity": float(np.abs(seen).max()), "vorticity": float(seen.std())}
    return found
