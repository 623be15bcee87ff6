r"""
Products and echelon forms of large arrays modulo a prime

The work is done by NumPy's products of floating point matrices. All their entries and sums are integers below
`2^{53}`, so the results are exact. The prime must lie between `2^8` and `2^{23}`, and residues are centred about zero.

EXAMPLES::

    sage: import numpy
    sage: from sage_borcherds.lattices.elimination import echelon
    sage: echelon(numpy.array([[0, 2, 4], [0, 1, 2], [1, 1, 1]]), 257).columns(0, 3).tolist()
    [[0.0, 1.0, 2.0], [1.0, 0.0, -1.0]]
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy

from ..support.progress import checkpoint
from ._elimination import centre, reduce_rows

# A NumPy array: of centred residues in floating point, or of positions.
Array: TypeAlias = "numpy.ndarray[Any, Any]"

# So many products of two residues add up exactly.
_EXACT_TERMS = 500
# Up to so many rows are reduced one by one.
_FEW_ROWS = 16


def centred(values: Array, prime: int) -> Array:
    """Return a new array with the centred residues of a matrix of integers below `2^{52}`.

    EXAMPLES::

        sage: import numpy
        sage: from sage_borcherds.lattices.elimination import centred
        sage: centred(numpy.array([[256, 258]]), 257).tolist()
        [[-1.0, 1.0]]
    """
    residues = numpy.array(values, dtype=float, order="C")
    centre(residues, prime)
    return residues


def less_product(values: Array, left: Array, right: Array, prime: int) -> Array:
    """Return ``values - left * right`` modulo a prime.

    INPUT:

    - ``values``, ``left``, ``right`` -- matrices of centred residues
    - ``prime`` -- the prime

    OUTPUT: a matrix of centred residues; it may be ``values`` itself if the product has no terms

    EXAMPLES::

        sage: import numpy
        sage: from sage_borcherds.lattices.elimination import less_product
        sage: less_product(numpy.array([[1]]), numpy.array([[16, 1]]), numpy.array([[16], [5]]), 257).tolist()
        [[-3.0]]
    """
    for start in range(0, len(right), _EXACT_TERMS):
        checkpoint()
        terms = slice(start, start + _EXACT_TERMS)
        part = numpy.ascontiguousarray(left[:, terms], float) @ numpy.ascontiguousarray(right[terms], float)
        values = numpy.subtract(values, part, out=part)
        centre(values, prime)
    return values


def product(left: Array, right: Array, prime: int) -> Array:
    """Return the product of two matrices of centred residues.

    EXAMPLES::

        sage: import numpy
        sage: from sage_borcherds.lattices.elimination import product
        sage: product(numpy.array([[16, 1]]), numpy.array([[16], [5]]), 257).tolist()
        [[4.0]]
    """
    negative = less_product(numpy.zeros((len(left), right.shape[1])), left, right, prime)
    return numpy.negative(negative, out=negative)


class Echelon(NamedTuple):
    """A reduced echelon form, less its zero rows and its columns with a pivot.

    ``rows`` lists the rows of the matrix that are independent of the earlier ones. Each gives one of the ``pivots``,
    which are not sorted, and one row of ``rest``. That holds the entries in the other columns, which ``free`` lists in
    order.

    EXAMPLES::

        sage: import numpy
        sage: from sage_borcherds.lattices.elimination import echelon
        sage: [part.tolist() for part in echelon(numpy.array([[0, 0], [2, 4]]), 257)]
        [[1], [0], [1], [[2.0]]]
    """

    rows: Array
    pivots: Array
    free: Array
    rest: Array

    def columns(self, start: int, stop: int) -> Array:
        """Return a range of the columns of the echelon form, with a row for each of the ``pivots``.

        EXAMPLES::

            sage: import numpy
            sage: from sage_borcherds.lattices.elimination import echelon
            sage: echelon(numpy.array([[2, 4, 6]]), 257).columns(0, 2).tolist()
            [[1.0, 2.0]]
        """
        values = numpy.zeros((len(self.pivots), stop - start))
        first, last = numpy.searchsorted(self.free, [start, stop])
        values[:, self.free[first:last] - start] = self.rest[:, first:last]
        (inside,) = numpy.nonzero((start <= self.pivots) & (self.pivots < stop))
        values[inside, self.pivots[inside] - start] = 1
        return values

    def with_rows(self, lower: Array, offset: int, prime: int) -> Echelon:
        """Return the echelon form with further rows.

        INPUT:

        - ``lower`` -- a matrix of centred residues
        - ``offset`` -- the number that its first row gets in ``rows``
        - ``prime`` -- the prime

        OUTPUT: an echelon form, whose first ``rows`` and ``pivots`` are those of this one

        EXAMPLES::

            sage: import numpy
            sage: from sage_borcherds.lattices.elimination import echelon
            sage: echelon(numpy.array([[1, 2]]), 257).with_rows(numpy.array([[2, 4], [0, 1]]), 1, 257).rows.tolist()
            [0, 2]
        """
        if not len(self.free):
            return self
        # A transposed array would be copied for each choice of columns.
        lower = numpy.ascontiguousarray(lower)
        new = echelon(less_product(lower.take(self.free, 1), lower.take(self.pivots, 1), self.rest, prime), prime)
        if not len(new.rows):
            return self
        upper = less_product(self.rest.take(new.free, 1), self.rest.take(new.pivots, 1), new.rest, prime)
        return Echelon(
            numpy.concatenate([self.rows, new.rows + offset]),
            numpy.concatenate([self.pivots, self.free[new.pivots]]),
            self.free[new.free],
            numpy.concatenate([upper, new.rest]),
        )


def echelon(values: Array, prime: int) -> Echelon:
    """Return the :class:`Echelon` of a matrix of centred residues, which is not changed.

    EXAMPLES::

        sage: import numpy
        sage: from sage_borcherds.lattices.elimination import echelon
        sage: len(echelon(numpy.ones((40, 30)), 257).pivots)
        1
    """
    if len(values) > _FEW_ROWS:
        half = len(values) // 2
        return echelon(values[:half], prime).with_rows(values[half:], half, prime)
    reduced = numpy.array(values, dtype=float, order="C")
    rows, pivots = (numpy.array(positions, dtype=int) for positions in reduce_rows(reduced, prime))
    is_free = numpy.ones(values.shape[1], dtype=bool)
    is_free[pivots] = False
    (free,) = is_free.nonzero()
    return Echelon(rows, pivots, free, reduced[rows].take(free, 1))
