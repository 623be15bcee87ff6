r"""
The solutions modulo a prime of a linear system that grows by one block of unknowns at a time

EXAMPLES:

One unknown `x`, and then two more with `y + z = 2x`::

    sage: import numpy
    sage: from sage_borcherds.lattices.staircase import Staircase, continued
    sage: solutions, = continued([Staircase([numpy.eye(1)], 257)], numpy.array([[1, 1]]), [numpy.array([[2]])])
    sage: [block.tolist() for block in solutions.blocks]
    [[[1.0]], [[2.0, -1.0], [0.0, 1.0]]]
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy

from .elimination import Array, echelon, less_product, product


class Staircase:
    """A basis of solutions, in the order of the block of unknowns at which they begin. It is never changed.

    INPUT:

    - ``blocks`` -- for each block an array of centred residues. It has a row for each unknown, and a column for each
      solution that has begun by then. The solutions that begin at one block must be independent there.
    - ``prime`` -- a prime between `2^8` and `2^{23}`

    EXAMPLES::

        sage: import numpy
        sage: from sage_borcherds.lattices.staircase import Staircase
        sage: Staircase([numpy.eye(1), numpy.eye(2)], 257).blocks[1].dtype
        dtype('float32')
    """

    def __init__(self, blocks: Sequence[Array], prime: int) -> None:
        # Single precision holds a residue, and halves the memory.
        self.blocks, self.prime = [numpy.asarray(block, dtype=numpy.float32) for block in blocks], prime

    def dimension(self) -> int:
        """Return the number of solutions.

        EXAMPLES::

            sage: import numpy
            sage: from sage_borcherds.lattices.staircase import Staircase
            sage: Staircase([numpy.eye(1), numpy.eye(2)], 257).dimension()
            2
        """
        return self.blocks[-1].shape[1] if self.blocks else 0

    def begins_after(self, position: int) -> bool:
        """Return whether a nonzero solution vanishes on the blocks up to a position.

        EXAMPLES::

            sage: import numpy
            sage: from sage_borcherds.lattices.staircase import Staircase
            sage: Staircase([numpy.eye(1), numpy.eye(2)], 257).begins_after(0)
            True
        """
        return self.blocks[: position + 1][-1].shape[1] < self.dimension()

    def with_zeros(self, size: int) -> Staircase:
        """Return the same solutions with a further block of so many unknowns, which are zero.

        EXAMPLES::

            sage: import numpy
            sage: from sage_borcherds.lattices.staircase import Staircase
            sage: Staircase([numpy.eye(1)], 257).with_zeros(2).blocks[1].tolist()
            [[0.0], [0.0]]
        """
        return Staircase([*self.blocks, numpy.zeros((size, self.dimension()), dtype=numpy.float32)], self.prime)

    def values(self, forms: Mapping[int, Array]) -> Array:
        """Return the values of linear forms, given as the rows of an array for each of some positions.

        There is a row for each form and a column for each solution.

        EXAMPLES::

            sage: import numpy
            sage: from sage_borcherds.lattices.staircase import Staircase
            sage: Staircase([numpy.eye(1), numpy.eye(2)], 257).values({0: numpy.array([[5]])}).tolist()
            [[5.0, 0.0]]
        """
        values, start = numpy.zeros((sum(map(len, forms.values())), self.dimension()), dtype=numpy.float32), 0
        for position, rows in forms.items():
            block = self.blocks[position]
            values[start : start + len(rows), : block.shape[1]] = product(rows, block, self.prime)
            start += len(rows)
        return values

    def cut(self, values: Array) -> Staircase:
        """Return the solutions on which some linear forms vanish, given their :meth:`values`.

        EXAMPLES::

            sage: import numpy
            sage: from sage_borcherds.lattices.staircase import Staircase
            sage: Staircase([numpy.eye(1), numpy.eye(2)], 257).cut(numpy.array([[3, 1]])).blocks[1].tolist()
            [[1.0], [-3.0]]
        """
        if not values.any():
            return self
        # Each equation removes the last solution that it involves, so those that stay begin where they did.
        backward, last = echelon(values[:, ::-1], self.prime), self.dimension() - 1
        gone, kept, scalars = last - backward.pivots, (last - backward.free)[::-1], backward.rest[:, ::-1]
        blocks = []
        for block in self.blocks:
            begun, width = gone < block.shape[1], numpy.searchsorted(kept, block.shape[1])
            old, removed = block.take(kept[:width], 1), block.take(gone[begun], 1)
            blocks.append(less_product(old, removed, scalars[begun, :width], self.prime).astype(numpy.float32))
        return Staircase(blocks, self.prime)


def continued(earlier: Sequence[Staircase], left: Array, sides: Sequence[Array]) -> list[Staircase]:
    """Add a block of unknowns to several systems, whose new equations have the same left side.

    INPUT:

    - ``earlier`` -- the solutions of each system, at least one
    - ``left`` -- an array with a row for each equation and a column for each new unknown
    - ``sides`` -- for each system, the :meth:`~Staircase.values` of the right sides

    OUTPUT: all solutions of each system

    EXAMPLES::

        sage: import numpy
        sage: from sage_borcherds.lattices.staircase import Staircase, continued
        sage: sides = [numpy.array([[1], [1]]), numpy.array([[1], [2]])]
        sage: [new.dimension() for new in continued([Staircase([numpy.eye(1)], 257)] * 2, numpy.ones((2, 1)), sides)]
        [1, 0]
    """
    prime, size = earlier[0].prime, left.shape[1]
    reduced = echelon(numpy.hstack([left.astype(numpy.float32), *sides]), prime)
    is_solved, free = reduced.pivots < size, reduced.free[reduced.free < size]
    solved, found, start = reduced.pivots[is_solved], [], size
    for old in earlier:
        right, width = reduced.columns(start, start + old.dimension()), old.dimension()
        block = numpy.zeros((size, width + len(free)), dtype=numpy.float32)
        block[solved, :width] = right[is_solved]
        block[solved, width:] = -reduced.rest[is_solved, : len(free)]
        block[free, width + numpy.arange(len(free))] = 1
        # The other rows have no new unknown left, and are conditions on the earlier solutions.
        conditions = numpy.pad(right[~is_solved], [(0, 0), (0, len(free))])
        found.append(Staircase([*old.blocks, block], prime).cut(conditions))
        start += width
    return found
