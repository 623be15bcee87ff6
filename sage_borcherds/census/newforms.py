"""The census of spaces and their nonlift newforms."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import __version__
from ..storage.documents import SPACE_FIELDS, read
from ..support.files import is_stale
from .cases import Case
from .orbits import signs_text
from .task import CensusTask, Document

if TYPE_CHECKING:
    from ..spaces.cusp_forms import WholeCuspSpace

# For each of two primes, the prime and the coefficients of x and x^2 in the Euler factor.
_EULER_COLUMNS = ("p1", "a1", "b1", "p2", "a2", "b2")
_ORBIT_COLUMNS = ("orbit", "degree", "signs", *_EULER_COLUMNS, "field", "proof")


class NewformsTask(CensusTask):
    """The bounds of each space and its nonlift newforms; with ``proof``, after every attempt to prove them.

    A file that was made without proof is replaced by a run with proof, unless its bounds meet already. So is one
    in which an older version failed. Without ``formula``, so is one whose proof rests on the dimension formula.

    EXAMPLES::

        sage: from sage_borcherds import run_census
        sage: print(run_census(2, [248, 249], tmp_dir(), task="newforms", jobs=1).text())
        Census of 2 cases: 2 computed, 0 already complete, 0 failed, 0 not reached.
        weight  level  status    orbits  lifts  lower  upper  settled  degrees  proofs
        2       248    complete  0       3      3      3      yes
        2       249    complete  1       5      6      6      yes      1        construction
    """

    prefix = "newforms_"
    fields = {**SPACE_FIELDS, "newforms": list, "proof": bool}
    columns = ("orbits", "lifts", "lower", "upper", "settled", "degrees", "proofs")
    detail_columns = ("lifts", "lower", "upper", "settled", "uses_formula", *_ORBIT_COLUMNS)
    details_first = False
    # A task that Sage's save stored may have no such choice of its own.
    formula = True
    title, quantity = "Nonlift newforms, proved or conjectural", "number of Galois orbits"

    def __init__(self, proof: bool = True, formula: bool = True) -> None:
        self.proof, self.formula = proof, formula

    def prepare(self) -> None:
        from ..storage import spaces  # noqa: F401

    def compute(self, case: Case) -> str:
        from ..spaces.cusp_forms import ParamodularCuspForms

        space = ParamodularCuspForms(*case)
        space.settle(self.proof, self.formula)
        newforms = space.newforms(lifts=False, proof=False).data()
        head: Document = {"proof": self.proof, "uses_formula": space.uses_formula()}
        if not self.formula:
            head["without_formula"] = {"proved": not head["uses_formula"], "version": __version__}
        return space.document(**head, newforms=newforms)

    def is_enough(self, document: Document) -> bool:
        if (
            not self.formula
            and _uses_formula(document)
            and is_stale(document.get("without_formula", {"proved": False}))
        ):
            return False
        if not self.proof or _is_settled(document):
            return True
        return document["proof"] and not any(map(is_stale, _attempts(document)))

    def summary(self, document: Document) -> list[Any]:
        forms, settled = document["newforms"], "yes" if _is_settled(document) else "no"
        degrees, proofs = (" ".join(str(form[key]) for form in forms) for key in ("degree", "proof"))
        return [len(forms), document["lifts"], *document["bounds"], settled, degrees, proofs]

    def details(self, path: Path) -> list[dict[str, object]]:
        document = read(path, self.fields)
        head = dict(zip(self.columns[1:5], self.summary(document)[1:5], strict=True))
        head["uses_formula"] = "yes" if _uses_formula(document) else "no"
        return [head | _row(j, form) for j, form in enumerate(document["newforms"])] or [head]

    def load(self, path: Path) -> WholeCuspSpace:
        from ..storage.spaces import load_space

        return load_space(path)


def _row(position: int, form: Document) -> dict[str, object]:
    values = [x for p, factor in form["euler_factors"].items() for x in (p, *factor[1:3])]
    return {
        "orbit": position,
        "degree": form["degree"],
        "signs": signs_text(form["signs"]),
        **dict(zip(_EULER_COLUMNS, map(_cell, values), strict=False)),
        "field": form["field"] if form["degree"] > 1 else None,
        "proof": form["proof"],
    }


def _cell(text: str) -> int | str:
    """An integer, or a polynomial. That stands in brackets, as a spreadsheet takes a sign to begin a formula."""
    return int(text) if text.removeprefix("-").isdigit() else f"({text})"


def _attempts(document: Document) -> list[Document]:
    return [item["existence"] for entry in document["work"] for item in entry["characters"] if item["existence"]]


def _uses_formula(document: Document) -> bool:
    # An older file does not say. Any nonlift then counts; up to weight 2, only a proof of existence can.
    if document["weight"] > 2:
        return document.get("uses_formula", document["bounds"][1] > document["lifts"])
    named = any(attempt["proved"] and "dimension formula" in attempt["text"] for attempt in _attempts(document))
    return document.get("uses_formula", named)


def _is_settled(document: Document) -> bool:
    if document["bounds"][1] == document["lifts"]:
        return True
    # The work includes the lower levels, without which old and new cannot be told apart.
    bounds_meet = all(entry["bounds"][0] == entry["bounds"][1] for entry in document["work"])
    return bounds_meet and all(form["status"] == "proved" for form in document["newforms"])
