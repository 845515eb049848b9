# SPDX-License-Identifier: GPL-3.0-or-later
"""The plot of the meters' reports, offscreen."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fading, gr
from PyQt5 import QtWidgets

from tests.support import jakes, jakes_bound, wait_until

SAMPLES = 40_000


@pytest.fixture(scope="module")
def application():
    return QtWidgets.QApplication.instance() or QtWidgets.QApplication([])


@pytest.fixture
def plot_of(application):
    """Plots meters that have taken 2,000 Doppler periods."""
    gains = fading.FittedArma().generate(fm=0.05, n=SAMPLES).tolist()

    def plotted(*meters, labels=()):
        plot = fading.meter_plot(len(meters), "<b>", labels)
        for number, meter in enumerate(meters):  # in turn: the first to end would end the plot
            flowgraph, reports = gr.top_block(), blocks.message_debug()
            flowgraph.connect(blocks.vector_source_c(gains), meter)
            flowgraph.msg_connect(meter, "report", reports, "store")
            flowgraph.run()
            getattr(plot, f"_take_{number}")(reports.get_message(0))
        plot.widget.refresh()
        return plot

    return plotted


def test_each_kind_is_drawn_on_its_own_axes(plot_of):
    timing = {"update_s": SAMPLES / 1e3}
    plot = plot_of(
        fading.autocorrelation(100, 1e3, 50, **timing),
        fading.doppler_spectrum(1e3, 50, **timing),
        fading.envelope_statistics(1e3, 50, outputs="crossing_rate", **timing),
        fading.quality_meter(1e3, 50, **timing),
    )
    plots = plot.widget.screen_of_charts.plots
    found = {name: (each.axes[0].label, each.axes[0].high) for name, each in plots.items()}
    assert found == {
        "real": ("Lag (ms)", pytest.approx(99)),
        "spectrum": ("Frequency (Hz)", pytest.approx(250)),
        "crossing_rate": ("Level against the RMS (dB)", 10),
    }
    lags_ms, values = next(iter(plots["real"].curves.values()))[0].getData()
    assert lags_ms == pytest.approx(np.arange(100), abs=1e-4)
    assert abs(values - jakes(0.05, 100)).max() < jakes_bound(0.05, SAMPLES)
    assert all(each.text().endswith("over 2,000 Doppler periods") for each in plot.widget.lines)
    assert not plot.widget.grab().isNull()


def test_meters_of_one_kind_share_a_chart_and_one_that_collects_says_so(plot_of):
    meters = [fading.autocorrelation(lags, 1e3, 50, update_s=40) for lags in (100, 4096)]
    widget = plot_of(*meters, labels=["short", "long"]).widget
    assert list(widget.screen_of_charts.plots) == ["real", "iq"]
    assert widget.lines[1].text() == "long: collecting: 97%"
    assert [each.value() for each in widget.bars] == [100, 97]


def test_a_change_clears_the_figures_at_once_and_a_stray_message_is_ignored(application):
    flowgraph, plot = gr.top_block(), fading.meter_plot()
    meter = fading.quality_meter(1e3, 50, update_s=100)
    flowgraph.connect(fading.fading_source(1e3, 50), meter)
    flowgraph.msg_connect(meter, "report", plot, "report")
    flowgraph.start()
    try:
        plot._post(pmt.intern("report"), pmt.to_pmt({"meter": [1]}))
        wait_until(lambda: plot.widget.reports[0].get("state") == "ok")
        meter.configure(doppler_hz=1e-9)  # at which no other report will come
        wait_until(lambda: plot.widget.reports[0]["state"] != "ok")
    finally:
        flowgraph.stop()
        flowgraph.wait()
    plot.widget.refresh()
    assert plot.widget.lines[0].text() == "Power margins against J0: collecting: 0%"


@pytest.mark.parametrize("labels", ["ab", ["a"]])
def test_labels_must_fit_the_inputs(application, labels):
    with pytest.raises(ValueError, match="labels must name each of the 2 inputs"):
        fading.meter_plot(2, "", labels)
