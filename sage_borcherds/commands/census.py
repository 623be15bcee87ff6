"""``sage-borcherds census``"""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ..census import census_cases, run_census
from ..census.characters import character_cases
from . import COMPLETE, INCOMPLETE, INTERRUPTED, Command, CommandParser
from ._options import cluster
from ._spaces import NO_FORMULA_HELP


class RunCensus(Command):
    """A resumable search over many weights and levels.

    EXAMPLES::

        sage: from sage_borcherds.cli import main
        sage: main(["census", "--weights", "10", "12", "--levels", "1", "-o", tmp_dir(), "--jobs", "1"])
        Census of 2 cases: 2 computed, 0 already complete, 0 failed, 0 not reached.
        0
    """

    summary = "search many weights and levels, one file each; run it again to resume"

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("--weights", "--weight", required=True, nargs="+", metavar="LIST", help="such as 2 or 2,3 or 4 9 16")
        add("--levels", "--level", required=True, nargs="+", metavar="LIST", help="such as 1-100,277")
        add("-o", "--out", "--output", dest="out", required=True, metavar="DIR", help="the folder for the results")
        add("--csv", metavar="FILE", help="also write a summary")
        add("--by-orbit", action="store_true", help="with newforms, give that file a row for each Galois orbit")
        add("--all", action="store_true", help="include the products that are not cusp forms")
        add("--nonlifts", action="store_true", help="only the products that are no Gritsenko lifts")
        parser.add_characters()
        add("--task", type=str.lower, default="products", help="products (default), newforms, or only their orbits")
        add("--no-proof", dest="proof", action="store_false", help="with newforms, skip the long proofs")
        add("--no-formula", dest="formula", action="store_false", help=f"with newforms, {NO_FORMULA_HELP}")
        add("--plot", metavar="FILE", help="also draw a picture, such as census.png")
        parser.add_timeout("each case")
        parser.add_workers("all cores")

    def run(self, arguments: Namespace) -> int:
        weights, levels = " ".join(arguments.weights), " ".join(arguments.levels)
        if arguments.characters:
            character_cases(weights, levels)
        else:
            census_cases(weights, levels, arguments.task, arguments.nonlifts and not arguments.all)
        if arguments.by_orbit and (not arguments.csv or arguments.task == "products"):
            raise ValueError("--by-orbit needs --csv, and a census of newforms")
        for name in filter(None, [arguments.csv, arguments.plot]):
            if not Path(name).expanduser().parent.is_dir():
                Path(arguments.out).expanduser().mkdir(parents=True, exist_ok=True)
            if not Path(name).expanduser().parent.is_dir():
                raise ValueError(f"the folder for {name} does not exist")
        with cluster(arguments.scheduler) as client:
            options = {"jobs": arguments.jobs, "executor": client, "timeout": arguments.timeout}
            options |= {"task": arguments.task, "proof": arguments.proof, "characters": arguments.characters}
            options |= {"formula": arguments.formula}
            census = run_census(
                weights, levels, arguments.out, not arguments.all, lifts=not arguments.nonlifts, **options
            )
        print(census)
        if arguments.csv:
            census.write_csv(arguments.csv, arguments.by_orbit or None)
        if arguments.plot:
            census.plot().save(arguments.plot)
        if "pending" in census.status.values():
            return INTERRUPTED
        return COMPLETE if census.is_complete() else INCOMPLETE
