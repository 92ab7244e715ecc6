"""with_h5py.py FILE JOB [VALUE]: looks at or changes the checkpoint that checkpoint.cpp has written."""

import os
import re
import sys
from pathlib import Path

import h5py
import numpy as np

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "checkpoints.md"


def check(path, pressure):
    """Uses the manual's own function for the checksum."""
    manual = {}
    exec(re.search(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1], manual)
    with h5py.File(path) as file:
        assert file.attrs["format"] == b"meniscus checkpoint" and file.attrs["version"] == 7
        assert file.attrs["step"] == 5 and list(file.attrs["size"]) == [14, 10] and file.attrs["remainder"] == 3
        assert list(file["parameters"].attrs["viscosity"]) == [0.3, 0.1, 0.2]
        assert list(file["records"].attrs["peak"]) == [1.5, -2]
        for array in [file["solid"], *file["state"].values()]:
            assert manual["checksum"](array) == array.attrs["checksum"], array.name

        y, x = np.mgrid[0:10, 0:14] + 0.5
        fluid = file["solid"][0, :, :, 0] == 0
        assert np.array_equal(fluid, np.hypot(x - 7, y - 5) > 1.5)
        assert np.array_equal(file["state/body force"][0, :, :, 0], 1e-7 * y * fluid)
        populations = file["state/flow populations"]
        assert populations.shape == (1, 10, 14, 5) and populations.attrs["velocities"].shape == (9, 3)
        assert not populations[0][~fluid].any()
        assert abs(2 / 3 * populations[0, :, :, 0][fluid].sum() - float(pressure)) < 1e-11


def compress(path):
    with h5py.File(path) as old, h5py.File(path + ".new", "w") as new:

        def copy(name, item):
            if isinstance(item, h5py.Dataset):
                new.create_dataset(name, data=item, compression="gzip")
            else:
                new.require_group(name)
            new[name].attrs.update(item.attrs)

        copy("/", old)
        old.visititems(copy)
    os.replace(path + ".new", path)


def date_forward(path):
    with h5py.File(path, "r+") as file:
        file.attrs["version"] = 8


def holds_state_of(path, other):
    with h5py.File(path) as file, h5py.File(other) as earlier:
        assert set(file["state"]) == set(earlier["state"]) - {"ambient density"}
        for name, values in file["state"].items():
            assert np.array_equal(values, earlier["state"][name]), name


jobs = {"check": check, "compress": compress, "date_forward": date_forward, "holds_state_of": holds_state_of}
jobs[sys.argv[2]](sys.argv[1], *sys.argv[3:])
