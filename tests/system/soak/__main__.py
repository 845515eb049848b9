# SPDX-License-Identifier: GPL-3.0-or-later
"""The command behind `./run soak`."""

import argparse
import itertools
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from .checks import CHECKS
from .supervisor import HANG_S, Worker, checks_for, summary, try_draw

SANITIZER_SLOWNESS = 5


def parse_options():
    parser = argparse.ArgumentParser("./run soak", description="Check random channels.")
    limit = parser.add_mutually_exclusive_group()
    limit.add_argument("--draws", type=int, default=1000, help="how many; by default 1000")
    limit.add_argument("--minutes", type=float, help="go on for so long instead")
    parser.add_argument("--seed", type=int, default=0, help="of the first draw; the rest count up")
    parser.add_argument("--jobs", type=int, default=1, help="workers at once")
    parser.add_argument(
        "--check",
        action="append",
        choices=CHECKS,
        metavar="NAME",
        help="only this check, and on every draw; may be repeated",
    )
    parser.add_argument("--sanitizer", choices=["address", "thread"])
    parser.add_argument("--preload", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.sanitizer and not options.preload:
        parser.error("--sanitizer works through ./run soak, which builds the library for it")
    if min(options.draws, options.jobs) < 1:
        parser.error("--draws and --jobs must be at least 1")
    return options


def seeds_for(options):
    if options.minutes is None:
        return iter(range(options.seed, options.seed + options.draws))
    end = time.monotonic() + 60 * options.minutes
    return itertools.takewhile(lambda _: time.monotonic() < end, itertools.count(options.seed))


def main():
    options = parse_options()
    seeds, outcomes = seeds_for(options), []
    lock, interrupted = threading.Lock(), threading.Event()
    sanitizer = f" --sanitizer {options.sanitizer}" if options.sanitizer else ""

    def next_seed():
        with lock:
            return None if interrupted.is_set() else next(seeds, None)

    def keep_a_worker_busy():
        with Worker(options.preload, HANG_S * (SANITIZER_SLOWNESS if sanitizer else 1)) as worker:
            for seed in iter(next_seed, None):
                checks = options.check or checks_for(seed)
                if options.sanitizer == "thread":  # it cannot see GNU Radio's own locks
                    checks = [name for name in checks if not CHECKS[name].starts_flowgraph]
                outcome = try_draw(worker, seed, checks)
                if interrupted.is_set():
                    return
                with lock:
                    if outcome.failures:
                        print(outcome.report(sanitizer), flush=True)
                    outcome.description = ""
                    outcomes.append(outcome)
                    if len(outcomes) % 500 == 0:
                        print(f"{len(outcomes)} draws so far", file=sys.stderr)

    with ThreadPoolExecutor(options.jobs) as pool:
        try:
            for job in [pool.submit(keep_a_worker_busy) for _ in range(options.jobs)]:
                job.result()
        except KeyboardInterrupt:
            interrupted.set()
    print(summary(outcomes))
    return int(any(each.failures for each in outcomes))


if __name__ == "__main__":
    sys.exit(main())
