r"""
Forms that are known only by Jacobi restriction

EXAMPLES::

    sage: from sage_borcherds.spaces.ledger import ledger_of
    sage: f, = ledger_of(35, 1).solutions(-1); f
    Paramodular form of weight 35 and level 1: Sol(1/1)
    sage: f[3, 1, 2], f[4, 1, 3]
    (1, -129421)
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ..coefficients.components import Component
from ..coefficients.restriction import restriction_of
from ..indices.orbits import Signs, orbits_of, symmetry_of
from ..indices.reduction import Index
from ..paramodular.form import ParamodularForm
from .exact import ExactSolutions, last_exact_position


class Definition(NamedTuple):
    """What fixes a solution in every release: its kind, its coefficients, and the position at which they suffice.

    It is the one that is 1 at ``indices[one]`` and 0 at the other ``indices``; or ``one`` holds all these values.

    EXAMPLES::

        sage: from sage_borcherds.spaces.solution import Definition
        sage: Definition(35, 1, True, (1,), 3, ((3, 1, 2),), 0).solved().values([(4, 1, 2)])
        [-69]
    """

    weight: int
    level: int
    cusp: bool
    character: Signs
    last: int
    indices: tuple[Index, ...]
    one: int | tuple[Rational, ...]

    def solved(self) -> ExactSolutions:
        """Return the solution, found anew.

        EXAMPLES::

            sage: from sage_borcherds.spaces.solution import Definition
            sage: Definition(10, 1, True, (1,), 1, ((1, 1, 1),), 0).solved().count
            1
        """
        restriction = restriction_of(self.weight, self.level, self.cusp)
        restriction.deepen_to(self.last)
        values = self.one if isinstance(self.one, tuple) else [int(j == self.one) for j in range(len(self.indices))]
        return ExactSolutions.of(restriction, self.character, self.indices, matrix(QQ, len(values), 1, values))


class Solution(Component):
    """A solution of Jacobi restriction, which is a form once that has been proved.

    It prints as ``Sol(j/s; signs)``: the `j`-th of the `s` solutions beyond the lifts that have these Atkin-Lehner
    signs at the primes of the level.

    INPUT:

    - ``definition`` -- a :class:`Definition`
    - ``number`` -- the pair `(j, s)`, where `j` counts from 1
    - ``proved`` -- a truth value, or a function that tells whether there is a proof by now
    - ``solutions`` -- (optional) all the `s` solutions, if they are at hand

    EXAMPLES::

        sage: from sage_borcherds.spaces.solution import Definition, Solution
        sage: chi = Solution(Definition(10, 1, True, (1,), 1, ((1, 1, 1),), 0), (1, 1), False)
        sage: chi.coefficient(2, 2, 2), chi.is_proved()
        (240, False)
    """

    rational_rule = True

    def __init__(
        self,
        definition: Definition,
        number: tuple[int, int],
        proved: bool | Callable[[], bool],
        solutions: ExactSolutions | None = None,
    ) -> None:
        k, N = definition.weight, definition.level
        super().__init__(k, N, symmetry_of(definition.character, k))
        self.definition, self._number, self._proved = definition, number, proved
        self._solutions, self._column = solutions, 0 if solutions is None else number[0] - 1
        # At a squarefree level, an index of discriminant D reduces to a position m with 3 m^2 <= D.
        self.reach = 3 * last_exact_position(k, N) ** 2

    def __reduce__(self) -> tuple[object, ...]:
        return Solution, (self.definition, self._number, self.is_proved())

    def is_proved(self) -> bool:
        return self._proved() if callable(self._proved) else self._proved

    def _name(self, tex: bool) -> str:
        orbits = orbits_of(self.level)
        eigenvalues = dict(zip(orbits.divisors, self.definition.character, strict=True))
        signs = "".join("+" if eigenvalues[Q] > 0 else "-" for Q in orbits.prime_powers)
        text = "{}/{}".format(*self._number) + (f"; {signs}" if signs else "")
        return rf"\mathrm{{Sol}}({text})" if tex else f"Sol({text})"

    def _compute(self, n: int, r: int, m: int) -> Rational:
        if self._solutions is None:
            self._solutions = self.definition.solved()
        sign, row = self._solutions.row((n, r, m))
        return sign * row[self._column]


def solutions_in(forms: Iterable[ParamodularForm]) -> list[Solution]:
    """Return each :class:`Solution` that enters one of some forms, at any depth.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: from sage_borcherds.spaces.solution import solutions_in
        sage: ledger = ledger_of(20, 1)
        sage: len(solutions_in(ledger.solutions(1)[0].level_raise(2))), solutions_in(ledger.lifts)
        (1, [])
    """
    parts = list(dict.fromkeys(part for form in forms for part in form.components()))
    seen = set(parts)
    for part in parts:
        parts += [inner for inner in dict.fromkeys(part.inputs()) if inner not in seen]
        seen.update(part.inputs())
    return [part for part in parts if isinstance(part, Solution)]


def rests_on_solutions(forms: Iterable[ParamodularForm]) -> bool:
    """Return whether a :class:`Solution` enters one of some forms, at any depth.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: from sage_borcherds.spaces.solution import rests_on_solutions
        sage: ledger = ledger_of(20, 1)
        sage: rests_on_solutions(ledger.solutions(1)[0].level_raise(2)), rests_on_solutions(ledger.lifts)
        (True, False)
    """
    return bool(solutions_in(forms))
