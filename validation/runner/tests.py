"""Cases that are tests of the library, for the benchmarks that no app runs."""

import re
import subprocess
from collections.abc import Callable

from . import Case, Check, Run, RunFailed
from .runs import CACHE, LOCKS, ROOT


def run_test(area: str, pattern: str) -> Run:
    with LOCKS["the build"]:
        build = ["cmake", "--build", str(CACHE.parent), "--target", f"test_{area}"]
        if subprocess.run(build, stdout=subprocess.DEVNULL, check=False).returncode != 0:
            raise RunFailed(f"the tests of {area} cannot be built")
    words = [str(CACHE.parent / "tests" / f"test_{area}"), "--no-colors", f"--test-case={pattern}"]
    said = subprocess.run(words, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    cases, assertions = (
        re.search(rf"{kind}: +(\d+) \| +\d+ passed \| +(\d+) failed", said) for kind in ("test cases", "assertions")
    )
    if not cases or not assertions:
        raise RunFailed(f"the test {pattern} has crashed")
    return Run(measured={"checks": int(assertions[1]), "failures": max(int(assertions[2]), int(cases[2]))})


def tested(name: str, file: str, words: str, title: str, cost: float = 1e8) -> Case:
    """The test cases of `file`, below tests/, whose names hold `words`."""

    def study(_: Callable[[str], Run]) -> Run:
        return run_test(file.split("/", maxsplit=1)[0], f"*{words}*")

    checks = [Check("checks", "checks", at_least=1), Check("of which fail", "failures", at_most=0)]
    return Case(name, study, cost, checks, f"{title}; the bounds are in [{file}](../../tests/{file})")
