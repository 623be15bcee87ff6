"""Time the working tree against any commit, on work whose results must agree in content and order.

    python benchmarks/compare.py [COMMIT] [--only WORD ...] [--runs NUMBER]

The commit is HEAD by default. It is built once, into the folder "build". Each figure is the least processor time of
some new processes, which alternate between the two trees. A task that the commit cannot do is reported and left out.
"""

import argparse
import subprocess
from typing import NamedTuple

from timing import built, timed


class Task(NamedTuple):
    """An expression to time, and the lines that come before it."""

    expression: str
    setup: str = ""


BLOCK = 'ThetaBlock("0^4 1^2 2^2 3^2 4 5 14 17")'
FORM = "f, = nonlift_eigenforms(2, 277)"
NEWFORMS = "[(f.hecke_eigenvalue({2}), f.is_proved()) for f in ParamodularCuspForms({0}, {1}).newforms(lifts=False)]"
TASKS = {
    "search (2, 587)": Task("[f.divisor() for f in borcherds_products(2, 587)]"),
    "search (2, 1009)": Task("[f.divisor() for f in borcherds_products(2, 1009)]"),
    "search (6, 61), many products": Task("len(borcherds_products(6, 61))"),
    "search (2, 277), the paper's algorithm": Task("borcherds_products(2, 277, algorithm='quotient').runs()"),
    "theta blocks of index 751": Task("theta_blocks(2, 751)"),
    "expand a theta block": Task("b.q_expansion(120)[119, 1]", f"b = {BLOCK}"),
    "basis of Jacobi forms": Task("len(JacobiCuspForms(2, 1174).basis())"),
    "coefficients of a Jacobi form": Task(
        "sum(phi[n, r] for n in range(100) for r in range(-1000, 1000))", f"phi = {BLOCK}.jacobi_form(); phi[100, 0]"
    ),
    "coefficients of a lift": Task(
        "sum(f[n, r, m] for n in range(9) for m in range(9) for r in range(-300, 300))", f"f = gritsenko_lift({BLOCK})"
    ),
    "coefficient of a product": Task("f[21, 1, 20]", "f = borcherds_products(35, 1)[0]"),
    "multiply two forms": Task("(f * f * f)[14, 1, 14]", 'f = gritsenko_lift("0^20 1^2")'),
    "hecke T(251) at 277": Task("f.hecke_eigenvalue(251)", FORM),
    "hecke Euler factor at 47": Task("f.euler_factor(47)", FORM),
    "bound (2, 997)": Task("[ParamodularForms(2, 997).cusp_dimension_bound(sign) for sign in (True, False)]"),
    "newforms (2, 461)": Task(NEWFORMS.format(2, 461, 2)),
    "newforms (3, 211)": Task(NEWFORMS.format(3, 211, 2)),
    "existence (2, 574)": Task(NEWFORMS.format(2, 574, 3)),
}
# A commit that has no lifts=False lists all products and tests each.
NONLIFTS = """from inspect import signature
def nonlifts(N):
    if "lifts" in signature(borcherds_products).parameters:
        return borcherds_products(2, N, lifts=False)
    return [f for f in borcherds_products(2, N) if not f.is_gritsenko_lift(proof=True)]
"""
TWO_EIGENVALUES = "[[str(f.hecke_eigenvalue(p)) for p in {2}] for f in ParamodularCuspForms({0}, {1}).newforms(False)]"
# These take minutes in an early commit, and run only when they are named.
LONG_TASKS = {
    "long: nonlifts (2, 587)": Task("[f.divisor() for f in nonlifts(587)]", NONLIFTS),
    "long: nonlifts (2, 893)": Task("[f.divisor() for f in nonlifts(893)]", NONLIFTS),
    "long: search (2, 2003)": Task("[f.divisor() for f in borcherds_products(2, 2003)]"),
    "long: newforms (3, 499)": Task(TWO_EIGENVALUES.format(3, 499, (2, 3))),
    "long: newforms (10, 30)": Task(TWO_EIGENVALUES.format(10, 30, (7,))),
    "long: existence (2, 1109)": Task(NEWFORMS.format(2, 1109, 2)),
}


def compare(name, task, earlier, runs):
    """Print the two times of a task and their ratio."""
    before, now = [], []
    for _ in range(runs):
        now.append(timed(*task))
        try:
            before.append(timed(*task, earlier))
        except subprocess.CalledProcessError:
            return print(f"{name:42}fails in that commit", flush=True)
    if len({run.result for run in before + now}) > 1:
        raise SystemExit(f"{name}: the results differ")
    old, new = (min(run.seconds for run in measurements) for measurements in (before, now))
    print(f"{name:42}{old:9.2f}s{new:9.2f}s{new / old:8.2f}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commit", nargs="?", default="HEAD", help="a commit, branch or tag")
    parser.add_argument("--only", nargs="+", metavar="WORD", help="the tasks with one of these words, such as long")
    parser.add_argument("--runs", type=int, default=3, metavar="NUMBER", help="processes for each figure (default: 3)")
    options = parser.parse_args()
    tasks = TASKS | LONG_TASKS
    names = [name for name in tasks if any(word in name for word in options.only)] if options.only else list(TASKS)
    if not names or options.runs < 1:
        parser.error("there is nothing to time")
    tree = built(options.commit)
    print(f"{'':42}{options.commit:>10}{'now':>10}{'ratio':>8}")
    for name in names:
        compare(name, tasks[name], tree, options.runs)
