# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the points of a sweep on all cores, and reports those that were written, come what may."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr
from typing import Any

from . import output
from .sweep import Point

Row = dict[str, Any]
_work: Callable[[int], Row]  # in a worker, which has it by the fork


def _begin(work: Callable[[int], Row]) -> None:
    global _work
    _work = work
    # The parent stops the sweep, and lets each output that has begun come out whole.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))


def _do(index: int) -> tuple[Row, list[str]]:
    with warnings.catch_warnings(record=True) as caught, redirect_stderr(io.StringIO()):
        warnings.simplefilter("always", UserWarning)
        try:
            return _work(index), [str(each.message) for each in caught]
        except SystemExit:  # it has cleaned up, and the pool would hand it the next point
            os._exit(1)


def run(sweep: list[Point], work: Callable[[int], Row], show: Callable[[list[Row]], None]) -> None:
    """`show` gets the figures of `work` for each point that was done."""
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    def stop_workers(*_: Any) -> None:
        for each in multiprocessing.active_children():
            each.terminate()

    workers = min(len(sweep), len(os.sched_getaffinity(0)))
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _begin, (work,))
    futures: list[Any] = []
    try:
        futures.extend(pool.submit(_do, index) for index in range(len(sweep)))
        with output.progress(len(sweep), "file") as bar:
            for each in futures:
                each.result()
                bar.update()
    except BrokenExecutor:
        raise RuntimeError("a worker of the sweep was killed, perhaps for want of memory") from None
    finally:
        # An exception in the midst of the shutdown would leave it waiting for ever.
        stops = (signal.SIGINT, signal.SIGTERM)
        handlers = [signal.signal(each, stop_workers) for each in stops]
        pool.shutdown(cancel_futures=True)
        for number, handler in zip(stops, handlers, strict=True):
            signal.signal(number, handler)
        done = [
            (point, each.result())
            for point, each in zip(sweep, futures, strict=False)
            if each.done() and not each.cancelled() and not each.exception()
        ]
        if done:
            _warn_once({point.name: said for point, (_, said) in done})
            show([{"output": point.name, "trial": point.trial} | row for point, (row, _) in done])


def _warn_once(said_by_name: dict[str, list[str]]) -> None:
    names_by_warning: dict[str, list[str]] = {}
    for name, said in said_by_name.items():
        for text in dict.fromkeys(said):
            names_by_warning.setdefault(text, []).append(name)
    for text, names in names_by_warning.items():
        others = f" and {len(names) - 1} more" if len(names) > 1 else ""
        is_of_all = len(names) == len(said_by_name)
        warnings.warn(text if is_of_all else f"{names[0]}{others}: {text}", stacklevel=1)
