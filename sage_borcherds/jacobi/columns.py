r"""
Bases of Jacobi forms, read one coefficient at a time

Jacobi restriction needs a few scattered coefficients of every form in a large basis. They come from batches of
lifts, or at high weight from the tables of the integral basis.

EXAMPLES::

    sage: from sage_borcherds.jacobi.columns import column_basis
    sage: values = column_basis(2, 37).coefficients([(3, 21), (1, 12), (2, 17)])
    sage: values / values[0, 0]
    [ 1]
    [ 1]
    [-1]
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from ..lattices.elimination import Array
from ..lattices.modular import PRIME, Matrix, reduced
from ..lattices.residue_arrays import array_of, integer_product
from .basis import coefficient_matrix, holomorphic_basis, integral_basis
from .batches import Pair, coefficients_of, doubles_of, spanning_batches
from .dimensions import dimension

# Past this weight the sums leave 128 bits, and multiples of forms of low weight are faster.
_LARGEST_WEIGHT = 14
# Up to so many forms, making a matrix of the basis costs more than it saves.
_FEW_FORMS = 3


class ColumnBasis:
    r"""A basis of `J_{k,m}` with integer coefficients, which stays a basis modulo the working prime.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.columns import ColumnBasis
        sage: len(ColumnBasis(2, 1174)), len(ColumnBasis(24, 0))
        (35, 3)
    """

    def __init__(self, weight: int, index: int) -> None:
        self.weight, self.index = k, m = int(weight), int(index)
        self._batches = spanning_batches(k, m) if m and k <= _LARGEST_WEIGHT else None
        self._forms = integral_basis(holomorphic_basis(k, m)) if self._batches is None else []

    def __len__(self) -> int:
        return dimension(self.weight, self.index)

    def coefficients(self, pairs: Sequence[Pair]) -> Matrix:
        """Return the integer matrix with a row for each `(n, r)` and a column for each form.

        EXAMPLES::

            sage: from sage_borcherds.jacobi.columns import ColumnBasis
            sage: ColumnBasis(12, 0).coefficients([(0, 0), (2, 0)])
            [     1      0]
            [196560    -24]
        """
        if self._batches is None:
            return matrix(ZZ, coefficient_matrix(self._forms, pairs).transpose())
        return coefficients_of(self._batches, pairs)

    def values(self, pairs: Sequence[Pair], coordinates: Matrix) -> Matrix:
        """Return the coefficients of the forms whose integer coordinates are the columns of a matrix.

        EXAMPLES::

            sage: from sage_borcherds.jacobi.columns import ColumnBasis
            sage: ColumnBasis(12, 0).values([(2, 0)], matrix([[1], [1]]))
            [196536]
        """
        if self._batches and coordinates.ncols() <= _FEW_FORMS:
            with suppress(OverflowError):
                return integer_product(doubles_of(self._batches, pairs, 0), coordinates)
        return self.coefficients(pairs) * coordinates

    def residues(self, pairs: Sequence[Pair]) -> Array:
        """Return the :meth:`coefficients` modulo the working prime, as an array of centred residues.

        EXAMPLES::

            sage: from sage_borcherds.jacobi.columns import ColumnBasis
            sage: ColumnBasis(12, 0).residues([(2, 0)]).tolist()
            [[196560.0, -24.0]]
        """
        if self._batches is None:
            return array_of(reduced(self.coefficients(pairs)))
        return doubles_of(self._batches, pairs, PRIME)


@lru_cache(maxsize=128)
def column_basis(weight: int, index: int) -> ColumnBasis:
    """Return the :class:`ColumnBasis` of a weight and index, which is the same on every run.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.columns import column_basis
        sage: len(column_basis(3, 211))
        23
    """
    return ColumnBasis(weight, index)
