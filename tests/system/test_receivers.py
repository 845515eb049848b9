# SPDX-License-Identifier: GPL-3.0-or-later
"""Receivers behind the channel: closed forms, and GNU Radio's own OFDM modem."""

import numpy as np
import pytest
from gnuradio import blocks, digital, fading, gr

from tests.support import batch_bound, through


@pytest.mark.parametrize("antennas", [1, 2])
@pytest.mark.parametrize("snr_db", [0, 10])
def test_bpsk_error_rate(antennas, snr_db):
    bits = np.random.default_rng(0).choice([-1, 1], 400_000)
    block = fading.mimo_channel(1, 0.05, fading.Profile([0], [0]), 1, antennas, noise_db=-snr_db)
    received, gains = np.split(through(block, bits, outputs=2 * antennas), 2)
    errors = np.sign(np.sum(gains.conj() * received, axis=0).real) != bits
    snr = 10 ** (snr_db / 10)
    single = (1 - np.sqrt(snr / (1 + snr))) / 2
    theory = single if antennas == 1 else single**2 * (3 - 2 * single)
    assert errors.mean() == pytest.approx(theory, abs=batch_bound(errors))


def packets_through(channel, sent):
    flowgraph, samples, sink = gr.top_block(), blocks.vector_sink_c(), blocks.vector_sink_b()
    flowgraph.connect(
        blocks.vector_source_b(sent.ravel().tolist()),
        blocks.stream_to_tagged_stream(1, 1, sent.shape[1], "length"),
        digital.ofdm_tx(packet_length_tag_key="length"),
        samples,
    )
    flowgraph.run()
    bursts = np.reshape(samples.data(), (len(sent), -1)) / np.sqrt(52)
    spaced = np.pad(bursts, [(0, 8), (400, 0)]).ravel()  # silence also flushes the receiver
    flowgraph = gr.top_block()
    receiver = digital.ofdm_rx(packet_length_tag_key="length")
    flowgraph.connect(blocks.vector_source_c(spaced.tolist()), channel, receiver, sink)
    flowgraph.run()
    return {bytes(row) for row in np.array(sink.data(), np.uint8).reshape(-1, sent.shape[1])}


def test_gnu_radios_ofdm_modem_gets_packets_through_eva():
    sent = np.random.default_rng(1).integers(0, 256, (200, 24), dtype=np.uint8)
    wanted = set(map(bytes, sent))
    clear = packets_through(fading.multipath_channel(1.92e6, 70, "EVA", noise_db=-40), sent)
    assert clear <= wanted
    assert len(clear) > 100  # uncoded, so a notch in the band costs packets
    noisy = packets_through(fading.multipath_channel(1.92e6, 70, "EVA", noise_db=-3), sent)
    assert len(noisy) < len(clear) / 2
