#!/usr/bin/python3
"""Draws the roofline shares in a file from `./run bench --benchmark_out=FILE`.

usage: bench/plot.py FILE PICTURE
"""

import json
import sys

import matplotlib

matplotlib.use("Agg")
from matplotlib import pyplot


def main(source, picture):
    with open(source, encoding="utf-8-sig") as file:
        rows = [row for row in json.load(file)["benchmarks"] if "share" in row]
    if not rows:
        raise ValueError("it holds no finished benchmark")
    names = [row["name"].split("/iterations")[0].replace("/default", "").replace("/threads:1", "") for row in rows]
    figure, axes = pyplot.subplots(figsize=(8, 0.9 + 0.28 * len(rows)), layout="constrained")
    bars = axes.barh(range(len(rows)), [row["share"] for row in rows], color=["C0" if "d2q" in name else "C1" for name in names])
    axes.bar_label(bars, [f"{row['MLUPS']:.0f} MLUPS" for row in rows], padding=3, fontsize=8)
    axes.set_yticks(range(len(rows)), names, fontsize=8)
    axes.invert_yaxis()
    axes.set(xlabel="roofline share", xlim=(0, max(1, 1.2 * max(row["share"] for row in rows))))
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except (OSError, ValueError, KeyError, TypeError) as fault:
        sys.exit(f"error: cannot draw {sys.argv[1]}: {fault}")
