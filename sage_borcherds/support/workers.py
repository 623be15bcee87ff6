"""Running tasks elsewhere: in local processes, or through an executor or Dask. Nothing here loads Sage."""

from __future__ import annotations

import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from multiprocessing import connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from subprocess import PIPE
from tempfile import TemporaryFile
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from .arguments import true_signature

if TYPE_CHECKING:
    from distributed import Client

Result = TypeVar("Result")

# The label of a task, and its result or a Failure. Only the caller who submitted the task knows their types.
Finished = tuple[Any, Any]

# Forked workers start with Sage loaded, but forking is safe on Linux only.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
# How long to wait for results before looking at the clock again.
POLL_SECONDS = 0.2


class Failure(NamedTuple):
    """The outcome of a task that gave no result. It is ``lost`` if the task itself raised no error.

    EXAMPLES::

        sage: from sage_borcherds.support.workers import attempt
        sage: attempt(int, "x")
        Failure(cause="ValueError: invalid literal for int() with base 10: 'x'", lost=False)
    """

    cause: str
    lost: bool = False


def _cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def attempt(function: Callable[..., Result], *arguments: object) -> Result | Failure:
    """Return the result of a call, or a :class:`Failure` in place of an error.

    EXAMPLES::

        sage: from sage_borcherds.support.workers import attempt
        sage: attempt(abs, -1)
        1
    """
    try:
        return function(*arguments)
    except Exception as error:
        return Failure(_cause(error))


class StopSignal(threading.Event):
    """Tells a running task that nobody waits for it any more, which no executor does by itself.

    It reaches the threads of this process. On a Dask worker it is set as soon as Dask has cancelled the task.

    EXAMPLES::

        sage: from sage_borcherds.support.workers import LocalWorkers
        sage: with LocalWorkers(1) as workers:
        ....:     workers.stop.is_set()
        False
        sage: workers.stop.is_set()
        True
    """

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return StopSignal, ()

    def is_set(self) -> bool:
        """Return whether the task of this thread is to stop.

        EXAMPLES::

            sage: from sage_borcherds.support.workers import StopSignal
            sage: StopSignal().is_set()
            False
        """
        return super().is_set() or _dask_has_cancelled()


def _dask_has_cancelled() -> bool:
    """Whether this thread runs a task of Dask that was cancelled, or whose client or worker has gone."""
    if (dask := sys.modules.get("distributed")) is None:
        return False
    try:
        worker = dask.get_worker()
    except ValueError:
        return False
    # Dask cannot stop a thread. It only changes the state of the task, and waits.
    task = worker.state.tasks.get(worker.get_current_task())
    return task is None or task.state == "cancelled" or worker.status.name in ("closing", "closed")


class Workers:
    """Runs up to ``width`` tasks at a time. Every task comes back from :meth:`finished`, even one that is lost.

    ``gone`` is ``None``, or says why no further task can run. Leaving the ``with`` block gives up the tasks in hand,
    and sets the :class:`StopSignal` ``stop``.

    EXAMPLES::

        sage: from sage_borcherds.support.workers import LocalWorkers
        sage: with LocalWorkers(1) as workers:
        ....:     workers.submit("label", abs, int(-1))
        ....:     workers.finished(60)
        [('label', 1)]
    """

    def __init__(self, width: int) -> None:
        self.width = int(width)
        self.gone: str | None = None
        self.stop = StopSignal()
        # The label of each task in hand, by the pipe or the future that will bring its outcome.
        self._running: dict[Any, object] = {}
        self._refused: list[Finished] = []

    def __enter__(self) -> Workers:
        return self

    def __exit__(self, *error: object) -> None:
        self.stop.set()
        self._close()

    def _start(self, function: Callable[..., object], arguments: tuple[object, ...]) -> connection.Connection | Future:
        raise NotImplementedError

    def _collect(self, seconds: float) -> list[Finished]:
        raise NotImplementedError

    def _close(self) -> None:
        raise NotImplementedError

    def busy(self) -> int:
        """Return the number of tasks that :meth:`finished` has yet to give back.

        EXAMPLES::

            sage: from sage_borcherds.support.workers import LocalWorkers
            sage: LocalWorkers(2).busy()
            0
        """
        return len(self._running) + len(self._refused)

    def has_room(self) -> bool:
        """Return whether a further task may be submitted.

        EXAMPLES::

            sage: from sage_borcherds.support.workers import LocalWorkers
            sage: LocalWorkers(2).has_room()
            True
        """
        return self.gone is None and self.busy() < self.width

    def submit(self, label: object, function: Callable[..., object], *arguments: object) -> None:
        """Start a task. The function must be one that a module of the package or of a library names.

        INPUT:

        - ``label`` -- anything; :meth:`finished` gives it back with the outcome
        - ``function``, ``arguments`` -- the call to make, which must pickle

        OUTPUT: none. If the workers refuse the task, it comes back as lost, and ``gone`` says why.

        EXAMPLES::

            sage: from sage_borcherds.support.workers import LocalWorkers
            sage: with LocalWorkers(1) as workers:
            ....:     workers.submit("label", abs, int(-1))
            ....:     workers.has_room()
            False
        """
        try:
            self._running[self._start(function, arguments)] = label
        except Exception as error:
            # Executors share no class of errors: a closed Dask client raises a plain Exception.
            self.gone = _cause(error).splitlines()[0]
            self._refused.append((label, Failure(self.gone, lost=True)))

    def finished(self, seconds: float = POLL_SECONDS) -> list[Finished]:
        """Wait at most so long, and return the label and the result or :class:`Failure` of each task that ended.

        EXAMPLES::

            sage: from sage_borcherds.support.workers import LocalWorkers
            sage: with LocalWorkers(1) as workers:
            ....:     workers.submit("label", os._exit, int(9))
            ....:     workers.finished(60)
            [('label', Failure(cause='the worker process ended with status 9', lost=True))]
        """
        refused, self._refused = self._refused, []
        return refused + self._collect(float(seconds)) if self._running else refused


