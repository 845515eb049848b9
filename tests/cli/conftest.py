# SPDX-License-Identifier: GPL-3.0-or-later
import json
import signal
import warnings

import pytest
from gnuradio.fading import cli

from tests.recordings.makers import SENT, sigmf_pair


@pytest.fixture
def apply(tmp_path, monkeypatch, capsys):
    """Runs in this process. Gives the figures, with standard error as "said"; on failure, that."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    sigmf_pair("in", SENT.tobytes())

    def call(line, status=0):
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            assert cli.main(["apply", "--json", *line.split()]) == status
        out, said = capsys.readouterr()
        return said if status else json.loads(out) | {"said": said}

    return call
