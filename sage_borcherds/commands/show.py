"""``sage-borcherds show``"""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ..census import load_census
from ..storage import documents
from ..support.files import Document
from ..support.progress import watched
from . import COMPLETE, INCOMPLETE, Command, CommandParser
from ._output import warn, write, write_json
from ._products import add_table_options, write_products
from ._spaces import newforms_text, write_proved


class Show(Command):
    """The table of a saved result, or the summary of the folder of a census.

    EXAMPLES::

        sage: from sage_borcherds import run_census
        sage: from sage_borcherds.cli import main
        sage: main(["show", str(run_census(10, "1-2", tmp_dir(), jobs=1).folder)])
        Census of 2 cases: 0 computed, 2 already complete, 0 failed, 0 not reached.
        weight  level  status    cusp  symmetric  antisymmetric  largest_c
        10      1      complete  1     1          0              1
        10      2      complete  ...
        0
    """

    summary = "check a saved result and print its table, or sum up the folder of a census"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="PATH", help="a file from --json or from a census, or its folder")
        parser.add_argument("--characters", action="store_true", help="of a folder, the census with characters")
        parser.add_argument("--nonlifts", action="store_true", help="of a folder, the census of the nonlift products")
        parser.add_argument("--task", type=str.lower, help="of a folder, the census of products or of newforms")
        parser.add_argument("--verify", action="store_true", help="of a space, repeat the proofs of existence")
        add_table_options(parser)
        parser.add_timeout("the test for lifts, the proofs, or the work on newforms")
        parser.set_defaults(proof=None)

    def run(self, arguments: Namespace) -> int:
        if not arguments.file:
            raise ValueError("the name of the file is empty")
        if Path(arguments.file).expanduser().is_dir():
            return self._show_folder(arguments)
        document = documents.read(arguments.file, {})
        if document.get("kind") == "space":
            return self._show_space(document, arguments)
        from ..storage.products import load_products

        return write_products(load_products(arguments.file), arguments, arguments.timeout)

    def _show_space(self, document: Document, arguments: Namespace) -> int:
        if arguments.lifts:
            raise ValueError("--lifts needs a list of products, and this file holds a space")
        if arguments.latex and "newforms" not in document:
            raise ValueError("LaTeX needs a list of products or newforms, and this file holds only a space")
        from ..storage.spaces import listed_newforms, load_space

        try:
            with watched(arguments.timeout if arguments.verify else None):
                space = load_space(arguments.file, arguments.verify)
        except TimeoutError:
            warn("timed out before the proofs were repeated")
            return INCOMPLETE

        def result() -> str:
            if "newforms" in document:
                return newforms_text(*listed_newforms(space, document), arguments)
            return space.to_json() if arguments.json else space.summary()

        return write_proved(space, arguments, result)

    def _show_folder(self, arguments: Namespace) -> int:
        if arguments.lifts or arguments.latex:
            raise ValueError("--lifts and LaTeX need one file, not a folder")
        if arguments.verify:
            raise ValueError("--verify needs one file, not a folder")
        census = load_census(
            arguments.file, arguments.task, characters=arguments.characters, lifts=not arguments.nonlifts
        )
        if not census:
            raise ValueError(f"{arguments.file} holds no file of a census, such as k2_N249.json")
        if arguments.json:
            write_json(arguments, {"format": 1, "cases": census.rows()})
        else:
            write(arguments, census.text())
        return COMPLETE if census.is_complete() else INCOMPLETE
