"""Writes docs/validation.md, which has one row for each result."""

from collections import Counter
from collections.abc import Mapping, Sequence

from . import Paper
from .results import FULL, VERDICTS, Judgement

HEAD = """# Validation

The five papers behind our models have {results} figures and tables with results. Meniscus reproduces {full} of them in
full, {own} of those with the paper's own scheme and the others with a correction. Each heading links to the figures,
their bounds, the plots, and the cause of each miss.

A result is **reproduced** if all its bounds hold at the paper's size, and **in part** if they hold at a smaller size or
for some of its rows. The bounds are ours; where a paper gives only a picture, they test what its text says of it.
[How to repeat the runs](../CONTRIBUTING.md#the-validation).
"""


def table(head: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Leaves out the columns that are empty."""
    columns = [i for i in range(len(head)) if any(row[i] for row in rows)]
    lines = [[cells[i].replace("|", "\\|") for i in columns] for cells in [head, ["---"] * len(head), *rows]]
    return "\n".join("| " + " | ".join(cells) + " |" for cells in lines) if rows else ""


def marked(verdict: str) -> str:
    return verdict if verdict == FULL else f"**{verdict}**"


def of_paper(name: str, paper: Paper, judged: Sequence[Judgement]) -> str:
    counts = Counter(each.verdict for each in judged)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
    rows = [[each.title, marked(each.verdict), each.scheme, each.reason] for each in judged]
    return f"## [{paper.title}](validation/{name}.md): {tally}\n\n" + table(
        ["Result", "Verdict", "Scheme", "Why not"], rows
    )


def overview(papers: Mapping[str, Paper], judged: Mapping[str, Sequence[Judgement]]) -> str:
    published = [each for name, paper in papers.items() if paper.is_published for each in judged[name]]
    full = [each for each in published if each.verdict == FULL]
    further = [
        [
            f"[{paper.title}](validation/{name}.md)" if k == 0 else "",
            each.title,
            "holds" if each.verdict == FULL else marked(each.verdict),
            each.reason,
        ]
        for name, paper in papers.items()
        if not paper.is_published
        for k, each in enumerate(judged[name])
    ]
    parts = [
        HEAD.format(results=len(published), full=len(full), own=sum(each.is_own for each in full)).strip(),
        *(of_paper(name, paper, judged[name]) for name, paper in papers.items() if paper.is_published),
        "## Beyond the papers",
        table(["Topic", "Benchmark", "Verdict", "Why not"], further),
        "[Performance](performance.md) has the benchmarks of speed, memory and build time.",
    ]
    return "\n\n".join(parts) + "\n"
