# SPDX-License-Identifier: GPL-3.0-or-later
"""What the emulator's window says of links and nodes."""

import numpy as np
from gnuradio.fading.emulator.news import News

from tests.emulator.emulation import STILL, engine_for, receive, receiver, running, send, sender
from tests.support import wait_until


def test_it_tells_the_true_snr_and_who_is_missing_or_stalled(tmp_path):
    nodes = {"a": (1, 0), "c": (1, 0), "b": (0, 1, {"noise_db": -40})}
    links = [{"from": "a", "to": "b", **STILL}, {"from": "c", "to": "b", "gain_db": -20, **STILL}]
    with running(engine_for(tmp_path, nodes, links)) as engine:
        news, link = News(engine.cell), next(iter(engine.channels()))
        assert news.of_nodes()[1]
        assert news.of_link(link)[1].startswith("a is missing")
        with sender(tmp_path, "a") as a, sender(tmp_path, "c") as c, receiver(tmp_path, "b") as b:
            for each in (a, c):
                send(each, np.full(20_000, 0.1))
            receive(b, 20_000)
            wait_until(lambda: not news.of_nodes()[1])
            # -20 dB against -40 dB of noise, and as much again from the other link.
            figures = {"SNR": "20.0 dB at b; SINR 17.0 dB", "Clipped samples": "0"}
            assert news.of_link(link) == (figures, "")
            send(a, np.full(20_000, 0.1))
            b.send(np.uint32(1000).tobytes())
            wait_until(lambda: "c is stalled" in news.of_link(link)[1])
            assert news.of_link(link)[0]["SNR"] == "no signal"
