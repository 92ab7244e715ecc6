"""The verdict on each figure and table of a paper, from the stored figures of the cases that stand for it."""

from collections import Counter
from collections.abc import Callable, Sequence

from . import Result

#: For a case: how many of its bounds hold (True) and miss (False), and 1 for each of "run", "left" and "old".
Outcomes = Counter[bool | str | None]

FULL, PART, MISSED, LEFT = VERDICTS = ("reproduced", "in part", "missed", "not run")


def summary(outcomes: Outcomes) -> str:
    bounds, misses = outcomes[True] + outcomes[False], outcomes[False]
    parts = [
        f"**misses** {misses} of {bounds}" if misses else f"holds {bounds} of {bounds}" if bounds else "",
        "shown without a bound" if outcomes["run"] and not bounds else "",
        f"{outcomes['left']} not run" if outcomes["left"] else "",
    ]
    return "; ".join(filter(None, parts)) + (" †" if outcomes["old"] else "")


def verdict_of(outcomes: Outcomes, is_short: bool) -> str:
    if outcomes[False]:
        return MISSED
    if not outcomes[True]:
        return LEFT
    return PART if is_short or outcomes["left"] else FULL


def judge(result: Result, outcomes_of: Callable[[str], Outcomes]) -> tuple[str, bool, list[str]]:
    """The better verdict of the two schemes, whether the paper's own reproduces the result, and its row."""

    def total(cases: Sequence[str]) -> Outcomes:
        return sum(map(outcomes_of, cases), Counter())

    own, cured = total(result.own), total(result.cured)
    verdicts = [verdict_of(each, bool(result.short)) for each in (own, cured)]
    best = min(verdicts, key=VERDICTS.index)
    remarks = " ".join(filter(None, [result.short, result.cause]))
    return best, verdicts[0] == FULL, [f"{result.name}: {result.subject}", best, summary(own), summary(cured), remarks]
