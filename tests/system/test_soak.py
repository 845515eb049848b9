# SPDX-License-Identifier: GPL-3.0-or-later
"""A fixed share of the soak, and the soak's own machinery."""

import os
import signal
from dataclasses import replace

import pytest
from gnuradio.fading.channel.settings import SETTINGS, Kind, Life

from .soak.checks import CHECKS
from .soak.dice import Dice
from .soak.draws import draw_channel
from .soak.recipes import TIMING, Scene, words_for
from .soak.supervisor import HANG_S, Worker, checks_for, summary, try_draw

DRAWS = 120  # in each test


@pytest.mark.parametrize("first", range(0, 2 * DRAWS, DRAWS))
def test_random_channels_keep_the_promises(first):
    seeds = range(first, first + DRAWS)
    with Worker() as worker:
        outcomes = [try_draw(worker, seed, checks_for(seed)) for seed in seeds]
        # The costliest checks are too rare to be sure of coming up.
        for name in CHECKS:
            for seed in seeds:
                if any(name in each.ran for each in outcomes):
                    break
                outcomes.append(try_draw(worker, seed, [name]))
    print(summary(outcomes))
    reports = [each.report() for each in outcomes if each.failures]
    if reports:
        pytest.fail("\n".join(reports[:5]), pytrace=False)
    assert {name for each in outcomes for name in each.ran} == set(CHECKS)
    assert sum(each.refused for each in outcomes) < 0.02 * sum(each.changes for each in outcomes)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_every_setting_is_drawn():
    draws = [draw_channel(seed) for seed in range(200)]
    given = {name for draw in draws for name in draw.arguments}
    changed = {name for draw in draws for change in draw.changes for name in change}
    assert given == {name for name, row in SETTINGS.items() if row.life is not Life.COMMAND}
    assert changed | TIMING == {n for n, row in SETTINGS.items() if row.life is not Life.FIXED}


def test_a_new_number_joins_unasked_and_a_new_object_asks_for_a_recipe(monkeypatch):
    row = replace(SETTINGS["gain_db"], name="tilt_db", low=-2, high=5)
    monkeypatch.setitem(SETTINGS, "tilt_db", row)
    monkeypatch.setitem(SETTINGS, "shape", replace(row, name="shape", kind=Kind.OBJECT))
    scene = Scene("flat_channel", 1e6, 1, 1, "downlink", False, 100, 200)
    assert "tilt_db" in scene.rows(Life.LIVE)
    assert -2 <= words_for("tilt_db", Dice(0, ""), scene)["tilt_db"] <= 5
    with pytest.raises(NotImplementedError, match="shape needs a recipe"):
        words_for("shape", Dice(0, ""), scene)


@pytest.mark.parametrize(("blow", "cause"), [(signal.SIGSEGV, "crash"), (signal.SIGSTOP, "hang")])
def test_a_lost_worker_is_a_failure_with_its_seed_and_the_run_goes_on(blow, cause):
    with Worker() as worker:
        worker.ask(3)
        os.kill(worker.process.pid, blow)
        worker.hang_s = 0.1 if cause == "hang" else HANG_S
        report = try_draw(worker, 3, ["cutting"]).report()
        assert cause in report and "./run soak --seed 3" in report
        worker.hang_s = HANG_S
        assert try_draw(worker, 4, ["cutting"]).ran == ["cutting"]
