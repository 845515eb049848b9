# SPDX-License-Identifier: GPL-3.0-or-later
"""One output, from its recipe to its figures."""

from dataclasses import dataclass
from typing import Any

from ..recordings.header import Header
from ..recordings.target import Target
from . import summary
from .passes import Passes
from .recipe import Recipe


@dataclass(frozen=True)
class Job:
    recipe: Recipe
    target: Target
    snr_at_output: bool = False
    finds_backoff: bool = False

    def run(self, passes: Passes, source: Header) -> dict[str, Any]:
        """Writes the output, warns of its faults, and returns what `--json` prints."""
        recipe = passes.with_snr_at_output(self.recipe) if self.snr_at_output else self.recipe
        if self.finds_backoff:
            recipe = passes.with_least_backoff(recipe, self.target.header.encoding)
        written = passes.write(recipe, self.target)
        summary.warn_of_faults(recipe, written)
        fader, sink, level = written.fader, written.sink, written.level
        backoff_db = recipe.arguments.get("backoff_db", 0.0)
        return {
            "samples": fader.channel.position() - fader.skipped,
            "latency_samples": fader.delay,
            "over_full_scale": fader.channel.over_full_scale(),
            "seed": recipe.arguments["seed"],
            "bypassed": fader.channel.bypassed(),
            "input_format": str(source),
            "output_format": str(self.target.header),
            "samp_rate": source.samp_rate,
            "input_floor_db": level and level.floor_db,
            **summary.levels(recipe, written, snr_at_output=self.snr_at_output),
            "impairments": written.receiver.figures(),
            "backoff_db": backoff_db,
            "clipped_samples": sink.clipped,
            "backoff_needed_db": sink.backoff_needed_db(backoff_db),
        }
