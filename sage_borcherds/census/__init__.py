r"""
A resumable census over many weights and levels

Each case is one file in the format of :func:`~sage_borcherds.storage.products.save_products`. Only complete results are
written, and atomically, so a census may be killed at any moment and run again.

EXAMPLES::

    sage: from sage_borcherds import run_census
    sage: folder = tmp_dir()
    sage: census = run_census("9,10", "1-3", folder, jobs=1); census
    Census of 6 cases: 6 computed, 0 already complete, 0 failed, 0 not reached.
    sage: run_census(10, [1..4], folder, jobs=1)
    Census of 4 cases: 1 computed, 3 already complete, 0 failed, 0 not reached.
"""

from __future__ import annotations

from concurrent.futures import Executor
from pathlib import Path

from ..support.arguments import flag, true_signature
from .cases import MAX_CASES, Numbers, census_cases, read_numbers, task_name
from .characters import CharactersTask, NonliftCharactersTask, character_cases
from .newforms import NewformsTask
from .orbits import OrbitsTask
from .run import load_task, run_task
from .state import Census
from .task import CensusTask, NonliftsTask, ProductsTask

__all__ = [
    "MAX_CASES",
    "Census",
    "CensusTask",
    "ProductsTask",
    "census_cases",
    "load_census",
    "load_task",
    "read_numbers",
    "run_census",
    "run_task",
]


def _task(name: str, cusp_only: bool, proof: bool, characters: bool, lifts: bool, formula: bool = True) -> CensusTask:
    if not formula and (task_name(name) != "newforms" or not proof):
        raise ValueError("only a census of newforms with proof can do without the dimension formula")
    if task_name(name) == "products":
        if not lifts:
            return NonliftCharactersTask(cusp_only) if characters else NonliftsTask(cusp_only)
        return CharactersTask(cusp_only) if characters else ProductsTask(cusp_only)
    if not lifts:
        raise ValueError("only a census of products can leave out the lifts; one of newforms lists none anyway")
    if characters:
        raise ValueError("a census of newforms has no characters")
    if not cusp_only:
        raise ValueError("a census of newforms has cusp forms only")
    return OrbitsTask() if name == "orbits" else NewformsTask(proof, formula)


@true_signature
def run_census(
    weights: Numbers,
    levels: Numbers,
    folder: str | Path,
    cusp_only: bool = True,
    *,
    characters: bool = False,
    lifts: bool = True,
    task: str = "products",
    proof: bool = True,
    formula: bool = True,
    jobs: int | None = None,
    executor: Executor | None = None,
    timeout: float | None = None,
    progress: bool | None = None,
) -> Census:
    """Search each weight at each level, and write the results to the files ``kK_NN.json`` in a folder.

    A case whose file is complete is skipped. A case that fails or times out is reported, and the others go on.
    A damaged file is set aside and computed again. Ctrl-C returns what has been reached.

    INPUT:

    - ``weights``, ``levels`` -- integers, lists, or texts such as ``"1-100,277"``
    - ``folder`` -- where the files go; it is made if need be
    - ``cusp_only`` -- (default: ``True``) whether to leave out the noncusp products
    - ``characters`` -- (default: ``False``) whether to find the products with a character too, in the files
      ``characters_kK_NN.json``; then a weight may be half an integer, as in ``"1/2-5"``
    - ``lifts`` -- (default: ``True``) whether to find the Gritsenko lifts too; if not, the names of the files begin
      with ``nonlifts_``
    - ``task`` -- ``"products"`` (default); ``"newforms"`` for the spaces of cusp forms with their nonlift
      newforms, in the files ``newforms_kK_NN.json``; or ``"orbits"`` for the degrees, signs, fields and traces of
      these alone, in the files ``orbits_kK_NN.json``
    - ``proof`` -- (default: ``True``) whether the task ``"newforms"`` makes the long attempts at a proof
    - ``formula`` -- (default: ``True``) if false, that task tries to :ref:`do without the dimension formula
      <without-formula>`
    - ``jobs`` -- (default: all cores) the number of local processes
    - ``executor`` -- (optional) a ``concurrent.futures`` executor or a Dask client, in place of local
      processes; its workers need the package, but not the folder
    - ``timeout`` -- (optional) seconds for each case
    - ``progress`` -- (optional) whether to show progress; by default, in a terminal or notebook

    OUTPUT: a :class:`.Census`, with the status of each case. Its method ``is_complete()`` tells whether all have their
    files.

    EXAMPLES::

        sage: from sage_borcherds import run_census
        sage: run_census(2, 249, tmp_dir(), jobs=1, timeout=0)
        Census of 1 cases: 0 computed, 0 already complete, 1 failed, 0 not reached.
          weight 2, level 249: timed out
    """
    cusp_only, lifts = flag(cusp_only, "cusp_only"), flag(lifts, "lifts")
    work = _task(task, cusp_only, flag(proof, "proof"), flag(characters, "characters"), lifts, flag(formula, "formula"))
    cases = (
        character_cases(weights, levels) if characters else census_cases(weights, levels, task, cusp_only and not lifts)
    )
    return run_task(work, cases, folder, jobs=jobs, executor=executor, timeout=timeout, progress=progress)


def load_census(folder: str | Path, task: str | None = None, characters: bool = False, lifts: bool = True) -> Census:
    """Return the census whose files are in a folder, making no search. It knows no case without a file.

    The ``task``, ``characters`` and ``lifts`` are as in :func:`run_census`. By default it is the first of these that
    has a file: the products, the newforms, the products with any character, the nonlifts among either, and the orbits.

    INPUT:

    - ``folder`` -- one that :func:`run_census` has written to
    - ``task``, ``characters``, ``lifts`` -- (optional) which census of the folder to read

    OUTPUT: a :class:`.Census`, which is empty if the folder has no such file. A damaged file counts as a failed case.

    EXAMPLES::

        sage: from sage_borcherds import load_census, run_census
        sage: folder = tmp_dir()
        sage: _ = run_census(10, "1-2", folder, jobs=1)
        sage: load_census(folder).status
        {(10, 1): 'present', (10, 2): 'present'}
    """
    characters, lifts = flag(characters, "characters"), flag(lifts, "lifts")
    asked = load_task(_task(task or "products", True, False, characters, lifts), folder)
    if asked or characters or not lifts or task is not None:
        return asked
    others = (NewformsTask(proof=False), CharactersTask(), NonliftsTask(), NonliftCharactersTask(), OrbitsTask())
    return next(filter(None, (load_task(other, folder) for other in others)), asked)
