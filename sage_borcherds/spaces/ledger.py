r"""
What is proved of one space, and the work that proves more

Jacobi restriction gives an upper bound for each character of the Atkin-Lehner involutions. A character is *settled*
when a lower bound meets it, and then all its solutions are forms. See :ref:`lower-bounds`.

EXAMPLES::

    sage: from sage_borcherds.spaces.ledger import Effort, ledger_of
    sage: ledger = ledger_of(2, 249)
    sage: ledger.settle(Effort.QUICK)
    sage: ledger.bounds(), sorted(set(ledger.reasons.values()))
    ((6, 6), ['construction', 'lifts'])
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, partial

from sage.arith.misc import prime_divisors
from sage.matrix.constructor import matrix
from sage.misc.cachefunc import weak_cached_function
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..coefficients.restriction import Restriction, restriction_of
from ..indices.orbits import Signs
from ..indices.reduction import Index
from ..jacobi.dimensions import dimension
from ..lattices.modular import pivot_columns
from ..paramodular.form import ParamodularForm
from ..paramodular.space import ParamodularForms
from . import sources
from .closure import Closure, projections
from .constructions import BOTH, Constructions, Effort
from .dimensions import formula_dimension, meets_formula
from .exact import ExactSolutions
from .existence import Verdict, prove_existence
from .rank import KnownForms, known_forms
from .solution import Definition, Solution


class Ledger:
    """The bounds, constructions and proofs for the cusp forms, or all forms, of a weight and level.

    ``reasons`` holds for each settled character how it was settled: ``"lifts"``, ``"formula"``, ``"construction"``,
    ``"closure"`` or ``"existence"``. ``verdicts`` holds the outcome of each attempt to prove existence, and
    ``without_formula`` of each that was made to replace the dimension formula.

    INPUT:

    - ``weight``, ``level`` -- positive integers, not checked here; :func:`ledger_of` gives the ledger that all spaces
      share
    - ``cusp`` -- whether the ledger is for the cusp forms only

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import Effort, Ledger
        sage: ledger = Ledger(20, 1, True)
        sage: ledger.settle(Effort.QUICK)
        sage: ledger.reasons
        {(1,): 'formula'}
    """

    def __init__(self, weight: int, level: int, cusp: bool) -> None:
        self.weight, self.level, self.cusp = weight, level, cusp
        self.reasons: dict[Signs, str] = {}
        self.verdicts: dict[Signs, Verdict] = {}
        self.without_formula: dict[Signs, Verdict] = {}
        self.constructions = Constructions(self)
        self._lower: dict[Signs, int] = {}
        self._closures: dict[Signs, Closure] = {}
        self._ranks: dict[Signs, KnownForms] = {}
        self._solutions: dict[tuple[Signs, int], tuple[ExactSolutions, list[ParamodularForm]]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        from .record import record_of, restored

        return restored, (record_of(self),)

    @cached_property
    def restriction(self) -> Restriction:
        """The upper bound, deepened until it meets the lifts or the formula, or stops falling.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: sum(ledger_of(9, 16).restriction.dimensions().values())
            16
        """
        restriction = restriction_of(self.weight, self.level, self.cusp)
        if meets_formula(restriction):
            self.reasons = dict.fromkeys(restriction.orbits.characters, "formula")
        for patience in (1, 2, 3):
            if not self.reasons and sum(restriction.dimensions().values()) > self.lift_dimension():
                restriction.deepen_until_stable(patience)
        return restriction

    def lift_dimension(self) -> int:
        """Return the dimension of the Gritsenko lifts.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(2, 277).lift_dimension()
            10
        """
        return dimension(self.weight, self.level, self.cusp)

    @cached_property
    def lifts(self) -> list[ParamodularForm]:
        """A basis of the Gritsenko lifts.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: len(ledger_of(20, 1).lifts)
            2
        """
        return sources.lifts(self.weight, self.level, self.cusp)

    def _characters(self, symmetries: Iterable[int]) -> list[Signs]:
        return [character for symmetry in symmetries for character in self.restriction.characters(symmetry)]

    def upper_bound(self, symmetry: int) -> int:
        """Return the number of solutions of a symmetry.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(2, 587).upper_bound(-1)
            1
        """
        return sum(self.restriction.dimensions()[character] for character in self._characters([symmetry]))

    def has_nonlifts(self, symmetry: int) -> bool:
        """Return whether a symmetry has more solutions than lifts.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(2, 277).has_nonlifts(1), ledger_of(2, 277).has_nonlifts(-1)
            (True, False)
        """
        return self.upper_bound(symmetry) > (self.lift_dimension() if symmetry == 1 else 0)

    def _beyond_lifts(self, character: Signs) -> list[int]:
        """The places among the early determining indices that are left when the lifts have taken theirs."""
        indices = self.restriction.determining_indices([character], early=True)
        lifts = self.lifts if character in self.restriction.characters(1) else []
        values = projections(lifts, self.level, character, indices)
        taken = values.pivots()
        if len(pivot_columns(values.denominator() * values)) < len(taken):
            raise ArithmeticError("the lifts are dependent modulo the prime")
        return [j for j in range(len(indices)) if j not in taken]

    def open_characters(self, symmetries: Iterable[int] = BOTH) -> list[Signs]:
        """Return the characters that are not settled by what has been done so far.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Ledger
            sage: Ledger(2, 587, True).open_characters()
            [(1, 1), (1, -1)]
        """
        for symmetry in symmetries:
            only_lifts = not self.has_nonlifts(symmetry)
            for character in self._characters([symmetry]):
                upper = self.restriction.dimensions()[character]
                if character in self.reasons:
                    continue
                if character not in self._lower:
                    self._lower[character] = upper if only_lifts else upper - self.nonlift_count(character)
                    if self._lower[character] == upper:
                        self.reasons[character] = "lifts"
                elif self._lower[character] == upper:
                    self.reasons[character] = "closure" if self.nonlift_count(character) else "lifts"
        return [character for character in self._characters(symmetries) if character not in self.reasons]

    def bounds(self, symmetries: Sequence[int] = BOTH) -> tuple[int, int]:
        """Return the proved lower and upper bound for the dimension, from what has been done so far.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Ledger
            sage: Ledger(2, 587, True).bounds()
            (18, 20)
        """
        if len(symmetries) == 2 and (known := formula_dimension(self.weight, self.level, self.cusp)) is not None:
            settled = sum(self.restriction.dimensions()[character] for character in self.reasons)
            if settled > known:
                raise ArithmeticError(f"{settled} forms are proved, and the dimension formula gives {known}")
            return known, known
        unsettled, upper = self.open_characters(symmetries), self.restriction.dimensions()
        total = sum(map(self.upper_bound, symmetries))
        return total - sum(upper[character] - self._lower[character] for character in unsettled), total

    def settle(self, effort: Effort, symmetries: Sequence[int] = BOTH) -> None:
        """Work until the characters of some symmetries are settled, or the effort is spent. Ctrl-C loses no proof.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Effort, Ledger
            sage: ledger = Ledger(9, 16, True)
            sage: ledger.settle(Effort.QUICK, [-1])
            sage: ledger.bounds([-1])
            (1, 1)
        """
        for step in (Effort.QUICK, Effort.CONSTRUCT):
            if step <= effort:
                self.constructions.construct(
                    step, [symmetry for symmetry in symmetries if self.open_characters([symmetry])]
                )
        if effort == Effort.PROVE and self.cusp:
            for character in self.open_characters(symmetries):
                if character not in self.verdicts:
                    self.record_verdict(character, self.try_existence(character))

    def try_existence(self, character: Signs, formula: bool = True) -> Verdict:
        """Try to prove that all cuspidal solutions of a character are forms. The outcome is not recorded.

        INPUT:

        - ``character`` -- Atkin-Lehner signs that have more solutions than lifts
        - ``formula`` -- (default: ``True``) whether the proof may rest on the dimension formula

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Ledger
            sage: Ledger(20, 1, True).try_existence((1,), formula=False).text
            'constructed forms span the solutions of Jacobi restriction'
        """
        # From weight 4 on there are products of lifts, and their rank is far cheaper than twice the weight.
        if self.weight >= 4:
            forms = self._ranks[character] = known_forms(self.restriction, character, formula)
            if not forms.missing():
                return Verdict(True, f"{forms.description()} span the solutions of Jacobi restriction")
        return prove_existence(self.exact_solutions(character), self.lift_characters(), formula)

    def not_tried(self) -> list[str]:
        """Return, in words, the work that might have settled more and was out of reach. It is empty if all is settled.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Ledger
            sage: Ledger(20, 1, True).not_tried()
            []
        """
        if not (unsettled := self.open_characters()):
            return []
        notes = list(self.constructions.not_tried)
        for work in (self._closures, self._ranks):
            notes += [note for character in unsettled if character in work for note in work[character].not_tried]
        if not self.restriction.can_reach(self.restriction.last + 1):
            notes.append(f"Jacobi restriction beyond m = {self.restriction.last}, the limit")
        return list(dict.fromkeys(notes))

    def record_verdict(self, character: Signs, verdict: Verdict) -> None:
        """Keep the outcome of an attempt to prove that all solutions of a character are forms, in place of any earlier.

        EXAMPLES::

            sage: from sage_borcherds.spaces.existence import Verdict
            sage: from sage_borcherds.spaces.ledger import Ledger
            sage: ledger = Ledger(2, 277, True)
            sage: ledger.record_verdict((1, 1), Verdict(False, "not tried"))
            sage: ledger.bounds()
            (10, 11)
        """
        self.verdicts[character] = verdict
        if verdict.proved and self.reasons.get(character) in (None, "formula"):
            self.reasons[character] = "existence"
        elif not verdict.proved and self.reasons.get(character) == "existence":
            del self.reasons[character]

    def nonlift_count(self, character: Signs) -> int:
        """Return how many more solutions a character has than lifts.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(3, 211).nonlift_count((1, -1))
            10
        """
        return len(self._beyond_lifts(character))

    def lift_characters(self) -> list[Signs]:
        """Return the characters of the nonzero Gritsenko lifts.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(2, 249).lift_characters()
            [(1, 1, 1, 1), (1, -1, -1, 1)]
        """
        upper = self.restriction.dimensions()
        return [signs for signs in self._characters([1]) if self.nonlift_count(signs) < upper[signs]]

    def exact_solutions(self, character: Signs) -> ExactSolutions:
        """Return the solutions of a character beyond the lifts, of which there must be some.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(3, 211).exact_solutions((1, -1)).count
            10
        """
        return self._solved(character)[0]

    def _solved(self, character: Signs) -> tuple[ExactSolutions, list[ParamodularForm]]:
        indices = tuple(self.restriction.determining_indices([character], early=True))
        if (character, len(indices)) not in self._solutions:
            values = matrix.identity(QQ, len(indices)).matrix_from_columns(self._beyond_lifts(character))
            self._solutions[character, len(indices)] = self.solved_with(character, indices, values)
        return self._solutions[character, len(indices)]

    def solved_with(
        self, character: Signs, indices: Sequence[Index], values: Matrix
    ) -> tuple[ExactSolutions, list[ParamodularForm]]:
        """Return the exact solutions that have given values, and the same as forms.

        INPUT:

        - ``character`` -- the Atkin-Lehner signs
        - ``indices`` -- as many determining indices as it has solutions
        - ``values`` -- a rational matrix, with a row for each index and a column for each solution

        OUTPUT: an :class:`.ExactSolutions`, and a list of forms

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(35, 1).solved_with((1,), [(3, 1, 2)], matrix([2]))[1][0][4, 1, 2]
            -138
        """
        k, N, last = self.weight, self.level, self.restriction.settled_at[character]
        exact, forms = ExactSolutions.of(self.restriction, character, indices, values), []
        for j, column in enumerate(values.columns(), 1):
            definition = Definition(k, N, self.cusp, character, last, tuple(indices), tuple(column))
            solution = Solution(definition, (j, values.ncols()), partial(self.is_whole, character, len(indices)), exact)
            forms.append(ParamodularForms(k, N).from_component(solution))
        return exact, forms

    def is_whole(self, character: Signs, size: int) -> bool:
        """Return whether the forms of a character are proved by now to have this dimension.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(20, 1).is_whole((1,), 3)
            True
        """
        return self.restriction.dimensions()[character] == size and character in self.reasons

    def solutions(self, symmetry: int) -> list[ParamodularForm]:
        """Return solutions of a symmetry that complete the lifts to a basis of all solutions.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: len(ledger_of(24, 1).solutions(1))
            2
        """
        if not self.has_nonlifts(symmetry):
            return []
        characters = [character for character in self._characters([symmetry]) if self.nonlift_count(character)]
        return [form for character in characters for form in self._solved(character)[1]]

    def generators(self, symmetry: int) -> list[ParamodularForm]:
        """Return the lifts, if the symmetry is 1, followed by the :meth:`solutions`.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: len(ledger_of(24, 1).generators(1))
            5
        """
        return (self.lifts if symmetry == 1 else []) + self.solutions(symmetry)

    def close(self, symmetries: Iterable[int], primes: int = 2) -> bool:
        """Raise the lower bounds to what the spans give with their Hecke closure. Return whether all is settled.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Ledger
            sage: Ledger(2, 277, True).close([1])
            False
        """
        for symmetry in symmetries:
            for character in self.open_characters([symmetry]):
                span = self.constructions.span(symmetry)
                if not self.constructions.unspanned([symmetry]):
                    self.reasons[character] = "construction"
                elif any(member.origin != sources.LIFTS for member in span.members):
                    if character not in self._closures:
                        self._closures[character] = Closure(self.restriction, character)
                    self._closures[character].add(span.forms())
                    if self._closures[character].dimension(0) == self.restriction.dimensions()[character]:
                        self.reasons[character] = "construction"
                    self._lower[character] = self._closures[character].dimension(primes)
        return not self.open_characters(symmetries)

    def lower_ledgers(self) -> list[Ledger]:
        """Return the ledgers of the levels `N/p` and `N/p^2`, from which all oldforms come.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: [ledger.level for ledger in ledger_of(3, 12).lower_ledgers()]
            [6, 3, 4]
        """
        N = self.level
        return [ledger_of(self.weight, N // p**e) for p in map(int, prime_divisors(N)) for e in (1, 2) if N % p**e == 0]

    def related(self, weight: int, cusp: bool) -> Ledger:
        """Return the ledger of another weight or kind at this level.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(3, 12).related(2, True) is ledger_of(2, 12)
            True
        """
        return ledger_of(weight, self.level, cusp)

    def early_indices(self) -> list[Index]:
        """Return indices of small `m` that determine the solutions, whatever their symmetry.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger_of(35, 1).early_indices()
            [(3, 1, 2), (2, 1, 3)]
        """
        by_symmetry = (self.restriction.determining_indices(self._characters([sign]), early=True) for sign in BOTH)
        indices = [index for some in by_symmetry for index in some]
        return list(dict.fromkeys(indices + [index[::-1] for index in indices]))


@weak_cached_function(cache=64)
def _ledger(weight: int, level: int, cusp: bool) -> Ledger:
    return Ledger(weight, level, cusp)


def ledger_of(weight: int, level: int, cusp: bool = True) -> Ledger:
    """Return the shared :class:`Ledger` of a weight and level.

    INPUT:

    - ``weight``, ``level`` -- positive integers
    - ``cusp`` -- (default: ``True``) whether the ledger is for the cusp forms only

    OUTPUT: the same object for as long as anything holds it, with all that has been proved so far. Nothing is computed
    here.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: ledger_of(2, 277) is ledger_of(2, 277)
        True
    """
    return _ledger(int(weight), int(level), cusp)
