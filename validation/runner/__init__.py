"""What a file validation/<paper>.py declares. It ends in `paper = Paper(...)`; free_energy.py is an example."""

import math
from dataclasses import dataclass, field, replace
from typing import Callable, Optional, Sequence, Union

#: Cases that cost more cell updates than this run only when the filter is their whole name.
COST_LIMIT = 5e10

#: A known miss may lie this share further from its bound than its stored figure does.
MISS_BAND = 0.1


@dataclass
class Run:
    """One run of an example. The first five fields are those of its results.json."""

    parameters: dict = field(default_factory=dict)
    steps: int = 0
    mlups: float = 0
    measured: dict = field(default_factory=dict)
    expected: dict = field(default_factory=dict)
    series: dict = field(default_factory=dict)  #: The columns of series.csv, by name.
    diverged: bool = False
    folder: Optional[object] = None
    opening: dict = field(default_factory=dict)  #: See openings.py.


class RunFailed(Exception):
    """An example ended neither well nor by diverging."""


class Refused(RunFailed):
    """An example refused its input."""


#: A key of `Run.measured`, or a function of the `Run`.
Figure = Union[str, Callable[[Run], float]]


@dataclass
class Check:
    """One row of a table: a measured figure beside theory and the paper. Without a bound it is only shown."""

    name: str
    value: Figure
    #: A number, or a function of the `Run`. If `value` is a key, the default is that key of `Run.expected`.
    theory: Union[None, float, Callable[[Run], float]] = None
    paper: Union[None, float, str] = None
    #: The figure of a separate program for the same scheme and case.
    reference: Optional[float] = None
    #: What `relative` and `absolute` refer to: "theory", "paper" or "reference".
    against: str = "theory"
    relative: Optional[float] = None
    absolute: Optional[float] = None
    at_least: Optional[float] = None
    at_most: Optional[float] = None
    #: Why this figure does not reproduce. The miss then stands on the page, and fails the command only if it has grown.
    known_miss: str = ""

    def evaluate(self, run):
        """The measured figure and its theory. What a diverged run did not measure is None."""

        def figure(source):
            try:
                number = source(run) if callable(source) else source
            except (KeyError, IndexError, TypeError, ZeroDivisionError):
                if not run.diverged:
                    raise
                return None
            return float(f"{number:.6g}") if number is not None and math.isfinite(number) else None

        keyed = isinstance(self.value, str)
        theory = run.expected.get(self.value) if keyed and self.theory is None else self.theory
        value = (lambda result: result.measured[self.value]) if keyed else self.value
        return {"measured": figure(value), "theory": figure(theory)}

    def target(self, row):
        return {"theory": row["theory"], "paper": self.paper, "reference": self.reference}[self.against]

    def excess(self, row):
        """How far the figure lies beyond its bounds; infinite if it was not measured."""
        value, target = row["measured"], self.target(row)
        if value is None or (target is None and (self.relative, self.absolute) != (None, None)):
            return math.inf
        return max(
            0 if self.relative is None else abs(value - target) - self.relative * abs(target),
            0 if self.absolute is None else abs(value - target) - self.absolute,
            0 if self.at_least is None else self.at_least - value,
            0 if self.at_most is None else value - self.at_most,
            0,
        )

    def passes(self, row, stored):
        """Whether the bounds hold, or a known miss is within its band round the `stored` row, if there is one."""
        if self.holds(row) is not False:
            return True
        return bool(self.known_miss) and stored is not None and self.excess(row) <= (1 + MISS_BAND) * self.excess(stored)

    def holds(self, row):
        """Whether the figures from `evaluate` meet every bound; None if there is no bound."""
        if (self.relative, self.absolute, self.at_least, self.at_most) == (None,) * 4:
            return None
        return self.excess(row) == 0


@dataclass
class Case:
    name: str
    #: What follows `./run`, as in "drop --case laplace-16". A study of several runs, such as a search, is a
    #: function: it gets a function from such a command to its `Run`, and returns a `Run` with its findings.
    command: Union[str, Callable[[Callable[[str], Run]], Run]]
    cost: float  #: Cell updates.
    checks: Sequence[Check]
    title: str = ""  #: For the page; say here which table or figure of the paper it is.
    quick: bool = False
    picture: bool = False  #: Shows the run's last picture.
    #: Lists of numbers to keep for plots, as functions of the `Run`. Keep them short: they are committed.
    curves: dict = field(default_factory=dict)


def as_published(case: Case, options: str = "", **changes: object) -> Case:
    """The same command under the paper's own alias."""
    names = {"name": f"{case.name}-published", "title": f"{case.title}, as published"}
    return replace(case, **{**names, "command": f"{case.command} --as-published{options}", "quick": False, **changes})


@dataclass
class Plot:
    name: str
    caption: str
    #: `draw(axes, figures)`, where `figures[case][check or curve]` is what was measured, for each case that has run.
    draw: Callable


@dataclass
class Result:
    """A figure or a table of a paper, or a benchmark, and the cases that stand for it."""

    name: str
    subject: str
    own: Sequence[str] = ()  #: Cases that run the paper's own alias; or all those of a benchmark.
    cured: Sequence[str] = ()  #: Cases that run the recommended alias, or another cure.
    short: str = ""  #: How the cases fall short of the paper's, if they are smaller or fewer; and what that saves.
    cause: str = ""  #: Of a miss, with the experiment that showed it.
    why_not: str = ""  #: A few words for the overview, if the result is not reproduced in full.


@dataclass
class Paper:
    title: str
    text: str  #: Markdown: the citation, and where the theory comes from.
    cases: Sequence[Case]
    plots: Sequence[Plot] = ()
    results: Sequence[Result] = ()
    #: Markdown before the table of checks, as a function of the figures that a `Plot` gets.
    tables: Optional[Callable[[dict], str]] = None
    is_published: bool = False  #: The results are those of a model's paper, and not benchmarks of our choice.
