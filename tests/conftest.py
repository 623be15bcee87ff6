import gc
from functools import cache

import pytest
from published import BLOCKS_277, LIFT_277

import sage_borcherds.support.start_sage  # noqa: F401  (Sage must start before a test imports from it)
from sage_borcherds import ThetaBlock, borcherds_product, borcherds_products, gritsenko_lift


@pytest.fixture(autouse=True)
def no_garbage_for_threads(request):
    """A PARI object that another thread collects crashes PARI. The tests of these files start threads."""
    if request.path.stem in ("test_census", "test_lost_workers", "test_project", "test_stopping", "test_lattices"):
        gc.collect()


@pytest.fixture(scope="session")
def products():
    """borcherds_products, remembered for the whole run."""
    return cache(borcherds_products)


@pytest.fixture(scope="session")
def f277():
    """The nonlift of level 277, as Poor, Shurman and Yuen write it."""
    phi = [ThetaBlock(block, weight=2).jacobi_form() for block in BLOCKS_277]
    psi = -phi[0].hecke_V(2) / phi[0] - phi[1].hecke_V(2) / phi[1] + phi[2].hecke_V(2) / phi[2]
    return 15 * borcherds_product(psi) + gritsenko_lift(sum(x * f for x, f in zip(LIFT_277, phi[3:], strict=True)))
