"""Writes docs/validation.md and its tables from the declarations and the figures in docs/validation/<paper>/<case>.json."""

import json
import re
from collections import Counter

from .results import FULL, VERDICTS, judge, summary
from .runs import ROOT

FOLDER = ROOT / "docs" / "validation"

#: Stored with the figures of each run.
VERSION = "1.1"

COLUMNS = ["Case", "Quantity", "Measured", "Theory", "Paper", "Bound", "Result"]

NO_ROW = {"measured": None, "theory": None}

HEAD = """# Validation

The five papers behind our models have {results} figures and tables with results. Meniscus reproduces {full} of them in full, {own} of those with the
paper's own scheme and the others with a correction. Every figure comes from a run of an app, in lattice units unless it says otherwise.

{overview}

A result is **reproduced** if all its bounds hold at the paper's size, and reproduced **in part** if they hold at a smaller size or for some
of its rows. The verdict is the better one of two columns: the paper's own alias, and the corrected one. The bounds are ours. Where a paper
gives only a picture, they test what its text says of it.

A case marked † has not been run since `free_energy` and `allen_cahn` took their present policies, so its figures may differ
if it uses one of those two. [The changelog](../CHANGELOG.md) gives the compositions that it ran with.

`./run validate` repeats the runs, and ends with status 1 if a figure misses its bound without a known reason. So it does if
a known miss lies more than a tenth further from its bound than the stored figure. It changes no tracked file unless you ask.

| Command | Runs |
|---|---|
| `./run validate quick` | the longest tests, and a few cheap cases of each model |
| `./run validate TEXT` | the cases whose `paper/case` name holds TEXT |
| `./run validate` | all cases of up to 5e10 cell updates; a larger one runs when TEXT is its whole name |
| `./run validate --list` | nothing; lists names and costs |
| `./run validate --update …` | the same; stores the figures, and writes these pages |
| `./run validate --page` | nothing; writes these pages from the figures in `docs/validation/` |

Cases run side by side, one on each core. Finished runs are kept in `build/validation/` until the code changes (with `--keep`, even then), so an interrupted
validation resumes. To add cases, write a file `validation/NAME.py`; `validation/runner/__init__.py` describes it.

A bound "of reference" compares with a separate, plain implementation of the same scheme. It checks our code, and not the scheme.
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


def table(head, rows):
    """Leaves out the columns that are empty."""
    columns = [i for i in range(len(head)) if any(row[i] for row in rows)]
    lines = [[cells[i].replace("|", "\\|") for i in columns] for cells in [head, ["---"] * len(head), *rows]]
    return "\n".join("| " + " | ".join(cells) + " |" for cells in lines) if rows else ""


def result_of(title):
    """The table or figure of the paper that a case's title names, or else its first words."""
    return re.split(r"[:,]| case ", title)[0]


def is_current(case, entry):
    return bool(entry) and (not isinstance(case.command, str) or entry["command"] == case.command)


def outcomes_of(case, entry):
    if not is_current(case, entry):
        return Counter(left=1)
    rows = (check.holds(entry["checks"].get(check.name, NO_ROW)) for check in case.checks)
    return Counter(rows) + Counter(run=1, old=entry.get("version") != VERSION)


def section(name, paper, outcomes):
    """The verdicts on one paper, its page of tables, and the count of each verdict."""
    figures = load_figures(name)
    groups = {}
    rows, pictures, gaps = [], [], []
    for case in paper.cases:
        title = case.title or case.name
        groups.setdefault(result_of(title), Counter()).update(outcomes[f"{name}/{case.name}"])
        command = f"./run {case.command}" if isinstance(case.command, str) else f"./run validate {name}/{case.name}"
        entry = figures.get(case.name)
        if not is_current(case, entry):
            gaps.append([title, f"`{command}` costs {case.cost:.1e} cell updates"])
            continue
        mark = "" if entry.get("version") == VERSION else " †"
        label = f"{title}{mark}<br>`{command}`" + (" (diverged)" if entry.get("diverged") else "")
        for check in case.checks:
            row = entry["checks"].get(check.name, NO_ROW)
            values = [row["measured"], row["theory"], check.paper]
            rows.append([label, check.name, *map(number, values), bound(check, row), verdict(check, row)])
            label = ""
        if case.picture and (FOLDER / f"{name}/{case.name}.png").exists():
            pictures.append([title, f"![{case.name}]({name}/{case.name}.png)"])
    judged = [judge(result, lambda case: outcomes[case if "/" in case else f"{name}/{case}"]) for result in paper.results]
    plots = [
        f"![{plot.name}](validation/{name}/plot-{plot.name}.png)\n\n{plot.caption}"
        for plot in paper.plots
        if (FOLDER / f"{name}/plot-{plot.name}.png").exists()
    ]
    anchor = re.sub(r"[^\w -]", "", paper.title.lower()).replace(" ", "-")
    front = [
        f"## {paper.title}",
        paper.text.strip(),
        table(["Result", "Verdict", "Own alias", "Corrected", "Remarks"], [row for *_, row in judged])
        or table(["Result", "Bounds"], [[group, summary(found)] for group, found in groups.items()]),
        f"[All figures, their targets, and the reasons for each miss](validation/{name}.md)",
        *plots,
    ]
    back = [
        f"# {paper.title}: all figures",
        f"[The validation](../validation.md#{anchor}) gives the sources, and explains the marks.",
        paper.tables and paper.tables(measured(name)),
        table(COLUMNS, rows),
        table(["Case", "Last state"], pictures),
        table(["Not run", "Cost"], gaps),
    ]
    counts = Counter(found for found, *_ in judged) + Counter(own=sum(is_own for _, is_own, _ in judged))
    front, back = ("\n\n".join(filter(None, parts)) + "\n" for parts in (front, back))
    return front, back, f"[{paper.title}](#{anchor})", counts


def write_page(papers):
    FOLDER.mkdir(parents=True, exist_ok=True)
    outcomes = {}
    for name, paper in papers.items():
        figures = load_figures(name)
        outcomes.update({f"{name}/{case.name}": outcomes_of(case, figures.get(case.name)) for case in paper.cases})
    models_first = sorted(papers.items(), key=lambda entry: not entry[1].results)
    sections, pages, links, counts = zip(*(section(name, paper, outcomes) for name, paper in models_first))
    for (name, _), text in zip(models_first, pages):
        (FOLDER / f"{name}.md").write_text(text)
    total = sum(counts, Counter())
    rows = [[link, *(str(count[each]) for each in VERDICTS)] for link, count in zip([*links, "All"], [*counts, total]) if count]
    others = ", ".join(link for link, count in zip(links, counts) if not count)
    overview = table(["Paper", *map(str.capitalize, VERDICTS)], rows) + f"\n\nFurther sections go beyond the papers: {others}."
    head = HEAD.format(overview=overview, results=sum(total[each] for each in VERDICTS), full=total[FULL], own=total["own"])
    FOLDER.with_suffix(".md").write_text("\n".join([head, *sections]))
