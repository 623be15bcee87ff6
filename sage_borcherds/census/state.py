"""The folder of a census, the state of its cases, and their summary."""

from __future__ import annotations

import json
import secrets
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..storage import documents
from ..support.arguments import optional_flag
from ..support.csv_text import csv_text
from ..support.plots import plot_by_weight_and_level
from ..support.workers import Failure
from .cases import Case, case_of
from .task import CensusTask, Document, ProductsTask

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Census:
    """The state of each case of a census, from :func:`.run_census` or :func:`.load_census`.

    ``status`` maps `(k, N)` to ``"computed"``, ``"present"``, ``"failed"`` or ``"pending"``, and ``messages``
    holds the cause of each failure. ``census[k, N]`` loads the products of a case.

    INPUT:

    - ``folder`` -- where the files are; nothing is read before :meth:`read_folder`
    - ``cases`` -- pairs of a weight and a level, which all begin as pending
    - ``task`` -- (optional) a :class:`.CensusTask`; by default the search for the cuspidal products

    EXAMPLES::

        sage: from sage_borcherds import run_census
        sage: census = run_census(9, 16, tmp_dir(), jobs=1)
        sage: census.status, len(census[9, 16])
        ({(9, 16): 'computed'}, 15)
    """

    # A census that Sage's save stored may have no task of its own.
    task: CensusTask = ProductsTask()

    def __init__(self, folder: str | Path, cases: Iterable[Case], task: CensusTask | None = None) -> None:
        if folder == "":
            raise ValueError("the name of the folder is empty")
        self.folder, self.task = Path(folder).expanduser(), task or ProductsTask()
        self.status = dict.fromkeys(cases, "pending")
        self.messages: dict[Case, str] = {}
        self._counts: dict[Case, list[Any]] = {}

    def __repr__(self) -> str:
        counts = Counter(self.status.values())
        head = (
            f"Census of {len(self.status)} cases: {counts['computed']} computed, {counts['present']} already "
            f"complete, {counts['failed']} failed, {counts['pending']} not reached."
        )
        failures = [f"  weight {k}, level {N}: {text}" for (k, N), text in sorted(self.messages.items())]
        return "\n".join([head, *failures])

    def __getitem__(self, case: Case) -> Any:
        return self.task.load(self._path(case_of(*case)))

    def __iter__(self) -> Iterator[Case]:
        return iter(self.status)

    def __len__(self) -> int:
        return len(self.status)

    def _path(self, case: Case) -> Path:
        return self.folder / f"{self.task.prefix}k{case[0]}_N{case[1]}.json"

    def _columns(self) -> list[str]:
        return ["weight", "level", "status", *self.task.columns, "message"]

    def _fail(self, case: Case, cause: object) -> None:
        self.status[case], self.messages[case] = "failed", " ".join(str(cause).split())

    def _accept(self, case: Case, document: Document, status: str) -> None:
        try:
            self._counts[case] = self.task.summary(document)
        except (KeyError, TypeError) as error:
            raise documents.DamagedFile(f"{self._path(case)} is damaged: an entry is amiss ({error})") from None
        self.status[case] = status

    def _present(self, case: Case) -> bool:
        """Whether the file of a case holds the whole answer. Raises if it is unreadable."""
        try:
            document = documents.read(self._path(case), self.task.fields)
        except FileNotFoundError:
            return False
        if (document["weight"], document["level"]) != case or self.task.is_foreign(document):
            raise documents.DamagedFile(f"{self._path(case)} holds another search")
        if not self.task.is_enough(document):
            return False
        self._accept(case, document, "present")
        return True

    def read_folder(self, repair: bool = False) -> None:
        """Update each case from its file. With ``repair`` a damaged file counts as missing, not as a failure.

        EXAMPLES::

            sage: from sage_borcherds.census import Census, run_census
            sage: census = Census(run_census(10, 1, tmp_dir()).folder, [(10, 1), (10, 2)])
            sage: census.read_folder(); census.status
            {(10, 1): 'present', (10, 2): 'pending'}
        """
        for case in self.status:
            self.status[case] = "pending"
            self.messages.pop(case, None)
            self._counts.pop(case, None)
            try:
                self._present(case)
            except documents.DamagedFile as error:
                if not repair:
                    self._fail(case, error)
            except (OSError, ValueError) as error:
                self._fail(case, error)

    def record(self, case: Case, outcome: str | Failure) -> None:
        """Store the document of a case, or note its failure.

        EXAMPLES::

            sage: from sage_borcherds.census import Census
            sage: census = Census(tmp_dir(), [(10, 1)])
            sage: census.record((10, 1), census.task.compute((10, 1))); census.status
            {(10, 1): 'computed'}
        """
        if isinstance(outcome, Failure):
            self._fail(case, outcome.cause)
            return
        try:
            self._store(case, outcome)
        except (OSError, ValueError) as error:
            self._fail(case, error)

    def _store(self, case: Case, text: str) -> None:
        path = self._path(case)
        try:
            # Another run on this folder may have got there first, perhaps with more.
            if self._present(case):
                return
        except documents.DamagedFile:
            with suppress(FileNotFoundError):
                path.replace(path.with_name(f"{path.name}.{secrets.token_hex(3)}.damaged"))
        documents.write_atomically(path, text)
        self._accept(case, json.loads(text), "computed")

    def is_complete(self) -> bool:
        """Return whether every case has its complete file.

        EXAMPLES::

            sage: from sage_borcherds import run_census
            sage: run_census(2, 249, tmp_dir(), jobs=1, timeout=0).is_complete()
            False
        """
        return bool(self.status) and all(status in ("computed", "present") for status in self.status.values())

    def rows(self) -> list[Document]:
        """Return the summary, as one dictionary for each case. What is unknown is ``None``.

        EXAMPLES::

            sage: from sage_borcherds import run_census
            sage: row, = run_census(9, 16, tmp_dir(), jobs=1).rows()
            sage: row["status"], row["cusp"], row["noncusp"]
            ('complete', 15, None)
        """
        rows = []
        for case, status in sorted(self.status.items()):
            counts = self._counts.get(case, [None] * len(self.task.columns))
            values = [*case, "complete" if case in self._counts else status, *counts, self.messages.get(case)]
            rows.append({name: None if x == "" else x for name, x in zip(self._columns(), values, strict=True)})
        return rows

    def text(self) -> str:
        """Return the summary as a table, without the columns that are empty.

        EXAMPLES::

            sage: from sage_borcherds import run_census
            sage: print(run_census(9, 16, tmp_dir(), jobs=1).text())
            Census of 1 cases: 1 computed, 0 already complete, 0 failed, 0 not reached.
            weight  level  status    cusp  symmetric  antisymmetric  largest_c
            9       16     complete  15    14         1              3
        """
        rows = self.rows()
        names = [name for name in self._columns()[:-1] if any(row[name] is not None for row in rows)]
        table = [names] + [["" if row[name] is None else str(row[name]) for name in names] for row in rows]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        return "\n".join([repr(self), *("  ".join(map(str.ljust, line, widths)).rstrip() for line in table)])

    def write_csv(self, path: str | Path, by_orbit: bool | None = None) -> None:
        """Write a summary with one row for each case, or for each Galois orbit.

        INPUT:

        - ``path`` -- the name of the file
        - ``by_orbit`` -- (optional) whether a census of newforms or orbits has a row for each orbit; by default only
          the second has

        EXAMPLES::

            sage: from sage_borcherds import run_census
            sage: path = tmp_filename(ext=".csv")
            sage: run_census(9, 16, tmp_dir(), cusp_only=False, jobs=1).write_csv(path)
            sage: with open(path) as file:
            ....:     print(file.read())
            weight,level,status,cusp,symmetric,antisymmetric,noncusp,largest_c,message
            9,16,complete,15,14,1,10,3,
        """
        columns, table = self._columns(), [list(row.values()) for row in self.rows()]
        details, by_orbit = self.task.detail_columns, optional_flag(by_orbit, "by_orbit")
        if by_orbit and not details:
            raise ValueError("a census of products has no Galois orbits")
        if details and (self.task.details_first if by_orbit is None else by_orbit):
            columns, summaries, table = [*columns[:3], *details, "message"], table, []
            for case, row in zip(sorted(self.status), summaries, strict=True):
                entries = self.task.details(self._path(case)) if case in self._counts else [{}]
                table += [[*row[:3], *map(entry.get, details), row[-1]] for entry in entries]
        documents.write_atomically(path, csv_text(columns, table, "\r\n"))

    def plot(self) -> Figure:
        """Return a Matplotlib figure of the number of cuspidal products or of orbits, with ``show`` and ``save``.

        It runs along the levels, or along the weights if those are many. If both are many, colour shows the number.
        A cross marks a space that is not settled, whose orbits may be conjectural.

        EXAMPLES::

            sage: from sage_borcherds import run_census
            sage: run_census(10, "1-4", tmp_dir(), jobs=1).plot()
            <Figure size 640x400 with 1 Axes>
        """
        values = {case: counts[0] for case, counts in self._counts.items() if counts[0] is not None}
        unsettled = [
            case for case, row in zip(sorted(self.status), self.rows(), strict=True) if row.get("settled") == "no"
        ]
        return plot_by_weight_and_level(values, self.task.title, self.task.quantity, unsettled)
