r"""
Jacobi restriction modulo a prime

Take unknown Jacobi forms as the Fourier-Jacobi coefficients, one `m` at a time, and equate their coefficients at
equivalent indices. Past :func:`.last_position`, the number of solutions bounds the dimension of the paramodular forms
with given Atkin-Lehner signs. See :ref:`restriction`.

EXAMPLES::

    sage: from sage_borcherds.coefficients.restriction import restriction_of
    sage: restriction_of(2, 277).dimensions()
    {(1, -1): 0, (1, 1): 11}
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy
from sage.matrix.constructor import matrix

from ..indices.orbits import Signs, orbits_of, sign_of_ways, symmetry_of
from ..indices.reduction import Index, discriminant
from ..indices.valuation import last_position
from ..jacobi.basis import determining_classes
from ..jacobi.columns import column_basis
from ..jacobi.dimensions import dimension
from ..lattices.elimination import Array, centred
from ..lattices.modular import FIELD, PRIME, Matrix, pivot_columns
from ..lattices.residue_arrays import matrix_of_array
from ..lattices.staircase import Staircase, continued
from ..support.arguments import MAX_INDEX
from ..support.progress import progress_bar
from ..support.reach import OutOfReach

# The largest space of Jacobi forms that is solved for.
MAX_JACOBI_DIMENSION = 4700
# A position with so many Jacobi forms takes about a second.
_CHEAP_DIMENSION = 400


class Equation(NamedTuple):
    """The coefficient at ``index`` is that at ``target``, times the sign that the ``ways`` give.

    With no ways, it is zero.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import equations_of
        sage: next(equations_of(1, 2, False))
        Equation(index=(0, 0, 2), target=(2, 0, 0), ways=3)
    """

    index: Index  # type: ignore[assignment]
    target: Index
    ways: int

    def is_tie(self) -> bool:
        """Return whether its side at its own position is the same for every character.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import equations_of
            sage: [equation.is_tie() for equation in equations_of(1, 1, True)]
            [True, False, False]
        """
        return self.target[2] < self.index[2] or not self.ways


def equations_of(level: int, m: int, cusp: bool) -> Iterator[Equation]:
    """Iterate by discriminant over all equations that tie the coefficient at `m` to itself and to earlier ones.

    INPUT:

    - ``level`` -- the level `N`
    - ``m`` -- the position of the Fourier-Jacobi coefficient, a positive integer
    - ``cusp`` -- whether to begin with the equations that make the singular coefficients zero

    OUTPUT: an iterator over :class:`Equation` objects, which are found a batch at a time. They serve every weight and
    all signs.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import equations_of
        sage: [equation.index for equation in equations_of(1, 1, True)]
        [(0, 0, 1), (1, 1, 1), (1, 0, 1)]
    """
    orbits, index = orbits_of(level), m * level
    if cusp:
        singular = [(r * r // (4 * index), r, m) for r in range(index + 1) if r * r % (4 * index) == 0]
        yield from (Equation(entry, entry, 0) for entry in singular)
    # Past this discriminant an index has no other vector as short as its last.
    low, end = 1 if cusp else 0, 4 * m * index + 1
    while low < end:
        high = min(end, max(2 * low, index))
        yield from (Equation(*entry[1:]) for entry in orbits.equations(m, low, high))
        low = high


def by_position(indices: Sequence[Index]) -> dict[int, list[Index]]:
    """Return the distinct indices for each `m`, in increasing order of `m`.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import by_position
        sage: by_position([(2, 0, 2), (1, 1, 1), (1, 1, 1)])
        {1: [(1, 1, 1)], 2: [(2, 0, 2)]}
    """
    groups = defaultdict(list)
    for index in dict.fromkeys(indices):
        groups[index[2]].append(index)
    return dict(sorted(groups.items()))


def signed_rows(values: Matrix, positions: Sequence[int], signs: Sequence[int]) -> Matrix:
    """Return the rows of a matrix at some positions, each times 1, -1 or 0.

    INPUT:

    - ``values`` -- a matrix
    - ``positions`` -- numbers of its rows, which may repeat
    - ``signs`` -- the factor for each position

    OUTPUT: a matrix over the same ring, with one row for each position

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import signed_rows
        sage: signed_rows(matrix([[2], [3]]), [1, 1, 0], [-1, 0, 1]).list()
        [-3, 0, 2]
    """
    rows = values.matrix_from_rows(positions)
    factors = {sign: values.base_ring()(sign) for sign in (0, -1)}
    for j, sign in enumerate(signs if rows.ncols() else ()):
        if sign != 1:
            rows.rescale_row(j, factors[sign])
    return rows


class _Columns:
    """The coefficients of the Jacobi bases at some indices, modulo the prime."""

    def __init__(self, weight: int, level: int, indices: Sequence[Index]) -> None:
        groups = by_position(indices)
        self.blocks = {
            m: column_basis(weight, m * level).residues([index[:2] for index in group]) for m, group in groups.items()
        }
        rows = {index: j for j, index in enumerate(index for group in groups.values() for index in group)}
        self._rows = [rows[index] for index in indices]

    def of_solutions(self, solutions: Staircase) -> Array:
        """The coefficients of the solutions, with a row for each index."""
        return solutions.values(self.blocks)[self._rows]


def _signs(ways: Iterable[int], weight: int, character: Signs) -> Array:
    """A column of the signs that some ways give."""
    return numpy.array([sign_of_ways(entry, weight, character) for entry in ways], dtype=float).reshape(-1, 1)


class Restriction:
    """The solutions up to some position ``last``, for each character of the Atkin-Lehner involutions.

    INPUT:

    - ``weight``, ``level`` -- positive integers
    - ``cusp`` -- whether to look for cusp forms only

    ``equations[m]`` lists the equations that were used at each `m`. A new object has no position yet.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import Restriction
        sage: restriction = Restriction(20, 1, True)
        sage: restriction.deepen_to(2)
        sage: restriction.last, restriction.dimensions()
        (2, {(1,): 3})
    """

    def __init__(self, weight: int, level: int, cusp: bool) -> None:
        self.weight, self.level, self.cusp = int(weight), int(level), cusp
        self.orbits, self.bound = orbits_of(self.level), last_position(self.weight, self.level)
        self.equations: list[list[Equation]] = []
        # The solutions of each character, with a block of coordinates in the basis of Jacobi forms for each m.
        self._solutions = dict.fromkeys(self.orbits.characters, Staircase([], PRIME))
        # The last position at which the number of solutions of a character changed.
        self.settled_at = dict.fromkeys(self.orbits.characters, self.bound)
        self._indices: dict[tuple[object, ...], list[Index]] = {}

    @property
    def last(self) -> int:
        """The last position `m` that has been solved for.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import Restriction
            sage: Restriction(20, 1, True).last
            -1
        """
        return len(self.equations) - 1

    def dimensions(self) -> dict[Signs, int]:
        """Return the number of solutions of each character, which from ``bound`` on is a proved upper bound.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: sum(restriction_of(2, 249).dimensions().values())
            6
        """
        return {character: solutions.dimension() for character, solutions in self._solutions.items()}

    def characters(self, symmetry: int) -> list[Signs]:
        """Return the characters of the symmetric forms, for 1, or of the antisymmetric forms, for -1.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import Restriction
            sage: Restriction(3, 61, True).characters(1)
            [(1, -1)]
        """
        return [signs for signs in self.orbits.characters if symmetry_of(signs, self.weight) == symmetry]

    def can_reach(self, m: int) -> bool:
        """Return whether the Jacobi forms of a position are within the limit.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import Restriction
            sage: Restriction(4, 997, True).can_reach(30)
            False
        """
        return is_within_limit(self.weight, self.level, m)

    def deepen_to(self, last: int) -> None:
        """Solve for the positions up to ``last``. After Ctrl-C, those that were finished are kept.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import Restriction
            sage: restriction = Restriction(35, 1, True)
            sage: restriction.deepen_to(4)
            sage: restriction.dimensions()
            {(1,): 1}
        """
        if last > self.last and not self.can_reach(last):
            raise OutOfReach(
                f"Jacobi restriction at weight {self.weight} and level {self.level} needs Jacobi forms of index "
                f"{last * self.level}, past the limit of {MAX_JACOBI_DIMENSION} dimensions"
            )
        title = f"restriction ({self.weight}, {self.level})"
        for m in progress_bar(title, "positions", range(self.last + 1, last + 1)):
            self._solve_position(m)

    def deepen_until_stable(self, patience: int = 1) -> None:
        """Solve for further positions until so many in a row have removed no solution, or the next is costly.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import Restriction
            sage: restriction = Restriction(9, 16, True)
            sage: restriction.deepen_until_stable()
            sage: restriction.bound, restriction.last, restriction.dimensions()
            (3, 5, {(1, -1): 15, (1, 1): 1})
        """
        self.deepen_to(self.bound)
        while self.last < max(self.settled_at.values()) + patience and any(self.dimensions().values()):
            if dimension(self.weight, (self.last + 1) * self.level) > _CHEAP_DIMENSION * patience:
                break
            if not self.can_reach(self.last + 1):
                break
            self.deepen_to(self.last + 1)

    def _solve_position(self, m: int) -> None:
        size = dimension(self.weight, m * self.level)
        if m == 0:
            start = Staircase([numpy.eye(size, 0 if self.cusp else size)], PRIME)
            self._solutions, self.equations = dict.fromkeys(self._solutions, start), [[]]
            return
        before = self.dimensions()
        # Past the bound, a character with no solution gets none.
        solutions = {signs: old.with_zeros(size) for signs, old in self._solutions.items()}
        active = [character for character in solutions if m <= self.bound or before[character]]
        used, settled_at = self._impose_until_stable(m, active, solutions), dict(self.settled_at)
        for character in active if m > self.bound else ():
            if not self._is_determined(solutions[character]):
                raise ArithmeticError(f"a solution of Jacobi restriction begins at m = {m}, past the bound")
            if solutions[character].dimension() < before[character]:
                settled_at[character] = m
        self._solutions, self.equations, self.settled_at = solutions, [*self.equations, used], settled_at

    def _impose_until_stable(self, m: int, active: list[Signs], solutions: dict[Signs, Staircase]) -> list[Equation]:
        """Enter the solutions at a new position, by batches of equations until one changes nothing. Return those."""
        size, supply = dimension(self.weight, m * self.level), equations_of(self.level, m, self.cusp)
        used = list(islice(supply, size + size // 4 + 60 if active else 0))
        if active:
            solutions |= self._continued(m, active, [equation for equation in used if equation.is_tie()])
        solutions |= self._cut(active, solutions, [equation for equation in used if not equation.is_tie()])
        active = [character for character in active if solutions[character].dimension()]
        while active and (batch := list(islice(supply, len(used) // 4 + 40))):
            used += batch
            cut = self._cut(active, solutions, batch)
            active = [
                character
                for character, new in cut.items()
                if 0 < new.dimension() < solutions[character].dimension() or not self._is_determined(new)
            ]
            solutions |= cut
        return used

    def _continued(self, m: int, characters: list[Signs], ties: list[Equation]) -> dict[Signs, Staircase]:
        """All solutions of some ties at a new position. One elimination serves all the characters."""
        own = column_basis(self.weight, m * self.level).residues([equation.index[:2] for equation in ties])
        rows = [j for j, equation in enumerate(ties) if equation.ways]
        targets = _Columns(self.weight, self.level, [ties[j].target for j in rows])
        earlier, sides = [self._solutions[character] for character in characters], []
        for character, old in zip(characters, earlier, strict=True):
            side = numpy.zeros((len(ties), old.dimension()), dtype=numpy.float32)
            side[rows] = _signs((ties[j].ways for j in rows), self.weight, character) * targets.of_solutions(old)
            sides.append(side)
        return dict(zip(characters, continued(earlier, own, sides), strict=True))

    def _cut(
        self, characters: list[Signs], solutions: dict[Signs, Staircase], equations: list[Equation]
    ) -> dict[Signs, Staircase]:
        """Those of the solutions that satisfy some more equations."""
        columns = _Columns(self.weight, self.level, [index for equation in equations for index in equation[:2]])
        cut = {}
        for character in characters:
            values = columns.of_solutions(solutions[character])
            signs = _signs((equation.ways for equation in equations), self.weight, character)
            cut[character] = solutions[character].cut(centred(values[::2] - signs * values[1::2], PRIME))
        return cut

    def _is_determined(self, solutions: Staircase) -> bool:
        """Whether no solution begins past the bound, as none does once all equations are imposed."""
        return not solutions.begins_after(self.bound)

    def values(self, character: Signs, indices: Sequence[Index]) -> Matrix:
        """Return the coefficients of the solutions modulo the prime, with a row for each semidefinite index.

        The indices must reduce to positions up to ``last``.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: values = restriction_of(10, 1).values((1,), [(1, 1, 1), (1, 0, 1)])
            sage: values[1, 0] / values[0, 0]
            8388591
        """
        return self.joint_values([character], indices)

    def joint_values(self, characters: Sequence[Signs], indices: Sequence[Index]) -> Matrix:
        """Return the :meth:`values` of several characters side by side, from one pass over the Jacobi forms.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: restriction_of(10, 1).joint_values([(1,)], [(1, 1, 1), (1, 0, 1)]).dimensions()
            (2, 1)
        """
        if not indices:
            return matrix(FIELD, 0, sum(self.dimensions()[character] for character in characters))
        reductions = [self.orbits.reduce(index) for index in indices]
        columns = _Columns(self.weight, self.level, [index for index, _ in reductions])
        if max(columns.blocks) > self.last:
            raise IndexError("an index lies past the last position that was solved for")
        blocks = [
            _signs((ways for _, ways in reductions), self.weight, character)
            * columns.of_solutions(self._solutions[character])
            for character in characters
        ]
        return matrix_of_array(numpy.hstack(blocks), PRIME)

    def window(self) -> list[Index]:
        """Return reduced indices that determine each eigenform of all the involutions, also modulo any prime.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import Restriction
            sage: Restriction(12, 1, True).window()
            [(1, 1, 1), (1, 0, 1)]
        """
        k, N = self.weight, self.level
        found: dict[Index, None] = {}
        for m in range(self.bound + 1):
            for n, r in determining_classes(k, m * N):
                index = self.orbits.reduce((n, r, m))[0]
                if index[2] == m and (discriminant(index, N) or not self.cusp):
                    found[index] = None
        return list(found)

    def determining_indices(self, characters: Sequence[Signs], early: bool = False) -> list[Index]:
        """Return as many indices as some characters have solutions, which determine the sums of such forms.

        They have discriminants as small as can be, or with ``early``, positions as small as can be.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: restriction_of(35, 1).determining_indices([(1,)])
            [(3, 1, 2)]
        """
        size = sum(self.dimensions()[character] for character in characters)
        key = (size, early, *characters)
        if key not in self._indices:
            self._indices[key] = self._choose_indices(characters, size, early) if size else []
        return self._indices[key]

    def _choose_indices(self, characters: Sequence[Signs], size: int, early: bool) -> list[Index]:
        N, window = self.level, self.window()
        if not early:
            window.sort(key=lambda index: discriminant(index, N))
        # One of each pair Q, N/Q is enough for characters with the same Fricke eigenvalue.
        divisors = [Q for Q in self.orbits.divisors if Q * Q <= N] if len(characters) > 1 else [1]
        count = 2 * size + 20
        while True:
            indices = [self.orbits.image(index, Q) for index in window[:count] for Q in divisors]
            chosen = pivot_columns(self.joint_values(characters, indices).transpose())
            if len(chosen) == size:
                return [indices[j] for j in chosen]
            if count >= len(window):
                raise ArithmeticError("a solution of Jacobi restriction vanishes on the window")
            count *= 3


def is_within_limit(weight: int, level: int, m: int) -> bool:
    """Return whether Jacobi restriction can take in the position `m`.

    INPUT:

    - ``weight``, ``level`` -- the integers `k` and `N`
    - ``m`` -- the position of a Fourier-Jacobi coefficient

    OUTPUT: ``True`` if neither the index `mN` nor the dimension of `J_{k,mN}` is past its limit

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import is_within_limit
        sage: is_within_limit(2, 997, 20), is_within_limit(2, 997, 200)
        (True, False)
    """
    return m * level <= MAX_INDEX and dimension(weight, m * level) <= MAX_JACOBI_DIMENSION


@lru_cache(maxsize=32)
def _restriction(weight: int, level: int, cusp: bool) -> Restriction:
    return Restriction(weight, level, cusp)


def restriction_of(weight: int, level: int, cusp: bool = True) -> Restriction:
    """Return the shared :class:`Restriction` of a weight and level, solved at least up to its bound.

    INPUT:

    - ``weight``, ``level`` -- positive integers
    - ``cusp`` -- (default: ``True``) whether to look for cusp forms only

    OUTPUT: a cached object, which other callers may have deepened. A bound past the limit raises a :exc:`ValueError`.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: restriction_of(12, 1, cusp=False).dimensions()
        {(1,): 3}
    """
    restriction = _restriction(int(weight), int(level), cusp)
    restriction.deepen_to(restriction.bound)
    return restriction
