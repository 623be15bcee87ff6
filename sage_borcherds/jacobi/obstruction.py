r"""
Relations among the singular coefficients of weight 0 forms

Write `c(D, r)` for the coefficient of `q^n \zeta^r` in a form of weight 0 and index `N`, where
`D = r^2 - 4nN`. Numbers `c(D, r)`, `D \ge 0`, belong to a weakly holomorphic form exactly when they pair to
zero with every skew-holomorphic form of weight 3. See :ref:`relations`.

EXAMPLES:

At index 1 the only relation is with Cohen's Eisenstein series of weight 5/2::

    sage: from sage_borcherds.jacobi.obstruction import relations
    sage: relations(1, [(0, 0), (1, 1), (4, 0), (5, 1)])
    [  1 -10 -70 -48]
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import gcd
from operator import mul

import numpy
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.structure.element import Matrix

from ..lattices.elimination import Array
from ..lattices.linear import integer_kernel
from ..support.progress import checked, progress_bar
from .basis import coefficient_matrix, cusp_basis
from .blocks import times_delta
from .dimensions import dimension
from .symbols import SymbolLift, extend_by_lifts, stretched


@lru_cache(maxsize=64)
def relation_count(index: int) -> int:
    r"""Return the number of independent relations.

    There are `N + 1` singular coefficients with `D < 4N`, and the forms that have no others are
    `J^{cusp}_{12,N}/\Delta`.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.obstruction import relation_count
        sage: relation_count(249), relation_count(587)
        (38, 81)
    """
    return int(index) + 1 - dimension(12, index, cusp=True)


@lru_cache(maxsize=64)
def _skew_lifts(index: int) -> list[SymbolLift]:
    return extend_by_lifts([], relation_count(index), 3, index, 1, 4 * index, stretched(_skew_lifts, index))


class _SkewTables:
    """The coefficients of a basis of the skew-holomorphic forms, to the greatest depth asked for so far."""

    def __init__(self, index: int) -> None:
        self.index, self.depth = index, 0
        self.tables: list[list[list[int]]] = []
        # The entries of each class that has been met, in machine integers, and the largest size among them.
        self._columns: dict[tuple[int, int], Array] = {}
        self._largest = 1

    def annihilate(self, coefficients: Mapping[tuple[int, int], Rational]) -> bool:
        """Whether all relations hold. Many sources share their classes, so the columns are kept."""
        values = list(coefficients.values())
        if len(_skew_lifts(self.index)) == relation_count(self.index) > 0 and values:
            if new := [key for key in coefficients if key not in self._columns]:
                rows = self.rows(new)
                self._largest = max(self._largest, *(max(map(abs, row)) for row in rows))
                if self._largest < 2**63:
                    self._columns |= zip(new, numpy.array(rows, dtype=numpy.int64).T, strict=True)
            integers = list(map(int, values))
            if integers == values and self._largest * (1 + sum(map(abs, integers))) < 2**63:
                columns = numpy.array([self._columns[key] for key in coefficients])
                return not (numpy.array(integers, dtype=numpy.int64) @ columns).any()
        return not any(sum(map(mul, row, values)) for row in self.rows(list(coefficients)))

    def rows(self, classes: Sequence[tuple[int, int]]) -> list[list[int]]:
        N = self.index
        if len(_skew_lifts(N)) < relation_count(N):
            return [[int(entry) for entry in row] for row in relations_from_cusp_forms(N, classes).rows()]
        depth = max((D for D, _ in classes), default=0) // (4 * N) + 1
        if depth > self.depth:
            lifts = progress_bar("relations", "forms", _skew_lifts(N))
            self.tables = [lift.rows(4 * N * depth) for lift in lifts]
            self.depth = depth
        # The pairing runs over r modulo 2N, so it meets most classes twice.
        places = [(r, D // (4 * N), 2 if r % N else 1) for D, r in classes]
        return [[table[r][j] * times for r, j, times in places] for table in checked(self.tables)]


_skew_tables = lru_cache(maxsize=4)(_SkewTables)


def satisfies_relations(index: int, coefficients: Mapping[tuple[int, int], Rational]) -> bool:
    """Return whether a weight 0 form has the given singular coefficients `c(D, r)` and no others.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.obstruction import satisfies_relations
        sage: [satisfies_relations(1, {(0, 0): c, (1, 1): 1}) for c in (10, 11)]
        [True, False]
    """
    return _skew_tables(int(index)).annihilate(coefficients)


def relations(index: int, classes: Sequence[tuple[int, int]]) -> Matrix:
    r"""Return an integer matrix whose rows span the relations, with one column for each class `(D, r)`.

    A vector is in its right kernel exactly when some weakly holomorphic form of weight 0 has these singular
    coefficients and no others. The classes have `D \ge 0` and `0 \le r \le N`.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.obstruction import relations
        sage: relations(4, [(0, 0), (0, 4), (1, 1), (4, 2), (9, 3)]).right_kernel().rank()
        3
    """
    rows = _skew_tables(int(index)).rows(classes)
    contents = [(gcd(*row) or 1) * (-1 if next(filter(None, row), 0) < 0 else 1) for row in checked(rows)]
    entries = [entry // content for row, content in zip(checked(rows), contents, strict=True) for entry in row]
    return matrix(ZZ, len(rows), len(classes), entries)


def singular_classes(index: int, largest: int) -> list[tuple[int, int]]:
    r"""Return the classes `(D, r)` with `0 \le D \le` ``largest`` and `0 \le r \le N`, in increasing order.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.obstruction import singular_classes
        sage: singular_classes(4, 9)
        [(0, 0), (0, 4), (1, 1), (4, 2), (9, 3)]
    """
    N = int(index)
    return sorted((D, r) for r in range(N + 1) for D in range(r * r % (4 * N), largest + 1, 4 * N))


def relations_from_cusp_forms(index: int, classes: Sequence[tuple[int, int]]) -> Matrix:
    r"""Return the same relations as :func:`relations`, from a basis of `J^{cusp}_{12i,N}/\Delta^i`.

    This is much slower. It stands behind the skew-holomorphic forms, should they fail to span.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.obstruction import relations_from_cusp_forms
        sage: relations_from_cusp_forms(1, [(0, 0), (1, 1), (4, 0), (5, 1)]).echelon_form()
        [  1 -10 -70 -48]
    """
    N = int(index)
    power = max((D for D, _ in classes), default=0) // (4 * N) + 1
    every = singular_classes(N, 4 * N * power - 1)
    forms = [times_delta(g, -power) for g in cusp_basis(12 * power, N)]
    singular = coefficient_matrix(forms, [((r * r - D) // (4 * N), r) for D, r in every])
    position = {pair: j for j, pair in enumerate(every)}
    return integer_kernel(singular.transpose()).matrix_from_columns([position[pair] for pair in classes])
