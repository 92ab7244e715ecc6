"""./run validate: runs the papers' cases, and compares them with theory and the papers."""

import argparse
import functools
import os
import runpy
import sys
from concurrent.futures import ThreadPoolExecutor

from . import COST_LIMIT, RunFailed, page
from .openings import agree, opening_of
from .runs import ROOT, launch, run_example


def selected(name, case, filters):
    whole_name = f"{name}/{case.name}"
    if whole_name in filters:
        return True
    matches = not filters or any(case.quick if text == "quick" else text in whole_name for text in filters)
    return matches and case.cost <= COST_LIMIT


def validate(name, case, runner, updates):
    """Runs one case. Returns whether every bound holds, or is a known miss that has not grown."""
    lines = [f"{name}/{case.name} ({case.cost:.1e} cell updates)"]
    plain = isinstance(case.command, str)
    openings = {}

    def start(command):
        found = runner(command)
        openings[command] = found.opening
        return found

    try:
        run = start(case.command) if plain else case.command(start)
        rows = {check.name: check.evaluate(run) for check in case.checks}
    except (RunFailed, KeyError) as failure:
        print(lines[0], "FAILED:", f"the results have no {failure}" if isinstance(failure, KeyError) else failure, flush=True)
        return False

    entry = {"command": case.command if plain else None, "checks": rows, "openings": openings}
    if run.diverged:
        entry["diverged"] = True
    elif case.curves:
        entry["curves"] = {key: [float(f"{x:.5g}") for x in curve(run)] for key, curve in case.curves.items()}
    stored = page.load_figures(name).get(case.name, {"checks": {}})["checks"]
    if updates:
        page.save_figures(name, case, entry)
    if updates and case.picture:
        page.save_picture(name, case, run)

    for check in case.checks:
        row = rows[check.name]
        theory = "" if row["theory"] is None else f"theory {page.number(row['theory'])}"
        notes = filter(None, [theory, page.bound(check, row), page.verdict(check, row)])
        if check.known_miss and not check.passes(row, stored.get(check.name)):
            notes = [*notes, "**WORSE** than the stored figure, or there is none"]
        lines.append("; ".join([f"  {check.name} = {page.number(row['measured']) or 'not measured'}", *notes]))
    print("\n".join(lines), flush=True)
    return all(check.passes(rows[check.name], stored.get(check.name)) for check in case.checks)


@functools.cache
def opening_now(command):
    return opening_of(command, launch)


def is_fresh(name, case):
    """Whether the runs behind the stored figures of a case still open as they did."""
    stored = page.load_figures(name).get(case.name, {"openings": {}})["openings"]
    changed = [command for command, opening in stored.items() if not agree(command, opening, opening_now(command))]
    if changed:
        print(f"{name}/{case.name} is stale: ./run {changed[0]} has changed", flush=True)
    return not changed


def main():
    parser = argparse.ArgumentParser(prog="./run validate", description=__doc__)
    parser.add_argument("filters", nargs="*", metavar="FILTER", help='"quick", or part of a name paper/case')
    parser.add_argument("--list", action="store_true", help="list the cases, and run nothing")
    parser.add_argument("--update", action="store_true", help="store the figures in docs/, and write the pages")
    parser.add_argument("--page", action="store_true", help="write the page from the stored figures, and run nothing")
    parser.add_argument("--keep", action="store_true", help="use finished runs even if the code has changed since")
    parser.add_argument("--stale", action="store_true", help="list the stored figures whose runs begin otherwise today")
    options = parser.parse_args()

    papers = {path.stem: runpy.run_path(str(path))["paper"] for path in sorted(ROOT.glob("validation/*.py"))}
    cases = [(name, paper, case) for name, paper in papers.items() for case in paper.cases]
    for text in options.filters:
        if not any(selected(name, case, [text]) for name, _, case in cases):
            parser.error(f'no case matches "{text}"; --list shows their names')
    chosen = [(name, paper, case) for name, paper, case in cases if selected(name, case, options.filters) or (options.stale and not options.filters)]
    if options.list:
        for name, _, case in chosen if options.filters else cases:
            print(f"{name + '/' + case.name:50} {case.cost:8.1e} cell updates", "(quick)" if case.quick else "")
        return 0

    runner = functools.partial(run_example, keep_stale=options.keep)
    visit = is_fresh if options.stale else functools.partial(validate, runner=runner, updates=options.update)
    due = [] if options.page else sorted(chosen, key=lambda entry: entry[2].cost)
    # The boxes are small, so whole cases share out the cores better than threads do.
    cores = int(os.environ.get("MENISCUS_JOBS", os.cpu_count()))
    workers = max(1, min(cores, len(due)))
    os.environ.setdefault("OMP_NUM_THREADS", str(cores // workers))
    pool = ThreadPoolExecutor(workers)
    try:
        outcomes = list(pool.map(lambda entry: visit(entry[0], entry[2]), due))
    finally:
        pool.shutdown(cancel_futures=True)
        if options.page or options.update:
            for name, paper in {name: paper for name, paper, _ in chosen}.items():
                page.draw_plots(name, paper)
            page.write_page(papers)
    if outcomes:
        print(f"{sum(outcomes)} passed, {outcomes.count(False)} failed")
    return 0 if all(outcomes) else 1


try:
    sys.exit(main())
except KeyboardInterrupt:
    sys.exit("interrupted; the same command resumes")
