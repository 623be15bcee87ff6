"""What a census computes for each case."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..storage.documents import PRODUCT_FIELDS
from ..support.files import Document
from .cases import Case

if TYPE_CHECKING:
    from ..search.result import BorcherdsProductList


class CensusTask:
    """All that sets one kind of census apart from another. It is sent to the workers, and must not hold Sage objects.

    A subclass sets:

    - ``prefix`` -- what stands before ``kK_NN.json`` in the names of its files
    - ``fields`` -- the type of each key that its documents must have, ``weight`` and ``level`` among them
    - ``columns`` -- the names of the values of :meth:`summary`
    - ``title``, ``quantity`` -- the title of the plot, and the name there of the first column
    - ``detail_columns`` -- (optional) the keys of :meth:`details`, which then replace the summary in a CSV table
    - ``details_first`` -- (default: ``True``) whether they do so unless the summary is asked for

    EXAMPLES::

        sage: from sage_borcherds import run_census
        sage: run_census(10, 1, tmp_dir()).task.columns
        ('cusp', 'symmetric', 'antisymmetric', 'noncusp', 'largest_c')
    """

    prefix: str
    fields: Mapping[str, type]
    columns: tuple[str, ...]
    title: str
    quantity: str
    detail_columns: tuple[str, ...] = ()
    details_first = True

    def prepare(self) -> None:
        """Load what :meth:`compute` needs, before workers are forked and before the clock of a case starts.

        EXAMPLES::

            sage: from sage_borcherds.census import CensusTask
            sage: CensusTask().prepare()
        """
        from ..storage import products  # noqa: F401

    def compute(self, case: Case) -> str:
        """Return the checksummed document of a case, or raise. It runs in a main thread, under the time limit.

        EXAMPLES::

            sage: from sage_borcherds.census.task import ProductsTask
            sage: ProductsTask().compute((10, 1))
            '{"format": 1, "weight": 10, "level": 1, "complete": true, ...'
        """
        raise NotImplementedError

    def is_foreign(self, document: Document) -> bool:
        """Return whether a document of the right weight and level answers another question, and is to be set aside.

        EXAMPLES::

            sage: from sage_borcherds.census.task import ProductsTask
            sage: ProductsTask().is_foreign({"c": 1})
            True
        """
        return False

    def is_enough(self, document: Document) -> bool:
        """Return whether a document holds all that is asked for. If not, it is replaced.

        EXAMPLES::

            sage: from sage_borcherds.census.task import ProductsTask
            sage: ProductsTask(cusp_only=False).is_enough({"complete": True, "cusp_only": True})
            False
        """
        return True

    def summary(self, document: Document) -> list[Any]:
        """Return a value, or ``None``, for each of the ``columns``. It does not load Sage.

        EXAMPLES::

            sage: from sage_borcherds.census.task import ProductsTask
            sage: ProductsTask().summary({"cusp_only": True, "products": []})
            [0, 0, 0, None, None]
        """
        raise NotImplementedError

    def details(self, path: Path) -> list[dict[str, object]]:
        """Return the rows that the file of a case gives to a CSV table, by the ``detail_columns``; at least one.

        EXAMPLES::

            sage: from sage_borcherds.census.task import ProductsTask
            sage: ProductsTask().details("k10_N1.json")
            [{}]
        """
        return [{}]

    def load(self, path: Path) -> Any:
        """Return what the file of a case holds, which is ``census[k, N]``.

        EXAMPLES::

            sage: from sage_borcherds import run_census
            sage: census = run_census(10, 1, tmp_dir())
            sage: len(census.task.load(census.folder / "k10_N1.json"))
            1
        """
        raise NotImplementedError


class ProductsTask(CensusTask):
    """The search for all Borcherds products, or with ``cusp_only`` for the cuspidal ones.

    EXAMPLES::

        sage: from sage_borcherds.census.task import ProductsTask
        sage: ProductsTask().cusp_only
        True
    """

    prefix, characters, lifts = "", False, True
    fields = PRODUCT_FIELDS
    columns: tuple[str, ...] = ("cusp", "symmetric", "antisymmetric", "noncusp", "largest_c")
    title, quantity = "Cuspidal Borcherds products", "number of products"

    def __init__(self, cusp_only: bool = True) -> None:
        self.cusp_only = cusp_only

    def compute(self, case: Case) -> str:
        from ..search.products import borcherds_products
        from ..storage.products import to_json

        return to_json(
            borcherds_products(*case, self.cusp_only, characters=self.characters, lifts=self.lifts).unbroken()
        )

    def is_foreign(self, document: Document) -> bool:
        if (document.get("characters", False), document.get("lifts", True)) != (self.characters, self.lifts):
            return True
        return any(document.get(key) is not None for key in ("c", "t", "theta_block"))

    def is_enough(self, document: Document) -> bool:
        return document["complete"] and (self.cusp_only or not document["cusp_only"])

    def summary(self, document: Document) -> list[Any]:
        cusp = [product for product in document["products"] if product["cusp"]]
        symmetric = [product for product in cusp if product["symmetric"]]
        noncusp = None if document["cusp_only"] else len(document["products"]) - len(cusp)
        return [len(cusp), len(symmetric), len(cusp) - len(symmetric), noncusp, self._last_column(cusp)]

    def _last_column(self, cusp: list[Document]) -> int | None:
        return max((product["c"] for product in cusp), default=None)

    def load(self, path: Path) -> BorcherdsProductList:
        from ..storage.products import load_products

        return load_products(path)


class NonliftsTask(ProductsTask):
    """The search for the Borcherds products that are no Gritsenko lifts.

    EXAMPLES::

        sage: from sage_borcherds.census.task import NonliftsTask
        sage: NonliftsTask().compute((10, 1))
        '{"format": 3, "lifts": false, "weight": 10, "level": 1, ...'
    """

    prefix, lifts = "nonlifts_", False
    title = "Cuspidal nonlift Borcherds products"
