r"""
A lower bound from the Hecke closure of known forms

The true forms reduce to a subspace of the solutions modulo the prime, and the Hecke operators keep it. So the
dimension of what they generate from some known forms is a lower bound (:ref:`closure`). No image is expanded.

EXAMPLES:

One product gives the three cusp forms of weight 20::

    sage: from sage_borcherds import gritsenko_lift
    sage: from sage_borcherds.coefficients.restriction import restriction_of
    sage: from sage_borcherds.spaces.closure import Closure
    sage: closure = Closure(restriction_of(20, 1), (1,))
    sage: closure.add([gritsenko_lift("0^20 1^2")^2])
    sage: closure.dimension(primes=0), closure.dimension(primes=1)
    (1, 3)
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from ..coefficients.components import Component
from ..coefficients.hecke import HeckeImage
from ..coefficients.restriction import Restriction
from ..coefficients.substitutions import Substitution
from ..forms.primes import good_primes
from ..indices.orbits import Signs, orbits_of, symmetry_of
from ..indices.reduction import Index
from ..lattices.modular import FIELD, independent, pivot_columns, reduced
from ..paramodular.form import ParamodularForm
from ..paramodular.linear import coefficient_rows
from ..support.moved import moved_names
from ..support.progress import checkpoint
from ..support.reach import OutOfReach


def projections(forms: Sequence[ParamodularForm], level: int, character: Signs, indices: Sequence[Index]) -> Matrix:
    """Return the coefficients of the parts of one character of some forms, times a power of 2, with a row for each.

    The forms must have the symmetry of the character.

    INPUT:

    - ``forms`` -- paramodular forms with rational coefficients
    - ``level`` -- their level
    - ``character`` -- the Atkin-Lehner signs, in the order of ``Orbits.divisors``
    - ``indices`` -- semidefinite indices, one for each column

    OUTPUT: an exact rational matrix. The power of 2 depends on the level alone.

    EXAMPLES::

        sage: from sage_borcherds import borcherds_products
        sage: from sage_borcherds.spaces.closure import projections
        sage: projections(borcherds_products(35, 1), 1, (1,), [(3, 1, 2)])
        [1]
    """
    if any(part.symmetry != symmetry_of(character, part.weight) for form in forms for part in form.components()):
        raise ValueError("a form does not have the symmetry of the character")
    orbits = orbits_of(level)
    # The involutions of Q and N/Q add the same term.
    return sum(
        sign * coefficient_rows(forms, [orbits.image(index, Q) for index in indices])
        for Q, sign in zip(orbits.divisors, character, strict=True)
        if Q * Q <= level
    )


class Closure:
    """The subspace of the solutions of one character that some proved forms generate.

    ``rows`` holds a basis, by its coefficients modulo the prime at the ``indices``. These are determining ones, unless
    more are given. ``not_tried`` names the operators that were wanted and are out of reach.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: from sage_borcherds.spaces.closure import Closure
        sage: Closure(restriction_of(20, 1), (1,)).dimension(primes=2)
        0
    """

    def __init__(self, restriction: Restriction, character: Signs, indices: Sequence[Index] = ()) -> None:
        self.restriction, self.character = restriction, character
        self.indices = list(indices) or restriction.determining_indices([character])
        self.rows = matrix(FIELD, 0, len(self.indices))
        self._operators: dict[int, Matrix] = {}
        self.not_tried: list[str] = []

    def add(self, forms: Sequence[ParamodularForm]) -> None:
        """Take in the parts of some proved forms, which must have the symmetry of the character.

        EXAMPLES::

            sage: from sage_borcherds import borcherds_products
            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.closure import Closure
            sage: closure = Closure(restriction_of(35, 1), (1,))
            sage: closure.add(borcherds_products(35, 1))
            sage: closure.dimension(primes=0)
            1
        """
        values = projections(forms, self.restriction.level, self.character, self.indices)
        self.add_rows(reduced(values.denominator() * values))

    def add_rows(self, rows: Matrix) -> None:
        """Take in some proved forms of the character, given by their coefficients modulo the prime at the ``indices``.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.lattices.modular import reduced
            sage: from sage_borcherds.spaces.closure import Closure
            sage: closure = Closure(restriction_of(10, 1), (1,))
            sage: closure.add_rows(reduced(matrix([[1], [2]])))
            sage: closure.rows
            [1]
        """
        self.rows = independent(self.rows.stack(rows))

    def dimension(self, primes: int) -> int:
        """Return a proved lower bound, from `T(p)` at so many good primes as far as they are needed and in reach.

        EXAMPLES::

            sage: from sage_borcherds import gritsenko_lift
            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.closure import Closure
            sage: closure = Closure(restriction_of(10, 1), (1,))
            sage: closure.add([gritsenko_lift("0^20 1^2")])
            sage: closure.dimension(primes=1)
            1
        """
        for p in islice(good_primes(self.restriction.level), primes):
            if self.rows.nrows() in (0, self.restriction.dimensions()[self.character]):
                break
            try:
                if p not in self._operators:
                    self._operators[p] = self._operator(p)
            except OutOfReach as refusal:
                if (note := f"the closure under T({p}), as {refusal}") not in self.not_tried:
                    self.not_tried.append(note)
                continue
            power, size = self._operators[p], 0
            # Each round doubles the number of powers of the operator that have been applied.
            while size < self.rows.nrows() < self.rows.ncols():
                checkpoint()
                size = self.rows.nrows()
                self.rows, power = independent(self.rows.stack(self.rows * power)), power * power
        return self.rows.nrows()

    def _operator(self, p: int) -> Matrix:
        """A matrix that acts on the rows of true forms as T(p) does."""
        restriction, character = self.restriction, self.character
        early = restriction.determining_indices([character], early=True)
        operator = HeckeImage(Component(restriction.weight, restriction.level, 1), p, 1)
        images = image_values(restriction, character, operator, early)
        # Each of these has a column for each solution. Deepening may have left fewer solutions than indices.
        at_early, at_indices = (restriction.values(character, some) for some in (early, self.indices))
        return coordinates_from(at_indices) * images.transpose() * coordinates_from(at_early) * at_indices.transpose()


def image_values(
    restriction: Restriction, character: Signs, operator: Substitution, indices: Sequence[Index]
) -> Matrix:
    """Return the coefficients of the images of the solutions, with a row for each index.

    The restriction is deepened as far as the formula of the operator reads. If that is past its limit,
    :exc:`.OutOfReach` is raised before any work.

    INPUT:

    - ``restriction``, ``character`` -- the solutions, and the Atkin-Lehner signs of those that are wanted
    - ``operator`` -- an operator that keeps the level; only its ``terms`` are read, so its form may be blank
    - ``indices`` -- semidefinite indices

    OUTPUT: a matrix modulo the working prime. It has a column for each solution that is left after the deepening.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.components import Component
        sage: from sage_borcherds.coefficients.hecke import HeckeImage
        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: from sage_borcherds.spaces.closure import image_values
        sage: restriction, T2 = restriction_of(10, 1), HeckeImage(Component(10, 1, 1), 2, 1)
        sage: image_values(restriction, (1,), T2, [(1, 1, 1)]) / restriction.values((1,), [(1, 1, 1)])
        [240]
    """
    terms = [list(operator.terms(*index)) for index in indices]
    columns = {index: j for j, index in enumerate(dict.fromkeys(index for row in terms for _, index in row))}
    last = max((restriction.orbits.reduce(index)[0][2] for index in columns), default=0)
    if not restriction.can_reach(last):
        raise OutOfReach(f"the images need Jacobi restriction up to m = {last}, which is past the limit")
    restriction.deepen_to(last)
    scalars = matrix(FIELD, len(terms), len(columns))
    for i, row in enumerate(terms):
        for scalar, index in row:
            scalars[i, columns[index]] += FIELD(scalar)
    return scalars * restriction.values(character, list(columns))


def coordinates_from(values: Matrix) -> Matrix:
    """Return the matrix that takes a row of coefficients to coordinates, given a column of them for each solution.

    EXAMPLES::

        sage: from sage_borcherds.lattices.modular import reduced
        sage: from sage_borcherds.spaces.closure import coordinates_from
        sage: reduced(matrix([0, 6])) * coordinates_from(reduced(matrix([[0], [2]])))
        [3]
    """
    chosen = pivot_columns(values.transpose())
    selection = matrix.identity(FIELD, values.nrows()).matrix_from_columns(chosen)
    return selection * values.matrix_from_rows(chosen).transpose().inverse()


__getattr__ = moved_names(__name__)
