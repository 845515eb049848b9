# SPDX-License-Identifier: GPL-3.0-or-later
"""The search for the highest sample rate at which nothing is lost."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..devices.supervisor import StillOnError
from .trial import Trial

_MOST_HALVINGS = 3


class Rung(NamedTuple):
    samp_rate: float
    """The one that the radios took or, with no trial, the one asked for."""
    trial: Trial | None = None
    failure: str | None = None

    @property
    def holds(self) -> bool:
        return self.trial is not None and not self.trial.faults()


def search(first: Trial, asked: float, highest: float, run: Callable[[float], Trial]) -> list[Rung]:
    """Doubles the rate `asked` of the first trial until it fails, or halves it until it holds.

    If that is the `highest`, it is the only one.
    """
    rungs = [Rung(first.samp_rate, first)]
    goes_up = rungs[0].holds
    for rate in _rates(asked, highest, goes_up):
        try:
            trial = run(rate)
        except StillOnError:
            raise
        except (RuntimeError, ValueError) as error:
            rungs.append(Rung(rate, failure=str(error)))
            break
        if any(trial.samp_rate == each.samp_rate for each in rungs):
            rungs.append(Rung(rate, failure=f"the radio took {trial.samp_rate / 1e6:.9g} MS/s"))
            break
        rungs.append(Rung(trial.samp_rate, trial))
        if rungs[-1].holds != goes_up:
            break
    return sorted(rungs, key=lambda each: each.samp_rate)


def _rates(first: float, highest: float, goes_up: bool) -> Iterator[float]:
    if not goes_up and first < highest:
        yield from (first / 2**times for times in range(1, _MOST_HALVINGS + 1))
        return
    while first < highest:
        first = min(2 * first, highest)
        yield first
