r"""
Exact solutions of Jacobi restriction

The prime picks a square system out of the equations of a position. It is solved over `\QQ`, and the answer is checked
against the equations that were left out. What only later positions would decide is guessed from its residues first.

EXAMPLES:

The weight 2 solution at level 277 that is 1 at one determining index and 0 at the other ten::

    sage: from sage_borcherds.coefficients.restriction import restriction_of
    sage: from sage_borcherds.spaces.exact import ExactSolutions
    sage: restriction = restriction_of(2, 277)
    sage: indices = restriction.determining_indices([(1, 1)], early=True)
    sage: solutions = ExactSolutions.of(restriction, (1, 1), indices, matrix([0] * 10 + [1]).transpose())
    sage: solutions.values([(1, 0, 1), indices[-1]]).list()
    [0, 1]
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, chain, islice

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..coefficients.restriction import Equation, Restriction, by_position, equations_of, is_within_limit, signed_rows
from ..coefficients.systems import NoSolution, Reading, systems_of
from ..indices.orbits import Signs, orbits_of, sign_of_ways
from ..indices.reduction import Index, discriminant
from ..jacobi.basis import determining_classes
from ..jacobi.columns import column_basis
from ..jacobi.dimensions import dimension
from ..lattices.lifting import guessed_matrix
from ..lattices.modular import pivot_columns, reduced, side_by_side, stacked
from ..support.progress import checkpoint, progress_bar
from ..support.reach import OutOfReach

# The largest space of Jacobi forms that is solved for over the rationals.
MAX_EXACT_DIMENSION = 1500
# Up to so many unknowns, all the first positions are solved for at once.
_SMALL_SYSTEM = 150
# After so many single coefficients of one position, its whole window is fetched in one pass.
_PATIENCE = 24


def last_exact_position(weight: int, level: int) -> int:
    """Return the last position `m` at which solutions are found exactly.

    EXAMPLES::

        sage: from sage_borcherds.spaces.exact import last_exact_position
        sage: last_exact_position(3, 211)
        56
    """
    m = int(24 * MAX_EXACT_DIMENSION // (max(2 * weight - 3, 1) * level))
    while not is_within_limit(weight, level, m):
        m -= 1
    return m


class ExactSolutions:
    r"""Some series `\sum_m \phi_m \xi^{mN}` of Jacobi forms, meant as paramodular forms with one character.

    INPUT:

    - ``weight``, ``level``, ``cusp``, ``character`` -- as in :class:`.Restriction`
    - ``count`` -- the number of series

    ``coordinates[m]`` is an integer matrix and a denominator. Its columns write the `\phi_m` in :func:`.column_basis`.

    EXAMPLES::

        sage: from sage_borcherds.spaces.exact import ExactSolutions
        sage: ExactSolutions(10, 1, True, (1,), 1).coordinates
        []
    """

    def __init__(self, weight: int, level: int, cusp: bool, character: Signs, count: int) -> None:
        self.weight, self.level, self.cusp, self.character, self.count = weight, level, cusp, character, count
        self.coordinates: list[tuple[Matrix, int]] = []
        self._known: dict[Index, list[Rational]] = {}
        self._requests: Counter[int] = Counter()

    @staticmethod
    def of(restriction: Restriction, character: Signs, indices: Sequence[Index], values: Matrix) -> ExactSolutions:
        """Return the solutions whose coefficients at determining indices are the columns of a matrix.

        INPUT:

        - ``restriction``, ``character`` -- the solutions modulo the prime, and the Atkin-Lehner signs of those that are
          wanted
        - ``indices`` -- reduced indices that determine them, from :meth:`.Restriction.determining_indices` with
          ``early``
        - ``values`` -- a rational matrix with a row for each index and a column for each series

        OUTPUT: the series, solved up to the position at which the restriction settled. They are not yet known to be
        forms.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.exact import ExactSolutions
            sage: chi = ExactSolutions.of(restriction_of(35, 1), (1,), [(3, 1, 2)], matrix([1]))
            sage: chi.values([(4, 1, 2), (4, 1, 3)]).list()
            [-69, -129421]
        """
        solutions = ExactSolutions(restriction.weight, restriction.level, restriction.cusp, character, values.ncols())
        last = restriction.settled_at[character]
        if (
            sum(map(solutions._size, range(last + 1))) > _SMALL_SYSTEM
            and character in systems_of(restriction).dimensions
        ):
            solutions._solve_from_residues(restriction, last, indices, values)
        elif not solutions.solve(last, list(chain(*restriction.equations[: last + 1])), indices, values):
            raise ArithmeticError("the indices do not determine a solution")
        return solutions

    def _solve_from_residues(
        self, restriction: Restriction, last: int, indices: Sequence[Index], values: Matrix
    ) -> None:
        """Guess the few coefficients that part the positions, solve for each position alone, and check everything."""
        systems = systems_of(restriction)
        free = [systems.free_indices(m) for m in range(last + 1)]
        reading = Reading.unreduced(self.weight, self.level, list(chain(*free)))
        guess, start = guessed_matrix(systems.with_values(self.character, indices, values, reading)), 0
        for m in progress_bar("Fourier-Jacobi coefficients", "positions", range(last + 1)):
            rows = guess.matrix_from_rows(range(start, start := start + len(free[m])))
            if not self.solve(m, restriction.equations[m], free[m], rows):
                raise ArithmeticError(f"the position m = {m} is not determined by the earlier ones")
        if self.entries(indices) != values:
            raise NoSolution("the solutions that were guessed from their residues fail the exact check")

    def solve(
        self, last: int, equations: Sequence[Equation], indices: Sequence[Index] = (), values: Matrix | None = None
    ) -> bool:
        """Find the next positions up to ``last`` from equations, and from given ``values`` at some ``indices``.

        If these contradict each other, raise :exc:`.NoSolution`.

        INPUT:

        - ``last`` -- the last position `m` to be found
        - ``equations`` -- equations between indices with `m` at most ``last``
        - ``indices``, ``values`` -- (optional) further such indices, and a rational matrix with a row of coefficients
          for each

        OUTPUT: ``True`` if the positions are determined, and are now in ``coordinates``; ``False`` leaves that as it
        was

        EXAMPLES::

            sage: from sage_borcherds.spaces.exact import ExactSolutions
            sage: series = ExactSolutions(10, 1, True, (1,), 1)
            sage: series.solve(1, [], [(1, 1, 1)], matrix([1]))
            False
            sage: series.solve(1, [], [(1, 1, 1), (0, 0, 1)], matrix([[1], [0]]))
            True
        """
        sizes = [self._size(m) for m in range(len(self.coordinates), last + 1)]
        every = [index for equation in equations for index in equation[:2]] + list(indices)
        rows, unknown, known = self._linear_forms(every, sizes)
        signs = [sign_of_ways(equation.ways, self.weight, self.character) for equation in equations]

        def sides(forms: Matrix) -> Matrix:
            own = forms.matrix_from_rows([rows[equation.index] for equation in equations])
            other = signed_rows(forms, [rows[equation.target] for equation in equations], signs)
            return forms.matrix_from_rows([rows[index] for index in indices]).stack(own - other)

        left, right = sides(unknown), -sides(known)
        if values is not None:
            right[: values.nrows(), :] += values
        chosen = pivot_columns(reduced(left).transpose())
        if len(chosen) < left.ncols():
            return False
        checkpoint()
        scale = right.denominator()
        right = matrix(ZZ, scale * right)
        solution = left.matrix_from_rows(chosen).solve_right(right.matrix_from_rows(chosen), check=False)
        denominator = solution.denominator()
        solution = matrix(ZZ, denominator * solution)
        if left * solution != denominator * right:
            raise NoSolution(f"a solution of Jacobi restriction fails an equation at or before the position m = {last}")
        starts = [0, *accumulate(sizes)]
        self.coordinates += [
            (solution.matrix_from_rows(range(start, start + size)), scale * denominator)
            for start, size in zip(starts, sizes, strict=False)
        ]
        return True

    def _size(self, m: int) -> int:
        return 0 if m == 0 and self.cusp else dimension(self.weight, m * self.level)

    def _columns(self, m: int, indices: Sequence[Index]) -> Matrix:
        if not self._size(m):
            return matrix(ZZ, len(indices), 0)
        return column_basis(self.weight, m * self.level).coefficients([index[:2] for index in indices])

    def _linear_forms(self, indices: Sequence[Index], sizes: list[int]) -> tuple[dict[Index, int], Matrix, Matrix]:
        """The row of each index, its coefficient as a linear form in the unknowns, and the part that is known."""
        first, groups = len(self.coordinates), by_position(indices)
        earlier = [index for m, group in groups.items() if m < first for index in group]
        later = [index for m, group in groups.items() if m >= first for index in group]
        unknown = [matrix(ZZ, len(earlier), sum(sizes))]
        for m, group in groups.items():
            if m >= first:
                before, after = (
                    matrix(ZZ, len(group), sum(part)) for part in (sizes[: m - first], sizes[m - first + 1 :])
                )
                unknown.append(side_by_side([before, self._columns(m, group), after]))
        known = self.entries(earlier).stack(matrix(QQ, len(later), self.count))
        return {index: j for j, index in enumerate(earlier + later)}, stacked(unknown), known

    def extend_to(self, last: int) -> None:
        """Find the Fourier-Jacobi coefficients up to a position, or refuse at once if that is out of reach.

        EXAMPLES::

            sage: from sage_borcherds.spaces.exact import ExactSolutions
            sage: ExactSolutions(3, 211, True, (1, -1), 1).extend_to(100)
            Traceback (most recent call last):
            ...
            sage_borcherds.support.reach.OutOfReach: a form that is known only by Jacobi restriction has its
            coefficients up to m = ... at this weight and level, and m = 100 is past that limit
        """
        if last < len(self.coordinates):
            return
        if last > (limit := last_exact_position(self.weight, self.level)):
            raise OutOfReach(
                f"a form that is known only by Jacobi restriction has its coefficients up to m = {limit} at this "
                f"weight and level, and m = {last} is past that limit"
            )
        for m in progress_bar("Fourier-Jacobi coefficients", "positions", range(len(self.coordinates), last + 1)):
            supply = equations_of(self.level, m, self.cusp)
            equations = list(islice(supply, 5 * self._size(m) // 4 + 60))
            while not self.solve(m, equations):
                more = list(islice(supply, len(equations) // 2))
                if not more:
                    raise ArithmeticError(f"the position m = {m} is not determined by the earlier ones")
                equations += more

    def entries(self, indices: Sequence[Index]) -> Matrix:
        """Return the coefficients of the Jacobi forms as they stand, with a row for each index. None is reduced.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.exact import ExactSolutions
            sage: chi = ExactSolutions.of(restriction_of(10, 1), (1,), [(1, 1, 1)], matrix([1]))
            sage: chi.entries([(1, 1, 2), (2, 1, 1)]).list()
            [-16, -16]
        """
        self._fetch(indices)
        return matrix(QQ, len(indices), self.count, [entry for index in indices for entry in self._known[index]])

    def _fetch(self, indices: Sequence[Index]) -> None:
        groups = by_position([index for index in indices if index not in self._known])
        self.extend_to(max(groups, default=-1))
        for m, group in groups.items():
            coordinates, denominator = self.coordinates[m]
            if not coordinates.is_zero():
                values = column_basis(self.weight, m * self.level).values([index[:2] for index in group], coordinates)
            else:
                values = matrix(ZZ, len(group), self.count)
            entries = [entry / denominator for entry in values.list()]
            for j, index in enumerate(group):
                self._known[index] = entries[j * self.count : (j + 1) * self.count]

    def row(self, index: Index) -> tuple[int, list[Rational]]:
        """Return a sign and a list, whose product holds the coefficients of the forms at a semidefinite index.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.exact import ExactSolutions
            sage: ExactSolutions.of(restriction_of(35, 1), (1,), [(3, 1, 2)], matrix([1])).row((2, 1, 3))
            (-1, [1])
        """
        orbits = orbits_of(self.level)
        target, ways = orbits.reduce(index)
        sign = sign_of_ways(ways, self.weight, self.character)
        if not sign or (self.cusp and not discriminant(target, self.level)):
            return 0, [QQ(0)] * self.count
        if target not in self._known:
            m, wanted = target[2], [target]
            self._requests[m] += 1
            if self._requests[m] == _PATIENCE:
                window = (orbits.reduce((n, r, m))[0] for n, r in determining_classes(self.weight, m * self.level))
                wanted += [index for index in window if index[2] == m]
            self._fetch(wanted)
        return sign, self._known[target]

    def values(self, indices: Sequence[Index]) -> Matrix:
        """Return the coefficients of the forms, with a row for each semidefinite index.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.exact import ExactSolutions
            sage: ExactSolutions.of(restriction_of(10, 1), (1,), [(1, 1, 1)], matrix([1])).values([(2, 2, 2)])
            [240]
        """
        entries = [sign * entry for sign, row in map(self.row, indices) for entry in row]
        return matrix(QQ, len(indices), self.count, entries)
