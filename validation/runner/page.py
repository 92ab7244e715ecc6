"""Writes the pages of the validation from the declarations and the figures in docs/validation/<paper>/<case>.json."""

import json
from collections import Counter

from .overview import overview, table
from .results import judge
from .runs import ROOT

FOLDER = ROOT / "docs" / "validation"

COLUMNS = ["Case", "Quantity", "Measured", "Theory", "Paper", "Bound", "Result"]

NO_ROW = {"measured": None, "theory": None}


def load_figures(name):
    return {path.stem: json.loads(path.read_text()) for path in sorted(FOLDER.glob(f"{name}/*.json"))}


def save_figures(name, case, entry):
    """One file a case, so that runs of different cases merge."""
    (FOLDER / name).mkdir(parents=True, exist_ok=True)
    draft = FOLDER / name / f"{case.name}.new"
    draft.write_text(json.dumps(entry) + "\n")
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


def bound(check, row):
    target = f"{check.against}, {number(check.target(row))}" if check.against == "reference" else check.against
    parts = [
        check.relative is not None and f"{100 * check.relative:g} % of {target}",
        check.absolute is not None and f"±{check.absolute:g} of {target}",
        check.at_least is not None and f"≥ {check.at_least:g}",
        check.at_most is not None and f"≤ {check.at_most:g}",
    ]
    return ", ".join(filter(None, parts))


def verdict(check, row):
    missed = f"does not reproduce: {check.known_miss}" if check.known_miss else "**MISS**"
    return {None: check.known_miss, True: "holds", False: missed}[check.holds(row)]


def is_current(case, entry):
    return bool(entry) and (not isinstance(case.command, str) or entry["command"] == case.command)


def outcomes_of(case, entry):
    if not is_current(case, entry):
        return Counter(left=1)
    rows = (check.holds(entry["checks"].get(check.name, NO_ROW)) for check in case.checks)
    return Counter(rows) + Counter(run=1)


def details(name, paper, judged):
    """The page of one paper or topic."""
    figures = load_figures(name)
    rows, pictures, gaps = [], [], []
    for case in paper.cases:
        title = case.title or case.name
        command = f"./run {case.command}" if isinstance(case.command, str) else f"./run validate {name}/{case.name}"
        entry = figures.get(case.name)
        if not is_current(case, entry):
            gaps.append([title, f"`{command}` costs {case.cost:.1e} cell updates"])
            continue
        label = f"{title}<br>`{command}`" + (" (diverged)" if entry.get("diverged") else "")
        for check in case.checks:
            row = entry["checks"].get(check.name, NO_ROW)
            values = [row["measured"], row["theory"], check.paper]
            rows.append([label, check.name, *map(number, values), bound(check, row), verdict(check, row)])
            label = ""
        if case.picture and (FOLDER / f"{name}/{case.name}.png").exists():
            pictures.append([title, f"![{case.name}]({name}/{case.name}.png)"])
    plots = [
        f"![{plot.name}]({name}/plot-{plot.name}.png)\n\n{plot.caption}"
        for plot in paper.plots
        if (FOLDER / f"{name}/plot-{plot.name}.png").exists()
    ]
    schemes = ["As published", "Corrected"] if paper.is_published else ["Bounds", ""]
    parts = [
        f"# {paper.title}",
        "A part of [the validation](../validation.md). Figures are in lattice units unless they say otherwise.",
        paper.text.strip(),
        table(["Result", "Verdict", *schemes, "Remarks"], [[each.title, each.verdict, *each.details] for each in judged]),
        *plots,
        "## All figures",
        paper.tables and paper.tables(measured(name)),
        any(check.against == "reference" for case in paper.cases for check in case.checks)
        and 'A bound "of reference" compares with a separate, plain implementation of the same scheme. It checks our code, and not the scheme.',
        table(COLUMNS, rows),
        table(["Case", "Last state"], pictures),
        table(["Not run", "Cost"], gaps),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def write_page(papers):
    FOLDER.mkdir(parents=True, exist_ok=True)
    judged = {}
    for name, paper in papers.items():
        figures = load_figures(name)
        outcomes = {case.name: outcomes_of(case, figures.get(case.name)) for case in paper.cases}
        judged[name] = [judge(result, outcomes.__getitem__) for result in paper.results]
        (FOLDER / f"{name}.md").write_text(details(name, paper, judged[name]))
    FOLDER.with_suffix(".md").write_text(overview(papers, judged))
