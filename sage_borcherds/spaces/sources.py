r"""
Where forms come from: lifts, products of lifts, Borcherds products and their traces

Each source is an iterator that does its work as it is read, so that it can be left as soon as a span is whole.

EXAMPLES::

    sage: from sage_borcherds.spaces.sources import searched_products
    sage: [entry.form.divisor() for entry in searched_products(35, 1, True)]
    [{(1, 1): 1, (4, 0): 1}]
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import takewhile
from random import Random

from ..forms.primes import good_primes
from ..jacobi.formula import combination_of
from ..jacobi.space import JacobiCuspForms, JacobiForms
from ..paramodular.borcherds import BorcherdsProduct
from ..paramodular.constructors import gritsenko_lift
from ..paramodular.form import ParamodularForm
from ..search.guided import GuidedSearch
from ..search.stream import iter_borcherds_products
from ..support.arguments import MAX_NONLIFT_SIZE
from .span import Construction

LIFTS, RESTRICTION = "Gritsenko lifts", "Jacobi restriction"
# At most levels up to its limit, the guided search takes no longer than a divisor search of this k N^2.
_SIZE_OF_GUIDED_SEARCH = 2 * 1200**2


def lifts(weight: int, level: int, cusp: bool) -> list[ParamodularForm]:
    """Return the lifts of the integral basis of the Jacobi forms or Jacobi cusp forms.

    INPUT:

    - ``weight``, ``level`` -- the weight and the index of the Jacobi forms
    - ``cusp`` -- whether to lift the cusp forms only

    OUTPUT: a list of independent paramodular forms

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import lifts
        sage: lifts(10, 1, True)
        [Paramodular form of weight 10 and level 1: Grit(JacobiCuspForms(10, 1).basis()[0])]
    """
    return [gritsenko_lift(phi) for phi in (JacobiCuspForms if cusp else JacobiForms)(weight, level).basis()]


def products_of_lifts(weight: int, level: int, cusp: bool) -> Iterator[Construction]:
    """Iterate over the products of two lifts, in a fixed order that mixes their weights.

    INPUT:

    - ``weight``, ``level`` -- those of the products; each factor has weight at least 2
    - ``cusp`` -- whether the first factor is a cusp form, and so the product

    OUTPUT: an iterator over :class:`.Construction` objects, all symmetric and often dependent

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import products_of_lifts
        sage: len(list(products_of_lifts(20, 1, True)))
        6
    """
    pairs = [
        (k, i, j)
        for k in range(2, weight - 1)
        for i in range((JacobiCuspForms if cusp else JacobiForms)(k, level).dimension())
        for j in range(JacobiForms(weight - k, level).dimension())
    ]
    Random(0).shuffle(pairs)
    for k, i, j in pairs:
        yield Construction(lifts(k, level, cusp)[i] * lifts(weight - k, level, False)[j], "products of lifts")


def _looks_like_lift(product: BorcherdsProduct) -> bool:
    """Whether the source is that of the lift of the theta block. This only saves work, and proves nothing."""
    block = product.leading_theta_block()
    if product.c() != 1 or not product.is_symmetric() or not block.has_V2_quotient():
        return False
    return combination_of(product.singular_part(), [("V2", block)], product.level()) is not None


def of_product(product: BorcherdsProduct, level: int) -> Construction:
    """Return a Borcherds product of this level, or the trace of one of a higher level.

    EXAMPLES::

        sage: from sage_borcherds import borcherds_products
        sage: from sage_borcherds.spaces.sources import of_product
        sage: of_product(borcherds_products(8, 2)[0], 1).origin
        'traces of Borcherds products of level 2'
    """
    if product.level() == level:
        return Construction(product, "Borcherds products", product)
    return Construction(product.trace(level), f"traces of Borcherds products of level {product.level()}", product)


def is_guided(weight: int, level: int, cusp: bool) -> bool:
    """Return whether the products come from the :doc:`guided search </nonlifts>`, which meets no lift.

    INPUT:

    - ``weight``, ``level`` -- those of the products
    - ``cusp`` -- whether the noncusp forms are left out

    OUTPUT: ``True`` for cusp forms of weight 2 within its size limit. In a higher weight the nonlifts abound, and the
    divisor search meets enough of them sooner.

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import is_guided
        sage: is_guided(2, 4000, True), is_guided(2, 4001, True), is_guided(3, 61, True)
        (True, False, False)
    """
    return cusp and weight == 2 and weight * level**2 <= MAX_NONLIFT_SIZE


def search_size(weight: int, level: int, cusp: bool) -> int:
    """Return what the search for products counts against a budget.

    INPUT:

    - ``weight``, ``level`` -- those of the products
    - ``cusp`` -- whether the noncusp forms are left out

    OUTPUT: `kN^2`, but for the guided search no more than at the level 1200

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import search_size
        sage: search_size(2, 3000, True), search_size(2, 3000, False)
        (2880000, 18000000)
    """
    size = weight * level**2
    return min(size, _SIZE_OF_GUIDED_SEARCH) if is_guided(weight, level, cusp) else size


@lru_cache(maxsize=2)
def _guided(weight: int, level: int) -> GuidedSearch:
    return GuidedSearch(weight, level, lifts=False)


def guided_products(weight: int, level: int, symmetry: int) -> Iterator[Construction]:
    """Iterate over all cuspidal nonlift products of one symmetry, by increasing `c`.

    INPUT:

    - ``weight``, ``level`` -- those of the products, for which :func:`is_guided` holds
    - ``symmetry`` -- `1` or `-1`

    OUTPUT: an iterator over :class:`.Construction` objects

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import guided_products
        sage: [entry.form.c() for entry in guided_products(2, 249, 1)]
        [1, 1, 1, 1, 1, 1, 1, 2]
    """
    for product in _guided(weight, level).products(symmetry):
        yield of_product(product, level)


def searched_products(weight: int, level: int, cusp: bool) -> Iterator[Construction]:
    """Iterate over the Borcherds products as the search meets them, less those that are plainly lifts.

    INPUT:

    - ``weight``, ``level`` -- those of the products
    - ``cusp`` -- whether to leave out the noncusp forms

    OUTPUT: an iterator over :class:`.Construction` objects of either symmetry. Some may still be lifts.

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import searched_products
        sage: list(searched_products(10, 1, True))
        []
    """
    for product in iter_borcherds_products(weight, level, cusp):
        if not _looks_like_lift(product):
            yield of_product(product, level)


def antisymmetric_products(weight: int, level: int, cusp: bool) -> Iterator[Construction]:
    """Iterate over the antisymmetric Borcherds products with `t = 1`, which a search for all would meet only rarely.

    INPUT:

    - ``weight``, ``level`` -- those of the products
    - ``cusp`` -- whether to leave out the noncusp forms

    OUTPUT: an iterator over :class:`.Construction` objects. An antisymmetric product with another `t` is not among
    them.

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import antisymmetric_products
        sage: len(list(antisymmetric_products(9, 16, True)))
        1
    """
    products = iter_borcherds_products(weight, level, cusp, t=1)
    return (of_product(product, level) for product in products if not product.is_symmetric())


def rare_products(weight: int, level: int, symmetry: int) -> Iterator[Construction]:
    """Iterate over cuspidal Borcherds products of one symmetry that products of lifts are likely to miss.

    INPUT:

    - ``weight``, ``level`` -- those of the products
    - ``symmetry`` -- `-1` for all products with `t = 1`, or `1` for those with `c = 1` and `t = 2`

    OUTPUT: an iterator over :class:`.Construction` objects. Those with `c = 1` come first, as they are the fastest to
    find and to expand.

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import rare_products
        sage: [(entry.form.c(), entry.form.t()) for entry in rare_products(9, 16, -1)]
        [(1, 1)]
    """
    for product in iter_borcherds_products(weight, level, c=1, t=2 if symmetry == 1 else 1):
        yield of_product(product, level)
    if symmetry == -1:
        products = iter_borcherds_products(weight, level, t=1)
        yield from (of_product(product, level) for product in products if product.c() > 1)


def traced_products(weight: int, level: int, prime: int) -> Iterator[Construction]:
    """Iterate over the traces of the cuspidal products of a prime times the level.

    INPUT:

    - ``weight``, ``level`` -- those of the traces
    - ``prime`` -- a prime that does not divide the level

    OUTPUT: an iterator over :class:`.Construction` objects, whose forms may be zero. Products that are plainly lifts
    are left out.

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import traced_products
        sage: next(traced_products(20, 1, 2)).form.level()
        1
    """
    if is_guided(weight, level * prime, True):
        yield from (of_product(product, level) for product in _guided(weight, level * prime).products())
        return
    later = []
    for product in iter_borcherds_products(weight, level * prime):
        if product.c() == 1 and product.is_symmetric():
            later.append(product)
        else:
            yield of_product(product, level)
    yield from (of_product(product, level) for product in later if not _looks_like_lift(product))


def trace_primes(weight: int, level: int, budget: int) -> list[int]:
    """Return the first two good primes `q` for which the search at level `qN` has `k (qN)^2` within a budget.

    INPUT:

    - ``weight``, ``level`` -- the `k` and `N` of the traces
    - ``budget`` -- the largest size of a search

    OUTPUT: an increasing list of at most two primes that do not divide `N`; it is empty if the least is past the budget

    EXAMPLES::

        sage: from sage_borcherds.spaces.sources import trace_primes
        sage: trace_primes(2, 461, 2 * 1200^2)
        [2]
    """
    return list(takewhile(lambda q: weight * (q * level) ** 2 <= budget, good_primes(level)))[:2]
