# SPDX-License-Identifier: GPL-3.0-or-later
"""The live view: its controls, its windows, and its block in GRC."""

import subprocess
import sys
import threading

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.view import pace
from gnuradio.fading.view.links import LinksWindow
from PyQt5 import QtCore, QtTest, QtWidgets

from tests.blocks.companion.canvas import compiled, platform
from tests.support import run, through, wait_until, white_noise


@pytest.fixture(scope="session")
def application():
    return QtWidgets.QApplication.instance() or QtWidgets.QApplication([])


@pytest.fixture
def show(application):
    """Makes views, and holds them to having drawn without a fault."""
    views = []

    def shown(channel, *arguments, **keywords):
        views.append(fading.channel_view(channel, *arguments, **{"controls": True} | keywords))
        views[-1].show()
        return views[-1]

    yield shown
    for view in views:
        view.refresh()
        view.grab()
        assert "stopped" not in view.message.text()
        view.close()
        view.deleteLater()
    application.sendPostedEvents(None, QtCore.QEvent.DeferredDelete)


def choose(box, text):
    box.setCurrentIndex(box.findText(text))
    box.activated.emit(box.currentIndex())


def test_the_controls_set_the_channel_and_follow_it(show):
    channel = fading.multipath_channel(1e6, None, "EVA", speed_kmh=30, carrier_hz=1e9)
    view, other = show(channel), show(channel)
    knobs = view.knobs
    knobs.speed.box.setValue(120)
    knobs.gain.box.setValue(-6.5)
    knobs.noise.click()
    knobs.snr.slider.setValue(0)
    knobs.freeze.click()
    choose(knobs.profile, "TDL-C")
    knobs.spread.setValue(0.3)
    got = channel.speed_kmh(), channel.gain_db(), channel.snr_db(), channel.frozen()
    assert got == (120, -6.5, -10, True)
    assert channel.delays_s() == pytest.approx(fading.profile("TDL-C", 3e-7).delays_s)
    other.refresh()
    assert (other.knobs.profile.currentText(), other.knobs.spread.value()) == ("TDL-C", 0.3)
    assert (other.knobs.speed.box.value(), other.knobs.freeze.isChecked()) == (120, True)
    knobs.bypass.click()
    other.refresh()
    other.knobs.bypass.click()
    assert (channel.profile().name, channel.snr_db()) == ("TDL-C", -10)
    choose(knobs.profile, "CCIR520_good")
    assert (channel.doppler_hz(), view.message.text()) == (0.1, "")


def test_ones_own_paths_can_be_chosen_again(show):
    own = fading.Profile([0, 2e-6], [0, -3], name="<b>mine")
    channel = fading.Channel(1e6, 5, own, max_delay_s=1e-5)
    knobs = show(channel).knobs
    choose(knobs.profile, "EVA")
    choose(knobs.profile, "<b>mine (own)")
    assert channel.profile() == own


@pytest.mark.parametrize(("first", "doppler_hz"), [("HST-750", 0), ("CCIR520_poor", 1)])
def test_a_profile_that_needs_a_doppler_takes_the_one_shown(show, first, doppler_hz):
    channel = fading.Channel(1e4, None, first, max_delay_s=3e-3)
    knobs = show(channel).knobs
    choose(knobs.profile, "EVA")
    assert (channel.profile().name, channel.doppler_hz()) == ("EVA", doppler_hz)
    assert knobs.doppler.isEnabled()


def test_a_refusal_is_a_sentence_and_the_control_goes_back(show):
    channel = fading.Channel(30.72e6, 70, "EVA")
    view = show(channel)
    channel.apply(np.ones(100))
    choose(view.knobs.profile, "CCIR520_poor")
    assert view.message.text().startswith("Not changed: ")
    assert "max_delay_s" in view.message.text()
    assert view.knobs.profile.currentText() == "EVA"
    view.knobs.doppler.box.setValue(1e9)
    assert ("doppler_hz" in view.message.text(), view.knobs.doppler.box.value()) == (True, 70)
    view.knobs.doppler.box.setValue(5)
    assert view.message.text() == ""


