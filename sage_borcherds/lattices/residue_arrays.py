r"""
Sage's matrices, to and from the arrays that the kernels and NumPy use

EXAMPLES::

    sage: from sage_borcherds.lattices.residue_arrays import entries_of, matrix_of
    sage: matrix_of(entries_of(matrix(Zmod(7340033), [[1, 2], [3, -1]])), 2, 7340033)
    [      1       2]
    [      3 7340032]
"""

from __future__ import annotations

import sys
from array import array
from typing import TypeAlias

import numpy

from ..support import start_sage  # noqa: F401

# isort: split
from sage.matrix.constructor import matrix
from sage.matrix.matrix2 import Matrix
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.integer_ring import ZZ

from .elimination import Array, centred

# Residues at four bytes each.
Residues: TypeAlias = "array[int]"

# Sage's constructor makes an object of each entry, which takes longer than the linear algebra. The format in which it
# saves these matrices is a plain buffer.
_FORMAT, _LITTLE_ENDIAN = 10, sys.byteorder == "little"


def zeros(count: int) -> Residues:
    """Return an array of so many zeros.

    EXAMPLES::

        sage: from sage_borcherds.lattices.residue_arrays import zeros
        sage: list(zeros(2))
        [0, 0]
    """
    return array("I", [0]) * int(count)


def matrix_of(entries: Residues, width: int, prime: int) -> Matrix:
    """Return the matrix with so many columns, at least one, that has some residues as its entries, row by row.

    INPUT:

    - ``entries``, ``width`` -- an array, and the number of columns
    - ``prime`` -- one above 255 for which Sage's matrices use LinBox

    OUTPUT: a dense matrix modulo the prime

    EXAMPLES::

        sage: from sage_borcherds.lattices.residue_arrays import matrix_of, zeros
        sage: matrix_of(zeros(6), 3, 65537).dimensions()
        (2, 3)
    """
    return matrix_of_array(numpy.asarray(entries).reshape(-1, width), prime)


def matrix_of_array(values: Array, prime: int) -> Matrix:
    """Return the matrix modulo such a prime of a NumPy array of integers.

    EXAMPLES::

        sage: import numpy
        sage: from sage_borcherds.lattices.residue_arrays import matrix_of_array
        sage: matrix_of_array(numpy.array([[1.0, -1.0]]), 65537)
        [    1 65536]
    """
    result = matrix(Zmod(prime), *values.shape)
    if values.size:
        words = values.astype(numpy.int64) % int(prime)
        result._unpickle((8, _LITTLE_ENDIAN, words.tobytes()), _FORMAT)
    return result


def array_of(values: Matrix) -> Array:
    """Return the centred residues of such a matrix, as a NumPy array.

    EXAMPLES::

        sage: from sage_borcherds.lattices.residue_arrays import array_of
        sage: array_of(matrix(Zmod(65537), [[1, -1]])).tolist()
        [[1.0, -1.0]]
    """
    if not values.nrows() or not values.ncols():
        return numpy.zeros(values.dimensions())
    return centred(numpy.asarray(entries_of(values)).reshape(values.dimensions()), values.base_ring().order())


def entries_of(values: Matrix) -> Residues:
    """Return the entries of a matrix like those of :func:`matrix_of`, row by row.

    EXAMPLES::

        sage: from sage_borcherds.lattices.residue_arrays import entries_of
        sage: list(entries_of(matrix(Zmod(65537), [[1, -1]])))
        [1, 65536]
    """
    (word_size, _, buffer), _ = values._pickle()
    step = word_size // 4
    return array("I", buffer)[(0 if _LITTLE_ENDIAN else step - 1) :: step]


def integer_product(small: Array, large: Matrix) -> Matrix:
    """Return the exact product of an array of small integers and an integer matrix, by digits of 16 bits.

    If the sizes of the entries in a row of the array add up to `2^{36}`, raise :exc:`OverflowError`.

    EXAMPLES::

        sage: import numpy
        sage: from sage_borcherds.lattices.residue_arrays import integer_product
        sage: integer_product(numpy.array([[3.0, -1.0]]), matrix([[10^30], [-7]]))
        [3000000000000000000000000000007]
    """
    if abs(small).sum(axis=1).max(initial=0) >= 2**36:
        raise OverflowError("the entries are too large")
    numbers, count = list(map(int, large.list())), large.ncols()
    words = max((number.bit_length() for number in numbers), default=0) // 64 + 1
    digits = numpy.frombuffer(b"".join(abs(number).to_bytes(8 * words, "little") for number in numbers), dtype="<u2")
    signs = numpy.array([-1.0 if number < 0 else 1.0 for number in numbers]).reshape(-1, 1, 1)
    # Every fourth digit of a sum then has a word to itself, so the sums are read as four numbers with no carry.
    digits = (signs * digits.reshape(-1, words, 4).transpose(0, 2, 1)).reshape(large.nrows(), count * 4 * words)
    sums = memoryview((small @ digits + 2.0**52).astype("<u8").tobytes())
    quarters = (int.from_bytes(sums[j : j + 8 * words], "little") for j in range(0, len(sums), 8 * words))
    bias = sum(1 << 52 + 16 * j for j in range(4 * words))
    entries = [a + (b << 16) + (c << 32) + (d << 48) - bias for a, b, c, d in zip(*[quarters] * 4, strict=True)]
    return matrix(ZZ, len(small), count, entries)
