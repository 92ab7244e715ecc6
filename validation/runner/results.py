"""The verdict on each figure and table of a paper, from the stored figures of the cases that stand for it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from . import Result

#: For a case: how many of its bounds hold (True) and miss (False), and 1 for each of "run" and "left".
Outcomes = Counter[bool | str | None]

FULL, PART, MISSED, LEFT = VERDICTS = ("reproduced", "in part", "missed", "not run")


def summary(outcomes: Outcomes) -> str:
    bounds, misses = outcomes[True] + outcomes[False], outcomes[False]
    parts = [
        f"**misses** {misses} of {bounds}" if misses else f"holds {bounds} of {bounds}" if bounds else "",
        "shown without a bound" if outcomes["run"] and not bounds else "",
        f"{outcomes['left']} not run" if outcomes["left"] else "",
    ]
    return "; ".join(filter(None, parts))


def verdict_of(outcomes: Outcomes, is_short: bool) -> str:
    if outcomes[False]:
        return MISSED
    if not outcomes[True]:
        return LEFT
    return PART if is_short or outcomes["left"] else FULL


@dataclass
class Judgement:
    title: str
    verdict: str
    is_own: bool  #: The paper's own scheme reproduces the result.
    scheme: str
    reason: str
    details: list[str]  #: The bounds of the two schemes, and the remarks.


def judge(result: Result, outcomes_of: Callable[[str], Outcomes]) -> Judgement:
    """The better verdict of the two schemes."""

    def total(cases: Sequence[str]) -> Outcomes:
        return sum(map(outcomes_of, cases), Counter())

    own, cured = total(result.own), total(result.cured)
    verdicts = [verdict_of(each, bool(result.short)) for each in (own, cured)]
    best = min(verdicts, key=VERDICTS.index)
    schemes = [name for name, verdict in zip(("as published", "corrected"), verdicts, strict=True) if verdict == best]
    return Judgement(
        title=": ".join(filter(None, [result.name, result.subject])),
        verdict=best,
        is_own=verdicts[0] == FULL,
        scheme="" if best in (MISSED, LEFT) else "both" if len(schemes) == 2 else schemes[0],
        reason="" if best == FULL else result.why_not,
        details=[summary(own), summary(cured), " ".join(filter(None, [result.short, result.cause]))],
    )
