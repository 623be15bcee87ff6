r"""
Nonlift newforms, which find their Fourier coefficients when these are asked for

EXAMPLES::

    sage: from sage_borcherds import ParamodularCuspForms
    sage: f, = ParamodularCuspForms(3, 211).newforms(lifts=False)
    sage: f.hecke_field().degree(), f.hecke_trace(3), f.has_coefficients()
    (10, -16, False)
    sage: f[f.least_index()] != 0, f.has_coefficients()
    (True, True)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial

from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import FieldElement, ModuleElement

from ..coefficients.components import Component
from ..coefficients.hecke import prime
from ..coefficients.systems import MAX_WORK
from ..indices.orbits import Signs, symmetry_of
from ..paramodular.linear import combination_over, combinations
from ..paramodular.space import ParamodularForms
from ..support.proof import wants_proof
from ..support.reach import OutOfReach
from . import sources
from .galois_orbits import EigenvalueReader, GaloisOrbit, new_orbits
from .ledger import Effort, Ledger
from .newforms import Newform, Provenance, lifted_newforms, newform_class, normalised
from .solution import rests_on_solutions

_PROOFS = {
    "construction": "by its construction",
    "formula": "the solutions of Jacobi restriction are as many as the dimension formula says",
    "closure": "Hecke operators generate all solutions of Jacobi restriction from constructed forms",
}
# How much Systems.work_to may cost for an eigenvalue: beside a construction; before the search for one; and for each
# degree of a form that has none. A million takes about a second.
_SLIGHT_WORK, _FAIR_WORK, _WORK_PER_DEGREE = 100_000, 4_000_000, 6_000_000
# Up to this degree a saved form holds its coefficients, and needs no splitting when it is opened.
_SAVED_DEGREE = 12


def _key(p: int, second: bool) -> tuple[str, bool]:
    """Where a form remembers a proved eigenvalue."""
    return f"T_1({p}^2)" if second else f"T({p})", True


class NonliftNewform(Newform):
    """The newform of a :class:`.GaloisOrbit`. Its field, signs and first eigenvalues come from residues.

    The exact solutions, and the search for a construction, wait until something needs them.

    INPUT:

    - ``parent`` -- the forms over the Hecke field, whose generator may have any name
    - ``orbit`` -- the orbit
    - ``position`` -- its place among the orbits of its character

    EXAMPLES::

        sage: from sage_borcherds import ParamodularCuspForms
        sage: ParamodularCuspForms(3, 61).newforms()[0].orbit.degree
        1
    """

    def __init__(self, parent: ParamodularForms, orbit: GaloisOrbit, position: int) -> None:
        ModuleElement.__init__(self, parent)
        self.orbit, self._place, self._ledger = orbit, position, orbit.ledger
        self._signs, self._is_lift = orbit.character, False
        self._symmetry = symmetry_of(orbit.character, self._ledger.weight)
        # What is proved later does not change the text of the proof.
        self._reason = self._ledger.reasons.get(orbit.character, "conjectural")
        self._verdict = self._ledger.verdicts.get(orbit.character)
        self.remember_eigenform(new=True)

    def __reduce__(self) -> tuple[object, ...]:
        if self.orbit.degree <= _SAVED_DEGREE or self.has_coefficients() or self._reason == "conjectural":
            return super().__reduce__()
        return _found_again, (self._ledger, self._signs, self._place, self.parent(), self.eigenform_memory())

    def __bool__(self) -> bool:
        return True

    def with_name(self, name: str) -> Newform:
        field = self.hecke_field()
        if field is QQ or field.variable_name() == name:
            return self
        parent = self.parent().change_ring(NumberField(field.polynomial(), name, check=False))
        return newform_class(parent, NonliftNewform)(parent, self.orbit, self._place)

    def _in_field(self, x: FieldElement) -> FieldElement:
        return x if x.parent() is self.base_ring() else self.base_ring()(x.list())

    def has_coefficients(self) -> bool:
        return "_written" in vars(self)

    @cached_property
    def _may_be_constructed(self) -> bool:
        constructions = self._ledger.constructions
        constructions.construct(Effort.QUICK, [self._symmetry])
        if not constructions.nonlifts([self._symmetry]):
            return False
        span = constructions.span(self._symmetry)
        return self.orbit.may_lie_in(span.values, span.indices)

    @cached_property
    def _written(self) -> tuple[dict[Component, FieldElement], list[str]]:
        """The terms of the form, and the origins of their components."""
        restriction, field = self._ledger.restriction, self.base_ring()
        forms, rows = self.orbit.eigenform()
        indices = restriction.determining_indices(restriction.characters(self._symmetry))
        parts, origins = (
            combinations(normalised(field, rows, forms, indices, restriction), forms),
            [sources.RESTRICTION],
        )
        if self._may_be_constructed:
            parts, origins = self._ledger.constructions.restated(parts, self._symmetry)
        return combination_over(field, parts).components(), origins

    @cached_property
    def _terms(self) -> dict[Component, FieldElement]:  # type: ignore[override]
        return self._written[0]

    def _origins(self) -> list[str]:
        return self._written[1] if self._may_be_constructed else [sources.RESTRICTION]

    def _is_constructed(self) -> bool:
        return sources.RESTRICTION not in self._origins()

    @cached_property
    def provenance(self) -> Provenance:  # type: ignore[override]
        """The :class:`.Provenance`. To know the origin, the short searches for constructions are made.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: ParamodularCuspForms(3, 61).newforms()[0].provenance.origin
            'Gritsenko lifts and Borcherds products'
        """
        origins = self._origins()
        origin = " and ".join(filter(None, [", ".join(origins[:-1]), origins[-1]]))
        kind = "construction" if self._is_constructed() else self._reason
        return Provenance(self._signs, False, origin, kind, self._text(kind))

    def _text(self, kind: str) -> str:
        if kind in ("existence", "conjectural"):
            untried = "a solution of Jacobi restriction, for which no proof was tried"
            return self._verdict.text if self._verdict else untried
        if kind != "formula":
            forms = [self] if self._is_constructed() else self._ledger.constructions.span(self._symmetry).forms()
            if rests_on_solutions(forms):
                return _PROOFS[kind] + ", with oldforms that rest on the proof at a lower level"
        return _PROOFS[kind]

    def is_proved(self) -> bool:
        if self._ledger.is_whole(self._signs, self.orbit.piece.whole.dimension):
            return True
        return self._is_constructed() and super().is_proved()

    def _is_near(self, last: int) -> bool:
        """Whether solving up to a position modulo primes is likely the fastest way to an eigenvalue."""
        work = self.orbit.piece.whole.systems.work_to(last)
        has_searched = self._ledger.constructions.spent[self._symmetry] >= Effort.QUICK
        if work <= _SLIGHT_WORK or (work <= _FAIR_WORK and not has_searched):
            return True
        return work <= _WORK_PER_DEGREE * self.orbit.degree and not self._is_constructed()

    def _is_in_reach(self, last: int) -> bool:
        return self.orbit.piece.whole.systems.work_to(last) <= MAX_WORK

    def _reader(self, p: int, second: bool, accepts: Callable[[int], bool]) -> EigenvalueReader | None:
        """The way to an eigenvalue from residues, unless that is known, or needs a position that is not accepted."""
        if _key(p, second) in self._found or self.level() % (p if second else p * p) == 0 or not accepts(p):
            return None
        reader = self.orbit.hecke(p, second)
        return reader if accepts(reader.reading.last) else None

    def _best_eigenvalue(self, p: int, second: bool, otherwise: Callable[[], FieldElement]) -> FieldElement:
        """From residues if that is fast, or if the methods of all forms, which ``otherwise`` calls, do not reach."""
        key, reader = _key(p, second), self._reader(p, second, self._is_near)
        if reader is None and key not in self._found:
            try:
                return otherwise()
            except OutOfReach:
                if (reader := self._reader(p, second, self._is_in_reach)) is None:
                    raise
        if reader is not None:
            self._found[key] = self._in_field(self.orbit.eigenvalue(reader))
        return self._found[key]

    def _eigenvalue_at(self, p: int, proof: bool) -> FieldElement:
        return self._best_eigenvalue(p, False, partial(super()._eigenvalue_at, p, proof))

    def hecke_eigenvalue_T1(self, p: int, proof: bool | None = None) -> FieldElement:
        p, proof = prime(p), wants_proof(proof)
        return self._best_eigenvalue(p, True, partial(super().hecke_eigenvalue_T1, p, proof))

    def hecke_trace(self, p: int) -> Rational:
        reader = self._reader(prime(p), False, self._is_near)
        return self.orbit.trace(reader) if reader else super().hecke_trace(p)

    def atkin_lehner_eigenvalue(self, divisor: int | None = None) -> int:
        divisor = self.level() if divisor is None else divisor
        # This refuses a bad divisor.
        self.parent()(0).atkin_lehner(divisor)
        return ZZ(self._signs[self._ledger.restriction.orbits.divisors.index(divisor)])

    def fricke_eigenvalue(self) -> int:
        return self.atkin_lehner_eigenvalue()

    def is_symmetric(self) -> bool:
        return self._symmetry == 1


def _found_again(
    ledger: Ledger, character: Signs, position: int, parent: ParamodularForms, memory: dict[str, object]
) -> NonliftNewform:
    """A saved form that holds no coefficient. Every release orders the orbits alike."""
    orbit = new_orbits(ledger, [character])[position]
    if orbit.field().polynomial() != parent.base_ring().polynomial():
        raise ValueError("the saved newform is not among those of its space")
    form = newform_class(parent, NonliftNewform)(parent, orbit, position)
    form.restore_eigenform_memory(memory)
    return form


def nonlift_newforms(ledger: Ledger, symmetries: Sequence[int]) -> list[Newform]:
    """Return one newform for each Galois orbit of nonlifts among the solutions, in the order of :class:`.SortKey`.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: from sage_borcherds.spaces.nonlifts import nonlift_newforms
        sage: [f.hecke_eigenvalue(2) for f in nonlift_newforms(ledger_of(24, 1), (1, -1))]
        [-6465024, -5560320]
    """
    orbits = new_orbits(ledger, [signs for symmetry in symmetries for signs in ledger.restriction.characters(symmetry)])
    forms = []
    for j, orbit in enumerate(orbits):
        parent = ParamodularForms(ledger.weight, ledger.level).change_ring(orbit.field())
        position = sum(other.character == orbit.character for other in orbits[:j])
        forms.append(newform_class(parent, NonliftNewform)(parent, orbit, position))
    return forms


def find_newforms(ledger: Ledger, symmetries: tuple[int, ...], lifts: bool) -> list[Newform]:
    """Return one newform for each Galois orbit, either of the lifts or of the nonlifts among the solutions.

    INPUT:

    - ``ledger`` -- the ledger of a space of cusp forms
    - ``symmetries`` -- those of 1 and -1 that are wanted
    - ``lifts`` -- whether the lifts are wanted, or else the nonlifts

    OUTPUT: a list of :class:`.Newform` objects, in the order of :class:`.SortKey`

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: from sage_borcherds.spaces.nonlifts import find_newforms
        sage: [len(find_newforms(ledger_of(24, 1), (1, -1), lifts)) for lifts in (True, False)]
        [1, 2]
    """
    if not lifts:
        return nonlift_newforms(ledger, symmetries)
    return lifted_newforms(ledger) if 1 in symmetries else []