def _end_with(parent: int) -> None:
    """Make this process end when its parent does, even if that is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(POLL_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _serve(pipe: connection.Connection, parent: int) -> None:
    """The life of a local worker. Ctrl-C is left to the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    _end_with(parent)
    with suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            pipe.send(attempt(function, *arguments))


@contextmanager
def _script_hidden() -> Iterator[None]:
    """A spawned process first runs its parent's script again, unless it sees none. No task needs the script."""
    script = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


class LocalWorkers(Workers):
    """Processes of this machine, started as they are needed. One that dies costs only its own task.

    A ``ProcessPoolExecutor`` would not serve: it cannot stop a running task, and breaks when one worker dies.

    EXAMPLES::

        sage: from sage_borcherds.support.workers import LocalWorkers
        sage: LocalWorkers(2).width
        2
    """

    def __init__(self, width: int) -> None:
        super().__init__(width)
        self._processes: dict[connection.Connection, BaseProcess] = {}

    def _new_worker(self) -> connection.Connection:
        context: Any = multiprocessing.get_context(START_METHOD)
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs, os.getpid()), daemon=True)
        with theirs, _script_hidden():
            process.start()
        self._processes[ours] = process
        return ours

    def _start(self, function: Callable[..., object], arguments: tuple[object, ...]) -> connection.Connection:
        pipe = next((pipe for pipe in self._processes if pipe not in self._running), None) or self._new_worker()
        # If the worker has died, reading its pipe will tell.
        with suppress(OSError):
            pipe.send((function, arguments))
        return pipe

    def _collect(self, seconds: float) -> list[Finished]:
        ready: list[Any] = connection.wait(list(self._running), seconds)
        outcomes = []
        for pipe in ready:
            try:
                outcome = pipe.recv()
            except (EOFError, OSError):
                self._processes[pipe].join(POLL_SECONDS)
                outcome = Failure(f"the worker process ended with status {self._end(pipe)}", lost=True)
            outcomes.append((self._running.pop(pipe), outcome))
        return outcomes

    def _end(self, pipe: connection.Connection) -> int | None:
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()
        return process.exitcode

    def _close(self) -> None:
        for process in self._processes.values():
            process.kill()
        for pipe in list(self._processes):
            self._end(pipe)


def checked_executor(executor: object) -> Executor | Client | None:
    """Return a ``concurrent.futures`` executor, a Dask client or ``None``, and refuse anything else.

    EXAMPLES::

        sage: from sage_borcherds.support.workers import checked_executor
        sage: checked_executor(2)
        Traceback (most recent call last):
        ...
        TypeError: the executor must be a concurrent.futures executor or a Dask client
    """
    if executor is None or hasattr(executor, "submit") or hasattr(executor, "get_executor"):
        return executor
    raise TypeError("the executor must be a concurrent.futures executor or a Dask client")