def test_typing_is_not_disturbed(show):
    view = show(fading.Channel(1e6, 0.125))
    box = view.knobs.doppler.box
    box.selectAll()
    for key in "25\r":
        QtTest.QTest.keyClicks(box, key)
        view.refresh()
    assert view.monitor.channel.doppler_hz() == 25


def test_the_pair_is_chosen_by_hand_or_from_any_thread(show, application):
    view = show(fading.Channel(1e6, 70, "EPA", 2, 3))
    choose(view.pair, "tx1 → rx2")
    assert (view.monitor.tx, view.monitor.rx) == (1, 2)
    for changes in ({"rx": 0}, {"tx": 2}):
        thread = threading.Thread(target=view.try_configure, kwargs=changes)
        thread.start()
        thread.join()
    application.processEvents()
    assert view.pair.currentText() == "tx1 → rx0"
    assert "tx must be a whole number from 0 to 1" in view.message.text()


@pytest.mark.parametrize(
    "settings",
    [{"doppler_hz": 0}, {"doppler_hz": 500}, {"block_length": 10}, {"gain_db": -300}],
    ids=str,
)
def test_odd_channels_are_drawn(show, settings):
    channel = fading.Channel(1000, **{"doppler_hz": 0} | settings)
    view = show(channel)
    channel.apply(np.full(3000, np.nan))
    view.refresh()
    assert view.figures["Input level"].text() == "silent"


def test_drawing_gives_way_only_when_no_core_is_spare():
    loads = [(0.3, 1), (0.9, 1), (0.5, 2), (0.98, 2), (3, 8), (7.5, 8)]
    assert [pace.period_s(1, *each) for each in loads] == [1, 4, 1, 4, 1, 4]


def test_the_view_draws_by_itself(show, application):
    channel = fading.Channel(1e3, 10)
    view = show(channel, update_s=0.01)
    channel.set_doppler_hz(20)
    channel.apply(np.ones(10))
    wait_until(lambda: application.processEvents() or view.figures["Doppler"].text() == "20 Hz")


def test_a_fault_is_shown_and_not_raised(show, monkeypatch):
    view = show(fading.fading_source(1e3, 10))
    with monkeypatch.context() as patch:
        patch.setattr(view.monitor, "update", lambda: 1 / 0)
        view.refresh()
    assert "ZeroDivisionError" in view.message.text()


def test_a_block_gives_the_same_samples_under_a_view(show):
    plain, shown = (fading.multipath_channel(1e6, 70, "EVA", snr_db=10) for _ in "ab")
    view, sent = show(shown), white_noise(30_000)
    assert np.array_equal(through(shown, sent), through(plain, sent))
    view.refresh()
    stems = view.screen_of_charts.plots["impulse"].curves
    assert [len(parts[0].data) for parts in stems.values()] == [9, 9]


def test_a_window_grows_to_fit_the_view_as_far_as_the_screen_allows(application):
    area = QtWidgets.QScrollArea(widgetResizable=True)
    area.setWidget(fading.channel_view(fading.Channel(1e3, 1)))
    area.resize(200, 200)
    area.show()
    room = area.screen().availableGeometry().size().shrunkBy(QtCore.QMargins(0, 30, 0, 0))
    needed = area.widget().minimumSizeHint().boundedTo(room)
    assert area.size().expandedTo(needed) == area.size()
    area.deleteLater()
    application.sendPostedEvents(None, QtCore.QEvent.DeferredDelete)


def test_the_package_imports_no_qt_until_asked():
    code = (
        "import sys; from gnuradio import fading; from gnuradio.fading import cli\n"
        "print('PyQt5' in sys.modules); fading.channel_view(fading.Channel(1, 0))"
    )
    done = run(sys.executable, "-c", code, status=1)
    assert (done.stdout, "needs a QApplication" in done.stderr) == ("False\n", True)


