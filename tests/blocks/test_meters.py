# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks around the estimators."""

import math

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fading, gr
from scipy import special

from tests.analysis.signals import ESTIMATORS, GAINS, ideal_fading
from tests.support import SIGMAS, jakes, jakes_bound, wait_until


def make_block(name, *arguments, **options):
    return getattr(fading, name)(*[200] * (name == "autocorrelation"), *arguments, **options)


def feed(block, samples, outputs=0, max_items=10**8):
    flowgraph, reports = gr.top_block(), blocks.message_debug()
    flowgraph.connect(blocks.vector_source_c(np.asarray(samples, complex).tolist()), block)
    sizes = [block.output_signature().sizeof_stream_item(port) // 4 for port in range(outputs)]
    sinks = [blocks.vector_sink_f(size) for size in sizes]
    for port, sink in enumerate(sinks):
        flowgraph.connect((block, port), sink)
    flowgraph.msg_connect(block, "report", reports, "store")
    flowgraph.run(max_items)
    messages = [pmt.to_python(reports.get_message(n)) for n in range(reports.num_messages())]
    return [
        np.reshape(sink.data(), (-1, size)) for sink, size in zip(sinks, sizes, strict=True)
    ], messages


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("memory", [None, 1e5])
def test_block_and_pieces_give_what_the_whole_array_does(name, memory):
    gains = ideal_fading(0.0025, 400_003)
    memory = memory and 20 * memory
    whole, pieces = (ESTIMATORS[name](0.0025, memory_samples=memory) for _ in range(2))
    whole.update(gains)
    for part in np.split(gains, np.sort(np.random.default_rng(0).integers(0, gains.size, 20))):
        pieces.update(part)
        pieces.result()
    block = make_block(name, 1, 0.0025, memory_s=memory, update_s=50_000)
    outputs, messages = feed(block, gains, outputs=2, max_items=333)
    assert whole.result().state == "ok"
    for other in (pieces.result(), block.result()):
        np.testing.assert_equal(vars(other), vars(whole.result()))
    assert block.periods() == pytest.approx(1000, abs=0.2)
    assert [each["periods"] for each in messages] == pytest.approx(125 * np.arange(1, 9))
    assert messages[-1]["state"] == "ok"
    assert all(len(each) and np.isfinite(each).all() for each in outputs)


def test_outputs_and_messages_carry_the_figures():
    meter = fading.quality_meter(1e3, 50, update_s=GAINS.size / 2e3)
    (mean, worst, periods), messages = feed(meter, GAINS, outputs=3)
    wanted = pytest.approx((meter.g_mean_db(), meter.g_max_db(), GAINS.size / 20))
    assert (mean[-1, 0], worst[-1, 0], periods[-1, 0]) == wanted
    assert tuple(messages[-1][key] for key in ("g_mean_db", "g_max_db", "periods")) == wanted
    (real, theory, iq), _ = feed(fading.autocorrelation(50, 1e3, 50), GAINS, outputs=3)
    assert theory[-1] == pytest.approx(jakes(0.05, 50), abs=1e-6)
    assert max(abs(real[-1] - theory[-1]).max(), abs(iq[-1]).max()) < jakes_bound(
        0.05, GAINS.size // 2
    )


def test_at_lte_rates():
    flowgraph, head, samples = gr.top_block(), blocks.head(8, 240_000_000), 240_000_000
    flowgraph.connect(fading.fading_source(30.72e6, 70), head)
    meters = {name: make_block(name, 30.72e6, 70) for name in ESTIMATORS}
    for each in meters.values():
        flowgraph.connect(head, each)
    flowgraph.run()
    assert {each.state() for each in meters.values()} == {"ok"}
    slack = jakes_bound(70 / 30.72e6, samples)
    found = meters["autocorrelation"].result()
    assert (
        abs(found.values - special.j0(2 * np.pi * 70 / 30.72e6 * found.lag_samples)).max() < slack
    )
    assert meters["envelope_statistics"].estimated_doppler_hz() == pytest.approx(70, rel=slack / 2)


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize(
    ("samples", "state"),
    [
        (np.zeros(30000), "all zero"),
        (np.full(30000, 0.3 - 2j), "constant"),
        (np.append(np.full(8, math.nan), GAINS[:30000]), "not finite"),
        (np.full(30000, math.inf), "not finite"),
        (GAINS[:300], "too little data"),
        (GAINS[:1], "too little data"),
    ],
)
def test_unusable_input_gets_a_state_and_no_figure(name, samples, state):
    block = make_block(name, 1, 0.05, update_s=5000)
    (output,), messages = feed(block, samples, outputs=1)
    assert block.state() == state
    assert not output.size
    assert all(each["state"] == state for each in messages)
    figure = {
        "autocorrelation": "values",
        "quality_meter": "g_mean_db",
        "envelope_statistics": "fm",
    }
    assert np.isnan(getattr(block.result(), figure.get(name, "density_db"))).all()


def test_a_memory_too_short_ever_to_give_a_figure_says_so():
    with pytest.raises(ValueError, match=r"memory_s must be more than 100 .* got 30"):
        fading.quality_meter(1e3, 5, memory_s=30)
    meter = fading.quality_meter(1e3, 50, memory_s=10.1)
    feed(meter, GAINS)
    assert meter.state() == "ok"
    meter.set_doppler_hz(5)  # a slider may pass through such a value
    assert meter.doppler_hz() == 5


def test_a_new_doppler_starts_the_estimate_anew():
    meter = fading.quality_meter(1e3, 50)
    feed(meter, GAINS)
    assert not meter.try_configure(doppler_hz=-1)
    assert meter.state() == "ok"
    meter.set_doppler_hz(5)
    assert (meter.state(), meter.periods(), meter.decimation()) == ("too little data", 0, 10)


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("memory_s", [None, 20_000])
def test_a_meter_says_how_far_it_has_come(name, memory_s):
    meter = make_block(name, 1, 0.05, memory_s=memory_s, update_s=250)
    _, messages = feed(meter, GAINS[:20_000])
    shares = [each["progress"] for each in messages]
    assert shares == sorted(shares)
    assert [each["state"] == "ok" for each in messages] == [each == 1 for each in shares]
    assert shares[1] == pytest.approx(2 * shares[0], rel=0.01)  # forgetting takes 0.6%
    assert messages[0]["status"] == f"collecting: {int(100 * shares[0])}%"
    assert (meter.progress(), meter.report()["status"]) == (1, "ok")
    meter.set_doppler_hz(1e-4)
    assert meter.progress() == 0
    assert meter.report()["status"].startswith("memory_s must be" if memory_s else "collecting: 0%")


def test_a_report_has_its_axes_in_seconds_and_hertz():
    lags_s = fading.autocorrelation(50, 1e5, 70).report()["lags_s"]
    assert lags_s == pytest.approx(np.arange(50) * 71 / 1e5)
    meter = fading.doppler_spectrum(1e3, 50)
    feed(meter, np.exp(2j * np.pi * 31.25e-3 * np.arange(10_000)))
    report = meter.report()
    assert report["frequencies_hz"][report["density_db"].argmax()] == pytest.approx(31.25)


class Gate(gr.basic_block):
    """Passes nothing until `left` is set, and then so many samples."""

    left = None

    def __init__(self):
        super().__init__("gate", [np.complex64], [np.complex64])

    def general_work(self, inputs, outputs):
        wait_until(lambda: self.left is not None)
        count = min(len(inputs[0]), len(outputs[0]), self.left)
        outputs[0][:count] = inputs[0][:count]
        self.consume_each(count)
        self.left -= count
        return count or -1


def test_samples_from_before_a_change_are_not_counted():
    """The channel's older samples wait in the buffers when the meter is told."""
    source, meter = fading.fading_source(1e5, 1000), fading.envelope_statistics(1e5, 1000)
    flowgraph, gate = gr.top_block(), Gate()
    flowgraph.connect(source, gate, meter)
    flowgraph.start()  # which returns once every block has started
    wait_until(lambda: source.position() >= 4096)
    source.set_doppler_hz(50)
    meter.set_doppler_hz(50)
    gate.left = 2_000_000
    flowgraph.wait()
    # At 1,000 periods the estimate's RMS error is 0.4%.
    assert meter.estimated_doppler_hz() == pytest.approx(50, rel=SIGMAS * 0.004)
    assert meter.periods() <= (2_000_000 - 4096) * 50 / 1e5
