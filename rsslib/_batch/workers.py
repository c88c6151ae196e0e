"""Giving each task a process of its own, which ends when its caller does.

A worker imports the libraries once and then forks for each task, so that tasks start at once and
share nothing. Where forking is unsafe, a worker does one task and is replaced.
"""

import atexit
import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Lock, Thread
from typing import IO, Any

import psutil

from .._files.asking import IncompleteReading

FORKS = sys.platform == "linux"  # macOS's own libraries do not survive a fork
STOPPED = "the notebook's Python stopped; it may have been killed, or have run out of memory"
_PACKAGE = Path(__file__).resolve().parents[1]
_START = (
    "import sys; sys.argv[1] in sys.path or sys.path.insert(0, sys.argv[1]); "
    f"from {__name__} import serve; serve()"
)
# Ctrl-C is for the caller alone. A whole new session would escape `nice` on Linux.
if sys.platform == "win32":
    _OWN_GROUP: dict[str, Any] = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    _OWN_GROUP: dict[str, Any] = {"process_group": 0}
Task = Callable[[], Any]


@dataclass(frozen=True)
class Failure:
    """What stands for the result of a task that raised an error, or whose process died."""

    cause: str

    @classmethod
    def of(cls, kind: str, message: object) -> "Failure":
        """A ValueError is a refusal in words, and needs no label."""
        text = str(message).strip()
        is_refusal = kind in ("ValueError", IncompleteReading.__name__)  # a kernel gives only names
        return cls(text if text and is_refusal else f"{kind}: {text or 'no message'}")


def run_isolated(
    tasks: Sequence[Task], count: int, warm_up: Task | None = None
) -> Generator[tuple[int, Any], None, None]:
    """Yield each task's position and its result or `Failure`, as `count` workers finish them.

    Tasks and results must pickle. Workers fork only if there is a `warm_up` to call first.
    Closing the iterator ends every process.
    """
    workers = [_Worker(warm_up) for _ in range(count)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def perform(position: int) -> tuple[int, Any]:
        worker = idle.get()
        try:
            return position, worker.perform(tasks[position])
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(count)
    finished: SimpleQueue[Future[tuple[int, Any]]] = SimpleQueue()
    try:
        for position in range(len(tasks)):
            threads.submit(perform, position).add_done_callback(finished.put)
        for _ in tasks:
            yield _next_in(finished).result()
    finally:
        for worker in workers:
            worker.retire()
        threads.shutdown(cancel_futures=True)


def _next_in(queue: SimpleQueue[Any]) -> Any:
    """On Windows, up to Python 3.13, Ctrl-C is not noticed until a wait ends."""
    while True:
        with suppress(Empty):
            return queue.get(timeout=0.2)


class _Worker:
    """The caller's side of a worker process, which is started anew if it has ended."""

    def __init__(self, warm_up: Task | None) -> None:
        self._warm_up = warm_up if FORKS else None
        self._retired, self._lock = False, Lock()
        self._process: Any = None

    def perform(self, task: Task) -> Any:
        with self._lock:
            if self._retired:
                return Failure(STOPPED)
            messages: list[Any] = [task]
            if self._process is None:
                messages.insert(0, self._warm_up)
                self._process = subprocess.Popen(
                    # -P: a file in the current folder must not pass for a library.
                    [sys.executable, "-P", "-c", _START, str(_PACKAGE.parent)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env={"OMP_NUM_THREADS": "1", **os.environ},
                    **_OWN_GROUP,
                )
            process = self._process
        try:
            process.stdin.write(b"".join(map(pickle.dumps, messages)))
            process.stdin.flush()
            result = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._end()
            return Failure(STOPPED)
        if self._warm_up is None:
            process.wait()
            self._end()
        return result

    def retire(self) -> None:
        self._retired = True
        self._end()

    def _end(self) -> None:
        with self._lock:
            if process := self._process:
                self._process = None
                if process.poll() is None:
                    _kill_process_tree(process.pid)
                with suppress(OSError), process:
                    pass  # leaving the block closes the pipes and waits


def _kill_process_tree(pid: int) -> None:
    with suppress(psutil.Error):
        head = psutil.Process(pid)
        for process in [*head.children(recursive=True), head]:
            with suppress(psutil.Error):
                process.kill()


def serve() -> None:
    """The worker's side: read tasks from standard input, and write results to standard output."""
    atexit.register(os._exit, 0)  # runs last, and saves the slow unloading of every library
    requests, replies = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    os.chdir(_PACKAGE)  # Matplotlib would take settings from the caller's folder
    # nbformat would load this optional checker of web addresses, which takes over a second.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    gc.set_threshold(500_000)  # by default, collecting takes a tenth of the time of the imports
    with suppress(EOFError, BrokenPipeError):
        warm_up = pickle.load(requests)
        if warm_up is None:
            return _answer(pickle.load(requests), requests, replies)
        gc.disable()
        with suppress(Exception):  # the tasks will meet the same fault, and report it
            warm_up()
        gc.freeze()  # or each fork's first collection would copy all the memory
        gc.enable()
        while True:
            task = pickle.load(requests)
            source, sink = os.pipe()
            if (child := os.fork()) == 0:
                replies.close()
                return _answer(task, requests, open(sink, "wb"))
            os.close(sink)
            with open(source, "rb") as pipe:
                reply = pipe.read()
            died = os.waitpid(child, 0)[1] or not reply
            replies.write(pickle.dumps(Failure(STOPPED)) if died else reply)
            replies.flush()


def _answer(task: Task, requests: IO[bytes], replies: IO[bytes]) -> None:
    caller_pipe = os.dup(requests.fileno())

    def end_with_caller() -> None:
        # Nothing is sent during a task, so this returns when the pipe closes.
        os.read(caller_pipe, 1)
        _kill_process_tree(os.getpid())

    Thread(target=end_with_caller, daemon=True).start()
    try:
        reply = pickle.dumps(task())
    except Exception as error:  # whatever stops one task must not stop the others
        kind = "ValueError" if isinstance(error, ValueError) else type(error).__name__
        reply = pickle.dumps(Failure.of(kind, error))
    with replies:
        replies.write(reply)