def saved(name="a_view", **parameters):
    def entry(name, kind, **values):
        states = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
        values = {key: str(value) for key, value in values.items()}
        return {"name": name, "id": kind, "parameters": values, "states": states}

    return {
        "options": {"parameters": {"id": "one", "generate_options": "qt_gui"}, "states": {}},
        "blocks": [
            entry("samp_rate", "variable", value=32000),
            entry("antenna", "variable", value=1),
            entry(name, "fading_channel_view", **{"channel": "link"} | parameters),
            entry("link", "fading_mimo_channel"),
            entry("source", "blocks_null_source"),
            entry("sink", "blocks_null_sink", num_inputs=2),
        ],
        "connections": [
            each
            for port in "01"
            for each in (["source", "0", "link", port], ["link", port, "sink", port])
        ],
        "metadata": {"file_format": 1},
    }


def open_canvas(**parameters):
    flowgraph = platform().make_flow_graph()
    flowgraph.import_data(saved(**parameters))
    flowgraph.rewrite()
    flowgraph.validate()
    return flowgraph


@pytest.mark.parametrize("name", ["a_view", "z_view"])
def test_grc_builds_the_view_after_its_channel(application, name):
    title = """<b>it's "link" ${x}'); raise SystemExit #"""
    flowgraph = open_canvas(name=name, title=title, rx="antenna", gui_hint="0,1,1,1")
    assert flowgraph.get_error_messages() == []
    program = compiled(flowgraph)
    view = getattr(program, name)
    assert program.top_grid_layout.itemAtPosition(0, 1).widget() is view
    label = view.findChild(QtWidgets.QLabel, "title")
    assert (label.text(), label.textFormat()) == (title, QtCore.Qt.PlainText)
    for antenna, shown in ((0, 0), ("many", 0), (1, 1)):
        program.set_antenna(antenna)
        assert view.monitor.rx == shown
    program.deleteLater()
    application.sendPostedEvents(None, QtCore.QEvent.DeferredDelete)


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"channel": "lnik"}, "Here that is link."),
        ({"channel": "source"}, "ID of an enabled fading channel"),
        ({"name": "lin"}, "must not contain lin"),
        ({"rx": 2}, "from 0 to 1 for link"),
        ({"span_s": 0}, "above 0"),
    ],
)
def test_what_is_wrong_is_red_in_the_dialog(parameters, words):
    (message,) = open_canvas(**parameters).get_error_messages()
    assert words in message


def test_the_emulators_window_has_a_view_for_each_link(application):
    forward = fading.Channel(1e6, 70, "EPA", 2, 3, snr_db=10)
    closed, links = [], {"a:b": forward, "b:a": forward.reverse()}
    window = LinksWindow("cell", on_close=lambda: closed.append(True))
    window.show(links)
    views = []
    for index, channel in enumerate(links.values()):
        window.tabs.setCurrentIndex(index)
        views.append(window.tabs.currentWidget().findChild(fading.channel_view))
        assert views[-1].monitor.channel is channel
    views[1].knobs.bypass.click()
    assert forward.bypassed()
    views[0].refresh()
    assert views[0].knobs.bypass.isChecked()
    assert views[0].message.text().startswith("Bypassed")
    views[0].knobs.bypass.click()
    views[1].refresh()
    assert not forward.bypassed()
    assert [each.message.text() for each in views] == ["", ""]
    assert (forward.profile().name, forward.snr_db()) == ("EPA", 10)
    window.tabs.setCurrentIndex(0)
    window.wait(0)
    window.tabs.grab()  # which lays everything out
    assert views[0].rect().contains(views[0].screen_of_charts.geometry())
    assert views[0].knobs.y() > views[0].screen_of_charts.geometry().bottom()
    window.tabs.close()
    assert closed == [True]


def test_the_emulator_with_a_window_stops_on_a_signal(tmp_path):
    ends = ["--input", f"zmq-pull:ipc://{tmp_path}/i", "--output", f"zmq-push:ipc://{tmp_path}/o"]
    command = ["gr_fading", "emulate", "--gui", "--samp-rate", "1e6", "--doppler-hz", "5", *ends]
    with subprocess.Popen(
        [*command, "--report-s", "0.1"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as emulator:
        try:
            assert "MS/s" in emulator.stdout.readline()
            emulator.terminate()
            assert "stopped after 0 samples" in emulator.communicate(timeout=60)[1]
            assert emulator.returncode == 0
        finally:
            emulator.kill()


def test_a_window_without_a_screen_is_an_error(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(RuntimeError, match="needs a screen"):
        LinksWindow("cell", print)
