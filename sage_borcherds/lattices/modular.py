r"""
Linear algebra modulo the working prime

Integer vectors that are independent modulo a prime are independent. So a rank found here is a proved lower bound
for the rank over `\QQ`, and the dimension of a kernel a proved upper bound.

EXAMPLES::

    sage: from sage_borcherds.lattices.modular import kernel_columns, reduced
    sage: kernel_columns(reduced(matrix([[1, -1]])))
    [1]
    [1]
"""

from __future__ import annotations

from collections.abc import Sequence

from ..support import start_sage  # noqa: F401

# isort: split
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.matrix.matrix_modn_dense_double import MAX_MODULUS
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ

from .elimination import echelon as echelon_of_array
from .residue_arrays import array_of

# The largest prime for which LinBox works in double precision.
PRIME = 8388593
FIELD = Zmod(PRIME)
# From so many rows and columns on, a rank is found faster in arrays.
_LARGE = 200


def reduced(values: Matrix, prime: int = PRIME) -> Matrix:
    """Return a rational matrix modulo a prime, by default the working one.

    EXAMPLES::

        sage: from sage_borcherds.lattices.modular import reduced
        sage: reduced(matrix([[-1]]))
        [8388592]
    """
    field = Zmod(prime)
    if values.base_ring() is not ZZ or prime >= MAX_MODULUS:
        return values.change_ring(field)
    # The public change_ring makes a Sage object of each entry, and takes twenty times as long.
    residues = values._mod_int(prime)
    return residues if residues.base_ring() is field else residues.change_ring(field)


def side_by_side(blocks: Sequence[Matrix]) -> Matrix:
    """Return the matrix with the columns of all the blocks. Sage's ``augment`` is slow modulo a prime.

    EXAMPLES::

        sage: from sage_borcherds.lattices.modular import side_by_side
        sage: side_by_side([matrix([[1]]), matrix([[2, 3]])])
        [1 2 3]
    """
    return blocks[0] if len(blocks) == 1 else stacked([block.transpose() for block in blocks]).transpose()


def stacked(blocks: Sequence[Matrix]) -> Matrix:
    """Return the matrix with the rows of all the blocks, of which there is at least one.

    EXAMPLES::

        sage: from sage_borcherds.lattices.modular import stacked
        sage: stacked([matrix([[1]]), matrix([[2]])])
        [1]
        [2]
    """
    if len(blocks) == 1:
        return blocks[0]
    middle = len(blocks) // 2
    return stacked(blocks[:middle]).stack(stacked(blocks[middle:]))


def pivot_columns(values: Matrix) -> list[int]:
    """Return the positions of the columns that are independent of the earlier ones modulo the prime.

    That is the working prime, unless the matrix is reduced already.

    EXAMPLES::

        sage: from sage_borcherds.lattices.modular import pivot_columns
        sage: pivot_columns(matrix([[1, 2, 0], [2, 4, 1]]))
        [0, 2]
    """
    if not values.nrows() or not values.ncols():
        return []
    values = values if values.base_ring().characteristic() else reduced(values)
    if min(values.dimensions()) >= _LARGE and values.base_ring() is FIELD:
        return echelon_of_array(array_of(values).T, PRIME).rows.tolist()
    return list(values.pivots())


def independent(rows: Matrix) -> Matrix:
    """Return the rows that are independent of the earlier ones modulo the prime.

    EXAMPLES::

        sage: from sage_borcherds.lattices.modular import independent
        sage: independent(matrix([[1, 2], [2, 4]]))
        [1 2]
    """
    return rows.matrix_from_rows(pivot_columns(rows.transpose()))


def kernel_columns(equations: Matrix) -> Matrix:
    """Return a matrix whose columns are a basis of the ``x`` with ``equations * x == 0`` modulo the prime.

    EXAMPLES::

        sage: from sage_borcherds.lattices.modular import kernel_columns, reduced
        sage: kernel_columns(reduced(matrix([[1, 2], [3, 4]]))).dimensions()
        (2, 0)
    """
    size = equations.ncols()
    if not equations.nrows() or not size:
        return matrix.identity(equations.base_ring(), size)
    echelon = equations.echelon_form()
    return _kernel_of_echelon(echelon, list(echelon.pivots()), size)


def _kernel_of_echelon(echelon: Matrix, pivots: list[int], size: int) -> Matrix:
    """The kernel of the first columns of an echelon form, among which are all its pivots."""
    free = sorted(set(range(size)) - set(pivots))
    # Sage's own kernel fills its matrix entry by entry, which takes longer than the echelon form.
    bound = -echelon.matrix_from_rows_and_columns(range(len(pivots)), free)
    order = sorted(range(size), key=(pivots + free).__getitem__)
    return bound.stack(matrix.identity(echelon.base_ring(), len(free))).matrix_from_rows(order)


def solve_columns(left: Matrix, right: Matrix) -> tuple[Matrix, Matrix]:
    """Return one ``x`` with ``left * x == right`` modulo a prime, and the :func:`kernel_columns` of ``left``.

    If the rows of ``left`` are dependent, raise :exc:`ZeroDivisionError`.

    EXAMPLES::

        sage: from sage_borcherds.lattices.modular import solve_columns
        sage: [x.list() for x in solve_columns(matrix(GF(7), [[2, 2]]), matrix(GF(7), [[1]]))]
        [[4, 0], [6, 1]]
    """
    field, (count, size) = left.base_ring(), left.dimensions()
    if not count:
        return matrix(field, size, right.ncols()), matrix.identity(field, size)
    echelon = side_by_side([left, right]).echelon_form()
    pivots = list(echelon.pivots())
    if len(pivots) < count or pivots[-1] >= size:
        raise ZeroDivisionError("the equations are dependent modulo the prime")
    solution = echelon.submatrix(0, size, count, right.ncols())
    if count == size:
        return solution, matrix(field, size, 0)
    rows = {pivot: j for j, pivot in enumerate(pivots)}
    solution = solution.stack(matrix(field, 1, right.ncols())).matrix_from_rows(
        [rows.get(j, count) for j in range(size)]
    )
    return solution, _kernel_of_echelon(echelon, pivots, size)


def inverse(square: Matrix) -> Matrix:
    """Return the inverse modulo a prime, several times as fast as Sage's own.

    EXAMPLES::

        sage: from sage_borcherds.lattices.modular import inverse
        sage: inverse(matrix(GF(7), [[2]]))
        [4]
    """
    return solve_columns(square, matrix.identity(square.base_ring(), square.nrows()))[0]
