"""The census of Galois orbits: degrees, signs, fields and traces, with no Fourier coefficient and no search."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from ..storage.documents import read, text_of
from .cases import Case
from .task import CensusTask, Document

# An orbit has its traces at two or three primes.
_TRACE_COLUMNS = ("p1", "trace1", "p2", "trace2", "p3", "trace3")
# A longer polynomial stands in the file of the case only.
_LARGEST_DEGREE = 12


class OrbitsTask(CensusTask):
    """The nonlift newforms of each space, as far as their eigenvalues go.

    Only the lifts and the dimension formula prove that solutions are forms. Other orbits are marked as conjectural.

    EXAMPLES::

        sage: from sage_borcherds import run_census
        sage: census = run_census(3, [96, 97], tmp_dir(), task="orbits", jobs=1)
        sage: print(census.text())
        Census of 2 cases: 2 computed, 0 already complete, 0 failed, 0 not reached.
        weight  level  status    orbits  lifts  upper  settled  degrees
        3       96     complete  1       4      5      no       1
        3       97     complete  1       11     13     yes      2
        sage: orbit, = census[3, 97]
        sage: orbit["field"], orbit["signs"], orbit["traces"], orbit["status"]
        ('a^2 - a - 1', {'97': -1}, {'2': -9, '3': -4, '5': -4}, 'proved')
    """

    prefix = "orbits_"
    fields = {"weight": int, "level": int, "lifts": int, "upper": int, "settled": bool, "orbits": list}
    columns = ("orbits", "lifts", "upper", "settled", "degrees")
    detail_columns = ("lifts", "upper", "settled", "orbit", "degree", "signs", *_TRACE_COLUMNS, "field")
    title, quantity = "Nonlift newforms, proved or conjectural", "number of Galois orbits"

    def prepare(self) -> None:
        from ..spaces import orbit_data  # noqa: F401

    def compute(self, case: Case) -> str:
        from ..spaces.orbit_data import orbit_data

        head, orbits = orbit_data(*case)
        return text_of({"kind": "orbits", **head}, orbits, "orbits")

    def summary(self, document: Document) -> list[object]:
        orbits, settled = document["orbits"], "yes" if document["settled"] else "no"
        degrees = " ".join(str(orbit["degree"]) for orbit in orbits)
        return [len(orbits), document["lifts"], document["upper"], settled, degrees]

    def details(self, path: Path) -> list[dict[str, object]]:
        document = read(path, self.fields)
        head = {"lifts": document["lifts"], "upper": document["upper"], "settled": self.summary(document)[3]}
        return [head | _row(j, orbit) for j, orbit in enumerate(document["orbits"])] or [head]

    def load(self, path: Path) -> list[Document]:
        return read(path, self.fields)["orbits"]


def signs_text(signs: Mapping[str, int]) -> str:
    """Return the Atkin-Lehner signs of a document as they stand in a table.

    EXAMPLES::

        sage: from sage_borcherds.census.orbits import signs_text
        sage: signs_text({"4": -1, "233": 1})
        'W4- W233+'
    """
    return " ".join(f"W{Q}{'+' if sign > 0 else '-'}" for Q, sign in signs.items())


def _row(position: int, orbit: Document) -> dict[str, object]:
    traces = [value for p, trace in orbit["traces"].items() for value in (int(p), int(trace))]
    return {
        "orbit": position,
        "degree": orbit["degree"],
        "signs": signs_text(orbit["signs"]),
        **dict(zip(_TRACE_COLUMNS, traces, strict=False)),
        "field": orbit["field"] if 1 < orbit["degree"] <= _LARGEST_DEGREE else None,
    }
