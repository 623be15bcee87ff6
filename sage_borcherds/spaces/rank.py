r"""
The rank of constructed forms modulo the working prime

Where there is no dimension formula, this shows that all solutions of Jacobi restriction are forms. No form is built as
an object: only a row of coefficients is found for each. See :ref:`lift-products`.

EXAMPLES::

    sage: from sage_borcherds.coefficients.restriction import restriction_of
    sage: from sage_borcherds.spaces.rank import known_forms
    sage: forms = known_forms(restriction_of(4, 148), (1, 1, 1, 1))
    sage: forms.rank(), forms.missing()
    (32, 0)
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import isqrt

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from ..coefficients.components import Component
from ..coefficients.hecke import HeckeImage
from ..coefficients.levels import Trace
from ..coefficients.restriction import Restriction, is_within_limit, restriction_of
from ..coefficients.substitutions import Substitution
from ..forms.primes import good_primes, good_primes_up_to
from ..indices.orbits import Signs, symmetry_of
from ..indices.reduction import Index, discriminant
from ..jacobi.dimensions import dimension
from ..lattices.modular import FIELD, independent, kernel_columns, reduced
from ..support.reach import OutOfReach
from .closure import Closure, coordinates_from, image_values
from .dimensions import meets_formula
from .lift_products import images_of_products, projected_lifts
from .oldforms import raisings
from .sources import rare_products

# The largest prime of a Hecke operator, and how many positions in a row may fail to lower the upper bound.
_LARGEST_PRIME, _PATIENCE = 11, 3
# So many coefficients of each form are found beyond those that determine it, and are checked.
_SPARE = 12
# For each symmetry, Borcherds products are read until so many in a row bring nothing.
_MOST_MISSES = {1: 6, -1: 40}
# The largest k N^2 of a search for them. In these weights they abound, so the first ones come soon.
_SEARCH_BUDGET = 4 * 1500**2


def _factor_weight(weight: int, level: int) -> int | None:
    """The weight of the first factor that gives the most products of two cuspidal lifts, if there are any."""
    sizes = {j: dimension(j, level, True) * dimension(weight - j, level, True) for j in range(2, weight // 2 + 1)}
    return max((j for j in sizes if sizes[j]), key=sizes.__getitem__, default=None)


def _with_spares(restriction: Restriction, character: Signs) -> list[Index]:
    """Determining indices, and then some others of about the largest discriminant among them."""
    N, indices = restriction.level, restriction.determining_indices([character])
    largest = max((discriminant(index, N) for index in indices), default=0)
    others = sorted(set(restriction.window()) - set(indices), key=lambda T: (abs(discriminant(T, N) - largest), T))
    return indices + others[:_SPARE]


class KnownForms:
    """Cusp forms of one character that are proved to exist, by their coefficients modulo the prime.

    ``rows`` has a row for each form, and a column for each of the ``indices``, which more than determine it.
    ``uses_formula`` tells whether the dimension formula vouches for some forms, at this level or a lower one.
    ``not_tried`` names the work that was wanted and is out of reach.

    INPUT:

    - ``restriction``, ``character`` -- the cuspidal solutions, and the Atkin-Lehner signs of those that are wanted
    - ``formula`` -- (default: ``True``) whether the dimension formula may vouch for forms

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: from sage_borcherds.spaces.rank import KnownForms
        sage: KnownForms(restriction_of(20, 1), (1,)).rows.nrows()
        0
    """

    def __init__(self, restriction: Restriction, character: Signs, formula: bool = True) -> None:
        self.restriction, self.character, self.formula = restriction, character, formula
        self.symmetry = symmetry_of(character, restriction.weight)
        self.indices = _with_spares(restriction, character)
        self.rows, self.uses_formula = matrix(FIELD, 0, len(self.indices)), False
        self.not_tried: list[str] = []

    def _solutions(self) -> Matrix:
        return self.restriction.values(self.character, self.indices).transpose()

    def description(self) -> str:
        """Return the words by which a proof names these forms.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.rank import KnownForms
            sage: KnownForms(restriction_of(9, 16), (1, 1)).description()
            'constructed forms'
        """
        return "constructed forms" + (" and oldforms from the dimension formula" if self.uses_formula else "")

    def rank(self) -> int:
        """Return the number of independent forms, which is a proved lower bound for the dimension.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.rank import known_forms
            sage: known_forms(restriction_of(20, 1), (1,)).rank()
            3
        """
        return self.rows.nrows()

    def missing(self) -> int:
        """Return by how much the upper bound exceeds the :meth:`rank`.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.rank import KnownForms
            sage: KnownForms(restriction_of(20, 1), (1,)).missing()
            3
        """
        excess = self.restriction.dimensions()[self.character] - self.rank()
        if excess < 0:
            raise ArithmeticError("there are more independent forms than solutions of Jacobi restriction")
        return excess

    def collect(self) -> None:
        """Take in forms, cheapest first, and deepen the restriction, until none is missing or all has been tried.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.rank import KnownForms
            sage: forms = KnownForms(restriction_of(10, 16), (1, -1))
            sage: forms.collect()
            sage: forms.missing()
            0
        """
        # Where the formula may not vouch, it still tells how far to solve.
        if meets_formula(self.restriction) and self.formula:
            self.rows, self.uses_formula = self._solutions(), True
        self._take_in(self.sources())
        self._deepen(self.restriction.bound)
        if self.symmetry == 1:
            self._take_in(self._closure_of_products())
        # A solution that is no form can last long: at weight 4 and level 932, from the position 9 to 14.
        if self.missing() <= _PATIENCE and not meets_formula(self.restriction):
            self._deepen(2 * self.restriction.bound + _PATIENCE)
        if not (self.rows * kernel_columns(self._solutions())).is_zero():
            raise ArithmeticError("a constructed form is no solution of Jacobi restriction")

    def _take_in(self, sources: Iterator[Matrix]) -> None:
        while self.missing() and (rows := next(sources, None)) is not None:
            self.rows = independent(self.rows.stack(rows))

    def _deepen(self, last: int) -> None:
        """Solve further while forms are missing: up to a position, and past it while the bound keeps falling."""
        restriction = self.restriction
        while self.missing() and restriction.last < max(last, restriction.settled_at[self.character] + _PATIENCE):
            if not restriction.can_reach(restriction.last + 1):
                self.not_tried.append(f"Jacobi restriction beyond m = {restriction.last}, the limit")
                return
            restriction.deepen_to(restriction.last + 1)

    def sources(self) -> Iterator[Matrix]:
        """Iterate over blocks of rows of forms, cheapest first. What comes next may depend on ``rows``.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.rank import KnownForms
            sage: next(KnownForms(restriction_of(20, 1), (1,)).sources()).rank()
            2
        """
        return self._symmetric_sources() if self.symmetry == 1 else self._antisymmetric_sources()

    def _symmetric_sources(self) -> Iterator[Matrix]:
        k, N = self.restriction.weight, self.restriction.level
        yield reduced(projected_lifts(k, N, self.character, self.indices))
        q = next(good_primes(N))
        if is_within_limit(k - 2, N, q):
            yield from self._products(Trace(Component(k, q * N, 1), q, 1))
        elif _factor_weight(k, q * N) is not None:
            self.not_tried.append(f"traces of products of lifts from level {q * N}, which is past the limit")
        yield from self._oldforms()
        # The traces vanish at the least discriminants, which are no sums of two indices. Larger primes reach them.
        for p in good_primes_up_to(N, _LARGEST_PRIME):
            yield from self._products(HeckeImage(Component(k, N, 1), p, 1))

    def _antisymmetric_sources(self) -> Iterator[Matrix]:
        yield from self._oldforms()
        yield from self._closure_of_products()

    def _closure_of_products(self) -> Iterator[Matrix]:
        """Borcherds products of the symmetry, and after each the Hecke closure of all that is known."""
        k, N = self.restriction.weight, self.restriction.level
        closure, misses = Closure(self.restriction, self.character, self.indices), 0
        closure.add_rows(self.rows)
        if closure.dimension(primes=1) > self.rank():
            yield closure.rows
        if k * N * N > _SEARCH_BUDGET:
            self.not_tried.append(f"a search for Borcherds products, as k*N^2 is past the limit of {_SEARCH_BUDGET}")
        for entry in rare_products(k, N, self.symmetry) if k * N * N <= _SEARCH_BUDGET else ():
            before = closure.rows.nrows()
            closure.add([entry.form])
            misses = 0 if closure.dimension(primes=0) > before else misses + 1
            if misses == _MOST_MISSES[self.symmetry]:
                self.not_tried.append(f"further Borcherds products, after {misses} in a row brought nothing")
                break
            if not misses:
                closure.dimension(primes=1)
                yield closure.rows
        self.not_tried += closure.not_tried

    def _products(self, operator: Trace | HeckeImage) -> Iterator[Matrix]:
        if (weight := _factor_weight(operator.weight, operator.form.level)) is not None:
            yield images_of_products(operator, weight, 2 * isqrt(self.missing()) + 4, self.character, self.indices)

    def _oldforms(self) -> Iterator[Matrix]:
        for level, signs, image in raisings(self.restriction.weight, self.restriction.level, self.character):
            if (lower := restriction_of(image.weight, level)).dimensions()[signs]:
                forms = known_forms(lower, signs, self.formula)
                self.uses_formula |= forms.uses_formula
                self.not_tried += [f"at level {level}, {note}" for note in forms.not_tried if forms.missing()]
                try:
                    yield forms.images(image, self.indices)
                except OutOfReach as refusal:
                    self.not_tried.append(f"oldforms of level {level}, as {refusal}")

    def images(self, operator: Substitution, indices: Sequence[Index]) -> Matrix:
        """Return the coefficients of the images of the forms, with a row for each, or raise :exc:`.OutOfReach`.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.components import Component
            sage: from sage_borcherds.coefficients.levels import EtaImage
            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.spaces.rank import known_forms
            sage: eta = EtaImage(Component(10, 1, 1), 2)
            sage: known_forms(restriction_of(10, 1), (1,)).images(eta, [(1, 1, 1), (1, 2, 1)]).rref()
            [0 1]
        """
        values = image_values(self.restriction, self.character, operator, indices)
        # That may have deepened the restriction, which must leave room for all the forms.
        self.missing()
        return self.rows * coordinates_from(self._solutions().transpose()) * values.transpose()


@lru_cache(maxsize=32)
def known_forms(restriction: Restriction, character: Signs, formula: bool = True) -> KnownForms:
    """Return the :class:`KnownForms` with these arguments, with all that can be collected.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: from sage_borcherds.spaces.rank import known_forms
        sage: known_forms(restriction_of(9, 16), (1, -1)).rank()
        15
    """
    forms = KnownForms(restriction, character, formula)
    forms.collect()
    return forms
