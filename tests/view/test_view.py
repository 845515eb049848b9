# SPDX-License-Identifier: GPL-3.0-or-later
"""The live view: its controls, its windows, and its block in GRC."""

import gc
import subprocess
import sys
import threading
import weakref
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS
from gnuradio.fading.view import pace
from gnuradio.fading.view.links import LinksWindow
from PyQt5 import QtCore, QtGui, QtTest, QtWidgets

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


def choose_profile(knobs, name, family=None):
    choose(knobs.profile.family, family or fading.profile_info(name).family)
    knobs.profile.name.hidePopup()
    choose(knobs.profile.name, name)


def test_the_controls_set_the_channel_and_follow_it(show):
    channel = fading.multipath_channel(1e6, None, "EVA", speed_kmh=30, carrier_hz=1e9)
    view, other = show(channel), show(channel)
    knobs = view.knobs
    knobs.speed.box.setValue(120)
    knobs.gain.box.setValue(-6.5)
    knobs.noise.click()
    knobs.snr.slider.setValue(0)
    knobs.freeze.click()
    choose_profile(knobs, "TDL-C")
    knobs.profile.spread.setValue(0.3)
    got = channel.speed_kmh(), channel.gain_db(), channel.snr_db(), channel.frozen()
    assert got == (120, -6.5, -10, True)
    assert channel.delays_s() == pytest.approx(fading.profile("TDL-C", 3e-7).delays_s)
    other.refresh()
    assert (other.knobs.profile.name.currentText(), other.knobs.profile.spread.value()) == (
        "TDL-C",
        0.3,
    )
    assert (other.knobs.speed.box.value(), other.knobs.freeze.isChecked()) == (120, True)
    knobs.bypass.click()
    other.refresh()
    other.knobs.bypass.click()
    assert (channel.profile().name, channel.snr_db()) == ("TDL-C", -10)
    choose_profile(knobs, "CCIR520_good")
    assert (channel.doppler_hz(), view.message.text()) == (0.1, "")


def test_ones_own_paths_can_be_chosen_again(show):
    own = fading.Profile([0, 2e-6], [0, -3], name="<b>mine")
    channel = fading.Channel(1e6, 5, own, max_delay_s=1e-5)
    knobs = show(channel).knobs
    choose_profile(knobs, "EVA")
    choose_profile(knobs, "<b>mine (own)", "Own paths")
    assert channel.profile() == own


@pytest.mark.parametrize(("first", "doppler_hz"), [("HST-750", 0), ("CCIR520_poor", 1)])
def test_a_profile_that_needs_a_doppler_takes_the_one_shown(show, first, doppler_hz):
    channel = fading.Channel(1e4, None, first, max_delay_s=3e-3)
    knobs = show(channel).knobs
    choose_profile(knobs, "EVA")
    assert (channel.profile().name, channel.doppler_hz()) == ("EVA", doppler_hz)
    assert knobs.doppler.isEnabled()


@pytest.mark.parametrize("between", [["CCIR520_good"], ["HST-750"], ["HST-750", "CCIR520_poor"]])
@pytest.mark.parametrize(
    "pace", [{"doppler_hz": 33}, {"doppler_hz": None, "speed_kmh": 50, "carrier_hz": 1e9}], ids=str
)
def test_the_doppler_comes_back_after_a_profile_with_its_own(show, between, pace):
    channel = fading.Channel(1e4, profile="EVA", max_delay_s=3e-3, **pace)
    knobs, before_hz = show(channel).knobs, channel.doppler_hz()
    for name in (*between, "TDL-D"):
        choose_profile(knobs, name)
    assert (channel.profile().name, channel.doppler_hz()) == ("TDL-D", before_hz)


def test_two_views_fit_side_by_side_on_a_laptop(show, application, request):
    request.addfinalizer(partial(application.setFont, font := application.font()))
    font = QtGui.QFont(font)
    font.setPixelSize(12)  # Qt's default on X11; without a screen it is larger
    application.setFont(font)
    paths = {"profile": "TDL-C", "delay_spread_s": 3e-7, "n_tx": 2, "n_rx": 2}
    view = show(fading.Channel(1e6, None, speed_kmh=3, carrier_hz=1e9, **paths))
    assert 2 * view.minimumSizeHint().width() < 1366 - 50  # for margins and a scroll bar


def test_the_wheel_is_left_to_the_page(show):
    view = show(fading.Channel(1e6, 70, "TDLA30", 2, 2, snr_db=10))
    knobs, middle = view.knobs, QtCore.QPointF(100, 10)
    controls = [view.pair, knobs.profile.family, knobs.profile.name, knobs.gain.box]
    for widget in (*controls, knobs.snr.slider, view.screen_of_charts.viewport()):
        turn = QtCore.QPoint(), QtCore.QPoint(0, -120)
        keys = QtCore.Qt.NoButton, QtCore.Qt.NoModifier
        event = QtGui.QWheelEvent(middle, middle, *turn, *keys, QtCore.Qt.NoScrollPhase, False)
        QtWidgets.QApplication.sendEvent(widget, event)
        assert not event.isAccepted()
    channel = view.monitor.channel
    assert (channel.profile().name, channel.gain_db(), channel.snr_db()) == ("TDLA30", 0, 10)


def test_a_dropped_window_lives_for_as_long_as_it_is_shown(application):
    window = QtWidgets.QWidget()
    window.itself = window  # as a flowgraph's callbacks do
    QtWidgets.QVBoxLayout(window).addWidget(fading.channel_view(fading.Channel(1e3, 1)))
    window.show()
    window = weakref.ref(window)
    gc.collect()
    window().close()
    application.processEvents()
    gc.collect()
    assert window() is None


def test_a_refusal_is_a_sentence_and_the_control_goes_back(show):
    channel = fading.Channel(30.72e6, 70, "EVA")
    view = show(channel)
    channel.apply(np.ones(100))
    choose_profile(view.knobs, "CCIR520_poor")
    assert view.message.text().startswith("Not changed: ")
    assert SETTINGS["max_delay_s"].label in view.message.text()
    assert view.knobs.profile.name.currentText() == "EVA"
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
    heard = {"a:b": ({"SNR": "7.0 dB at b"}, ""), "b:a": ({}, "b is hung")}
    window.show(links, SimpleNamespace(of_link=heard.get, of_nodes=lambda: ("b is hung", True)))
    views = []
    for index, channel in enumerate(links.values()):
        window.tabs.setCurrentIndex(index)
        views.append(window.tabs.currentWidget().findChild(fading.channel_view))
        assert views[-1].monitor.channel is channel
    window.wait(0)  # which shows the second view
    assert (views[0].figures["SNR"].text(), views[0].nodes.text()) == ("7.0 dB at b", "b is hung")
    assert [each.notice.isHidden() for each in views] == [True, False]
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