class ExecutorWorkers(Workers):
    """The workers of a ``concurrent.futures`` executor or a Dask client, which stays open.

    ``broken`` says that they were a pool of processes, which the death of one has ended for good.

    EXAMPLES::

        sage: from concurrent.futures import ThreadPoolExecutor
        sage: from sage_borcherds.support.workers import ExecutorWorkers
        sage: with ThreadPoolExecutor(int(1)) as executor, ExecutorWorkers(executor, 2) as workers:
        ....:     workers.submit("label", abs, int(-1))
        ....:     workers.finished(60)
        [('label', 1)]
    """

    def __init__(self, executor: Executor | Client, width: int) -> None:
        # If a thread of the executor were the one to collect a PARI object, PARI would crash.
        gc.collect()
        super().__init__(width)
        self._given, self.broken = executor, False
        self._executor: Executor = executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor

    def _start(self, function: Callable[..., object], arguments: tuple[object, ...]) -> Future:
        try:
            return self._executor.submit(attempt, function, *arguments)
        except BrokenProcessPool:
            self.broken = True
            raise

    def _collect(self, seconds: float) -> list[Finished]:
        wait(self._running, seconds, FIRST_COMPLETED)
        # The futures of a closed Dask client never end.
        closed = getattr(self._given, "status", None) == "closed"
        if closed:
            self.gone = "the Dask client is closed"
        outcomes = []
        # The answer of wait is not used, as it leaves out a future that was cancelled from outside.
        for future in [future for future in self._running if closed or future.done()]:
            if future.cancelled() or not future.done():
                outcome = Failure(self.gone or "the task was cancelled", lost=True)
            elif (error := future.exception()) is not None:
                # The task's own errors come as results. This is the executor's, such as Dask's KilledWorker.
                outcome = Failure(_cause(error), lost=True)
            else:
                outcome = future.result()
            outcomes.append((self._running.pop(future), outcome))
        return outcomes

    def _close(self) -> None:
        def cancel() -> None:
            # The last go first, or each would start in the place of one that was just cancelled.
            for future in reversed(self._running):
                future.cancel()

        if self._running and self.gone is None:
            # To cancel, Dask waits for its scheduler, which may never answer.
            thread = threading.Thread(target=cancel, daemon=True)
            thread.start()
            thread.join(1)


def _serve_once() -> None:
    """The life of the process that :func:`in_a_main_thread` starts."""
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    parent, function, arguments = pickle.load(sys.stdin.buffer)
    _end_with(parent)
    with answer:
        pickle.dump(attempt(function, *arguments), answer)


def _output_of(process: subprocess.Popen[bytes], stop: StopSignal) -> tuple[bytes, bytes] | None:
    """Wait for a process, and return its output and its errors; or None as soon as it is to stop."""
    while not stop.is_set():
        with suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=POLL_SECONDS)
    return None


@true_signature
def in_a_main_thread(
    function: Callable[..., Result], *arguments: object, stop: StopSignal | None = None
) -> Result | Failure:
    """As :func:`attempt`, but in a new process if this is no main thread. Sage and PARI run in no other.

    That process is killed when ``stop`` is set.

    INPUT:

    - ``function``, ``arguments`` -- the call to make; for a new process they and the result must pickle
    - ``stop`` -- (optional) a :class:`StopSignal`; a call in the main thread does not heed it

    OUTPUT: the result, or a :class:`Failure`, which is ``lost`` if the process was stopped or died

    EXAMPLES::

        sage: from concurrent.futures import ThreadPoolExecutor
        sage: from sage_borcherds.support.workers import in_a_main_thread
        sage: with ThreadPoolExecutor(int(1)) as executor:
        ....:     executor.submit(in_a_main_thread, os.getpid).result() == os.getpid()
        False
    """
    if threading.current_thread() is threading.main_thread():
        return attempt(function, *arguments)
    command = [sys.executable, "-c", f"from {__name__} import _serve_once; _serve_once()"]
    search_path = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
    task = pickle.dumps((os.getpid(), function, arguments))
    environment = {**os.environ, "PYTHONPATH": search_path}
    # The task goes through a file, as communicate() sends no more input after its first timeout.
    with TemporaryFile() as source:
        source.write(task)
        source.seek(0)
        process = subprocess.Popen(command, stdin=source, stdout=PIPE, stderr=PIPE, env=environment)
    with process:
        try:
            output = _output_of(process, stop or StopSignal())
        finally:
            process.kill()
    if output is None:
        return Failure("the task was cancelled", lost=True)
    answer, errors = output
    if process.returncode:
        last_lines = errors.decode(errors="replace").strip().splitlines()[-1:]
        return Failure(
            ": ".join([f"the worker process ended with status {process.returncode}", *last_lines]), lost=True
        )
    return pickle.loads(answer)
