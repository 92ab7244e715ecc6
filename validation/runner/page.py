"""Writes docs/validation.md from the declarations and the figures in docs/validation/<paper>/<case>.json."""

import json
import re
from collections import Counter

from .runs import ROOT

FOLDER = ROOT / "docs" / "validation"

#: Stored with the figures of each run.
VERSION = "1.1"

COLUMNS = ["Case", "Quantity", "Measured", "Theory", "Paper", "Bound", "Result"]

HEAD = """# Validation

Every measured figure on this page comes from a run of an example, in lattice units. A figure that misses its bound
stands in its table with the reason, and a case that has not run is listed with its cost.

{overview}

A case marked † was last run with version 1.0. The schemes of the papers, `cahn_hilliard`, `n_phase` and `entropic` are the same since. But
`free_energy` and `allen_cahn` then stood for the compositions that are now named with `_v1`, so their figures may differ.

`./run validate` repeats the runs, and ends with status 1 if a figure misses its bound without a known reason. With `quick`
or no filter it also writes this page.

| Command | Runs |
|---|---|
| `./run validate quick` | the cheap cases |
| `./run validate TEXT` | the cases whose `paper/case` name holds TEXT |
| `./run validate` | all cases of up to 5e10 cell updates; a larger one runs when TEXT is its whole name |
| `./run validate --list` | nothing; lists names and costs |
| `./run validate --page` | nothing; writes this page from the figures in `docs/validation/` |

Finished runs are kept in `build/validation/` until the code changes (with `--keep`, even then), so an interrupted
validation resumes. To add cases, write a file `validation/NAME.py`; `validation/runner/__init__.py` describes it.

A bound "of reference" compares with a separate, plain implementation of the same scheme; its value is in `validation/NAME.py`.
"""


def load_figures(name):
    return {path.stem: json.loads(path.read_text()) for path in sorted(FOLDER.glob(f"{name}/*.json"))}


def save_figures(name, case, entry):
    """One file a case, so that runs of different cases merge."""
    (FOLDER / name).mkdir(parents=True, exist_ok=True)
    draft = FOLDER / name / f"{case.name}.new"
    draft.write_text(json.dumps({**entry, "version": VERSION}) + "\n")
    draft.replace(FOLDER / name / f"{case.name}.json")


def save_picture(name, case, run):
    from PIL import Image

    pictures = sorted(run.folder.glob("*.png"), key=lambda path: (len(path.name), path.name)) if run.folder else []
    if pictures:
        picture = Image.open(pictures[-1]).convert("RGB")
        picture.thumbnail((480, 200))
        picture.quantize(64).save(FOLDER / f"{name}/{case.name}.png", optimize=True)


def measured(name):
    """For each case that has run, its measured figures and its curves by name."""
    return {
        case: {**{check: row["measured"] for check, row in entry["checks"].items()}, **entry.get("curves", {})}
        for case, entry in load_figures(name).items()
    }


def draw_plots(name, paper):
    import matplotlib

    matplotlib.use("agg")
    from matplotlib import pyplot

    figures = measured(name)
    for plot in paper.plots if figures else ():
        canvas, axes = pyplot.subplots(figsize=(5.6, 3.6), layout="constrained")
        try:
            plot.draw(axes, figures)
            if axes.has_data():
                canvas.savefig(FOLDER / f"{name}/plot-{plot.name}.png", dpi=90, metadata={"Software": None})
        except KeyError as missing:
            print(f"{name}: the plot {plot.name} waits for {missing}")
        pyplot.close(canvas)


def number(value):
    return "" if value is None else value if isinstance(value, str) else f"{value:.4g}"


def bound(check):
    parts = [
        check.relative is not None and f"{100 * check.relative:g} % of {check.against}",
        check.absolute is not None and f"±{check.absolute:g} of {check.against}",
        check.at_least is not None and f"≥ {check.at_least:g}",
        check.at_most is not None and f"≤ {check.at_most:g}",
    ]
    return ", ".join(filter(None, parts))


def verdict(check, row):
    missed = f"does not reproduce: {check.known_miss}" if check.known_miss else "**MISS**"
    return {None: check.known_miss, True: "holds", False: missed}[check.holds(row)]


def table(head, rows):
    """Leaves out the columns that are empty."""
    columns = [i for i in range(len(head)) if any(row[i] for row in rows)]
    lines = [[cells[i].replace("|", "\\|") for i in columns] for cells in [head, ["---"] * len(head), *rows]]
    return "\n".join("| " + " | ".join(cells) + " |" for cells in lines) if rows else ""


def section(name, paper):
    """The text of one paper, and its row in the overview."""
    figures = load_figures(name)
    outcomes = Counter()
    rows, pictures, gaps = [], [], [[gap.what, gap.status, gap.reason] for gap in paper.gaps]
    for case in paper.cases:
        title = case.title or case.name
        command = f"./run {case.command}" if isinstance(case.command, str) else f"./run validate {name}/{case.name}"
        entry = figures.get(case.name)
        if not entry or (isinstance(case.command, str) and entry["command"] != case.command):
            gaps.append([title, "not run", f"`{command}` costs {case.cost:.1e} cell updates"])
            continue
        outcomes["run"] += 1
        mark = "" if entry.get("version") == VERSION else " †"
        label = f"{title}{mark}<br>`{command}`" + (" (diverged)" if entry.get("diverged") else "")
        for check in case.checks:
            row = entry["checks"].get(check.name, {"measured": None, "theory": None})
            values = [row["measured"], row["theory"], check.paper]
            rows.append([label, check.name, *map(number, values), bound(check), verdict(check, row)])
            outcomes[check.holds(row)] += 1
            label = ""
        if case.picture and (FOLDER / f"{name}/{case.name}.png").exists():
            pictures.append([title, f"![{case.name}](validation/{name}/{case.name}.png)"])
    plots = [
        f"![{plot.name}](validation/{name}/plot-{plot.name}.png)\n\n{plot.caption}"
        for plot in paper.plots
        if (FOLDER / f"{name}/plot-{plot.name}.png").exists()
    ]
    parts = [
        f"## {paper.title}",
        paper.text.strip(),
        paper.tables(measured(name)) if paper.tables else table(COLUMNS, rows),
        *plots,
        table(["Case", "Last state"], pictures),
        table(["Left out", "Status", "Reason"], gaps),
    ]
    anchor = re.sub(r"[^\w -]", "", paper.title.lower()).replace(" ", "-")
    counts = [outcomes["run"], outcomes[True], outcomes[False], len(gaps)]
    return "\n\n".join(filter(None, parts)) + "\n", [f"[{paper.title}](#{anchor})", *map(str, counts)]


def write_page(papers):
    FOLDER.mkdir(parents=True, exist_ok=True)
    models_first = sorted(papers.items(), key=lambda entry: "model" not in entry[1].title.split())
    sections, rows = zip(*(section(name, paper) for name, paper in models_first))
    overview = table(["Section", "Cases run", "Bounds held", "Bounds missed", "Left out"], rows)
    FOLDER.with_suffix(".md").write_text("\n".join([HEAD.format(overview=overview), *sections]))
