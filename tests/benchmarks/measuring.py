"""Taking times and memory, and printing them beside their targets."""

import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from threading import Event, Thread

import numpy as np
import psutil


def seconds(work, repeats=1):
    """The median time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def show(name, figure, unit, most=None, least=None):
    target = ""
    if most or least:
        met = figure <= most if most else figure >= least
        target = (
            f"{'at most' if most else 'at least'} {most or least}: {'met' if met else 'MISSED'}"
        )
    print(f"{name:58} {figure:9.3f} {unit:3} {target}", flush=True)


@contextmanager
def cores(count):
    """Hold this process and its children to some cores, where the system allows it."""
    process = psutil.Process()
    if not hasattr(process, "cpu_affinity"):
        yield
        return
    every = process.cpu_affinity()
    process.cpu_affinity(every[:count])
    try:
        yield
    finally:
        process.cpu_affinity(every)


def run(*arguments, folder=None):
    """Seconds and peak megabytes of a Python process with its children."""
    start, peak, done = time.perf_counter(), [0], Event()
    child = psutil.Popen(
        [sys.executable, *map(str, arguments)],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )

    def watch():
        while not done.wait(0.1):
            with suppress(psutil.Error):
                peak.append(sum(p.memory_info().rss for p in [child, *child.children(True)]))

    Thread(target=watch).start()
    errors = child.communicate()[1]
    done.set()
    if child.returncode:
        sys.exit(errors.decode())
    return time.perf_counter() - start, max(peak) / 1e6
