r"""
Lifts, and the traces and Hecke images of their products, modulo the working prime

Level `qN` has about `q^2` times as many products of two lifts as level `N`, so their traces span far more. Only the
rank is wanted, and it is found from a few coefficients of small discriminant. See :ref:`lift-products`.

EXAMPLES::

    sage: from sage_borcherds.coefficients.components import Component
    sage: from sage_borcherds.coefficients.hecke import HeckeImage
    sage: from sage_borcherds.spaces.lift_products import images_of_products
    sage: images_of_products(HeckeImage(Component(20, 1, 1), 2, 1), 10, 1, (1,), [(1, 1, 1), (2, 2, 2)]).rank()
    1
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import gcd
from random import Random
from typing import NamedTuple

import numpy
from sage.arith.misc import divisors
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Matrix

from ..coefficients.hecke import HeckeImage
from ..coefficients.levels import Trace
from ..coefficients.restriction import signed_rows
from ..indices._parts import definite_parts
from ..indices.orbits import Signs, orbits_of
from ..indices.reduction import Index, reduce_index, sign_of
from ..jacobi.columns import column_basis
from ..jacobi.table import beyond, classes
from ..lattices.elimination import Array, centred, product
from ..lattices.linear import rational_kernel
from ..lattices.modular import FIELD, PRIME, reduced
from ..lattices.residue_arrays import array_of, matrix_of_array
from ..support.progress import progress_bar


class _Terms(NamedTuple):
    """The terms of one coefficient of an image of a product: a scalar modulo the prime and two indices for each."""

    scalars: Array
    first: Array
    second: Array


def _cusp_forms(weight: int, level: int) -> Matrix:
    """Columns that combine the :func:`.column_basis` to Jacobi cusp forms, with integer entries."""
    singular = column_basis(weight, level).coefficients(classes(level, QQ(0), beyond(QQ(0), level)))
    kernel = rational_kernel(singular.transpose())
    return matrix(ZZ, [row * row.denominator() for row in kernel.rows()], ncols=singular.ncols()).transpose()


def _jacobi_values(weight: int, level: int, forms: Matrix, pairs: Sequence[tuple[int, int]]) -> Matrix:
    """The coefficients of some columns in the :func:`.column_basis`, with a row for each `(n, r)`."""
    classes_met: dict[tuple[int, int], int] = {}
    rows, signs = [], []
    for n, r in pairs:
        s = (r + level) % (2 * level) - level
        rows.append(classes_met.setdefault((n + (s * s - r * r) // (4 * level), abs(s)), len(classes_met)))
        signs.append(-1 if s < 0 and weight % 2 else 1)
    basis, classes_read = column_basis(weight, level), list(classes_met)
    if forms.base_ring() is ZZ:
        return signed_rows(basis.coefficients(classes_read) * forms, rows, signs)
    return signed_rows(matrix_of_array(basis.residues(classes_read), PRIME) * forms, rows, signs)


def _lifts(weight: int, level: int, forms: Matrix, indices: Sequence[Index]) -> Matrix:
    """The coefficients of the lifts of some columns in the :func:`.column_basis`, with a row for each index."""
    multiples = [
        (row, int(d)) for row, index in enumerate(indices) if gcd(*index) > 1 for d in divisors(gcd(*index))[1:]
    ]
    pairs = [(n * m, r) for n, r, m in indices]
    pairs += [(pairs[row][0] // (d * d), pairs[row][1] // d) for row, d in multiples]
    values = _jacobi_values(weight, level, forms, pairs)
    for j, (row, d) in enumerate(multiples, len(indices)):
        values.add_multiple_of_row(row, j, d ** (weight - 1))
    return values.matrix_from_rows(range(len(indices)))


def _projector(level: int, character: Signs, index: Index) -> list[tuple[int, Index]]:
    """The signs and indices whose coefficients add up to a multiple of that of the part of a character."""
    orbits = orbits_of(level)
    return [
        (sign, orbits.image(index, Q)) for Q, sign in zip(orbits.divisors, character, strict=True) if Q * Q <= level
    ]


def projected_lifts(weight: int, level: int, character: Signs, indices: Sequence[Index]) -> Matrix:
    """Return integer rows that span the coefficients of the cuspidal lifts of a symmetric character.

    INPUT:

    - ``weight``, ``level`` -- those of the lifts
    - ``character`` -- the Atkin-Lehner signs, in the order of ``Orbits.divisors``
    - ``indices`` -- definite indices, one for each column

    OUTPUT: a matrix modulo the working prime, with a row for each form in a basis of the Jacobi cusp forms; so the rows
    may be dependent

    EXAMPLES::

        sage: from sage_borcherds.spaces.lift_products import projected_lifts
        sage: projected_lifts(20, 1, (1,), [(1, 1, 1), (1, 0, 1), (2, 2, 2)]).rank()
        2
    """
    forms = _cusp_forms(weight, level)
    by_divisor = zip(*(_projector(level, character, index) for index in indices), strict=True)
    total = matrix(ZZ, len(indices), forms.ncols())
    for terms in by_divisor:
        signs, images = zip(*terms, strict=True)
        total += signs[0] * _lifts(weight, level, forms, images)
    return total.transpose()


def _plain(indices: Array, level: int) -> Array:
    """For each row (n, r, m), an index at which every lift has the same coefficient. Far fewer of these differ."""
    n, r, m = indices.T
    s = (r + level) % (2 * level) - level
    moved = numpy.stack([n * m + (s * s - r * r) // (4 * level), s, numpy.ones_like(m)], axis=1)
    return numpy.where(numpy.gcd.reduce(indices, axis=1)[:, None] == 1, moved, indices)


def _terms(operator: Trace | HeckeImage, character: Signs, index: Index) -> _Terms:
    """The terms of one coefficient of the part of a character of the image of a product of two cuspidal lifts."""
    M = operator.form.level
    sources: dict[Index, Rational] = defaultdict(QQ)
    for sign, image in _projector(operator.level, character, index):
        for scalar, source in operator.terms(*image):
            target, ways = reduce_index(*source, M)
            sources[target] += sign * scalar * sign_of(ways, operator.weight, 1)
    # A row holds a scalar, the source, and its first part.
    rows = [numpy.zeros((0, 7), dtype=numpy.int64)]
    for source, scalar in sources.items():
        if scalar and (parts := definite_parts(*source, M)):
            head = numpy.tile([int(FIELD(scalar)), *map(int, source)], (len(parts) // 3, 1))
            rows.append(numpy.hstack([head, numpy.reshape(parts, (-1, 3))]))
    scalars, whole, first = numpy.hsplit(numpy.vstack(rows), [1, 4])
    return _Terms(centred(scalars, PRIME), _plain(first, M), _plain(whole - first, M))


def _numbered(indices: Array) -> tuple[list[Index], Array]:
    """The distinct rows of an array, and the number of each row among them."""
    least = indices.min(axis=0, initial=0)
    codes = numpy.ravel_multi_index((indices - least).T, indices.max(axis=0, initial=0) - least + 1)
    _, rows, numbers = numpy.unique(codes, return_index=True, return_inverse=True)
    return [(n, r, m) for n, r, m in indices[rows].tolist()], numbers


def images_of_products(
    operator: Trace | HeckeImage, weight: int, count: int, character: Signs, indices: Sequence[Index]
) -> Matrix:
    """Return the coefficients of the images of some products, projected to a symmetric character, a row for each.

    INPUT:

    - ``operator`` -- the symmetric image of a blank symmetric component
    - ``weight`` -- that of the first factor. Both factors are cuspidal lifts.
    - ``count`` -- at most so many random lifts are taken for each factor
    - ``character`` -- the Atkin-Lehner signs, in the order of ``Orbits.divisors``
    - ``indices`` -- definite indices

    OUTPUT: a matrix modulo the working prime, with a column for each index. The choice of the lifts is the same on
    every run.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.components import Component
        sage: from sage_borcherds.coefficients.levels import Trace
        sage: from sage_borcherds.spaces.lift_products import images_of_products
        sage: trace = Trace(Component(20, 3, 1), 3, 1)
        sage: images_of_products(trace, 10, 2, (1,), [(1, 1, 1), (1, 0, 1), (2, 2, 2)]).rank()
        3
    """
    M, chooser, title = operator.form.level, Random(0), "products of lifts"
    terms = [_terms(operator, character, index) for index in progress_bar(title, "indices", indices)]
    sides = [side for entry in terms for side in (entry.first, entry.second)]
    parts, numbers = _numbered(numpy.vstack(sides))
    rows = numpy.split(numbers, numpy.cumsum([len(side) for side in sides])[:-1])

    def factors(k: int) -> Array:
        forms = reduced(_cusp_forms(k, M))
        if count < forms.ncols():
            forms *= matrix(FIELD, forms.ncols(), count, lambda *_: chooser.randrange(1000))
        return array_of(_lifts(k, M, forms, parts))

    left = factors(weight)
    right = left if 2 * weight == operator.weight else factors(operator.weight - weight)
    # The products of a lift with another come in both orders, of which one is enough.
    wanted = numpy.triu_indices(left.shape[1]) if right is left else ...
    columns = [
        product(centred(entry.scalars * left[rows[2 * j]], PRIME).T, right[rows[2 * j + 1]], PRIME)[wanted].ravel()
        for j, entry in enumerate(progress_bar(title, "coefficients", terms))
    ]
    return matrix_of_array(numpy.stack(columns, axis=1), PRIME)
