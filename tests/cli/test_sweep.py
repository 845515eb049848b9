# SPDX-License-Identifier: GPL-3.0-or-later
"""One call of `apply` for many SNRs and trials."""

import json
import os
from pathlib import Path

import pytest
from gnuradio.fading.cli import sweep, sweep_workers

from tests.support import run

FADING = "--profile EVA --doppler-hz 30 --backoff-db auto --output-format cs16"


def test_each_output_is_that_of_a_call_of_its_own(apply):
    line = f"apply in.sigmf-meta o_{{snr_db}}_{{trial:02}} {FADING} --seed 7 --trials 3"
    rows = json.loads(run("gr_fading", *line.split(), "--snr-db", "-6,0.5", "--json").stdout)
    assert [(each["output"], each["seed"]) for each in rows] == [
        (f"o_{snr}_0{trial}", 7 + trial) for snr in ("-6", "0.5") for trial in range(3)
    ]
    for row in rows:
        alone = apply(f"in one {FADING} --seed {row['seed']} --snr-db={row['requested_snr_db']}")
        assert Path("one").read_bytes() == Path(row["output"]).read_bytes()
        assert (alone["snr_db"], alone["backoff_db"]) == (row["snr_db"], row["backoff_db"])


def test_the_table_has_seeds_and_delivered_snrs_and_a_warning_comes_once(apply):
    Path("s.json").write_text('[{"at_s": 99, "gain_db": 0}]')
    line = "apply in o{seed}.cf32 --profile awgn --snr-db 5 --trials 4 --schedule s.json"
    done = run("gr_fading", *line.split())
    heading, _, *rows = done.stdout.splitlines()
    assert ("seed" in heading, "SNR delivered" in heading, len(rows)) == (True, True, 4)
    assert done.stderr.count("past the recording's end") == 1


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("o.cf32 --snr-db 2,5", "decimal point"),
        ("o{snr_db}.cf32 --snr-db 2,5 --trials 2", "{trial}"),
        ("o{snr_db}.cf32 --snr-db 2,2", "each SNR once"),
        ("o{snr_db}.cf32 --snr-db 2,900", "snr_db must be"),
        ("o{snr_db}.cf32 --trials 2", "needs --snr-db"),
        ("o{trial:q}.cf32 --trials 2", "{trial:q}"),
        ("o{trial}.cf32 --trials 0", "--trials"),
        ("nowhere/o{trial}.cf32 --trials 2", "nowhere"),
    ],
)
def test_a_bad_sweep_writes_nothing(apply, flags, cause):
    before = set(Path().iterdir())
    assert cause in apply(f"in {flags} --profile awgn", 1)
    assert set(Path().iterdir()) == before


@pytest.mark.parametrize(
    ("fail", "cause"),
    [(lambda: int("x"), "invalid literal"), (lambda: os.kill(os.getpid(), 9), "was killed")],
)
def test_a_sweep_that_fails_shows_what_it_wrote(fail, cause, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})  # so that the order is known
    points, shown = [sweep.Point(f"o{trial}", 0, trial) for trial in range(3)], []
    with pytest.raises((ValueError, RuntimeError), match=cause):
        sweep_workers.run(points, lambda index: {} if index < 2 else fail(), shown.extend)
    assert [each["output"] for each in shown] == ["o0", "o1"]


def test_no_output_replaces_the_input(apply):
    Path("o1.cf32").write_bytes(sent := Path("in.sigmf-data").read_bytes())
    assert "overwrite" in apply("o1.cf32 o{trial}.cf32 --samp-rate 1 --profile awgn --trials 2", 1)
    assert (Path("o1.cf32").read_bytes(), Path("o0.cf32").exists()) == (sent, False)
