# SPDX-License-Identifier: GPL-3.0-or-later
"""The controls of the front panel. They show what is set, whoever set it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PyQt5 import QtCore, QtWidgets

from ..channel.controls import Controls, InputControls, ProfileControls
from ..channel.settings import SETTINGS
from ..profiles.profile import Profile
from .profile_choice import ProfileChoice

Attempt = Callable[[Callable[[], Any]], None]
_SPEEDS_KMH = [*range(20), *range(20, 150, 5), *range(150, 501, 10)]
_DOPPLERS_HZ = [0] + [float(f"{each:.2g}") for each in np.logspace(-1, 3.5, 91)]


class Number(QtWidgets.QWidget):
    """A slider over the usual values, and a box for any value."""

    chosen = QtCore.pyqtSignal(float)

    def __init__(self, unit: str, stops: Sequence[float], low: float, high: float) -> None:
        super().__init__()
        self._stops = np.array(stops, float)
        self.slider = QtWidgets.QSlider(QtCore.Qt.Horizontal, maximum=len(stops) - 1, pageStep=5)
        self.slider.setMinimumWidth(40)
        self.box = QtWidgets.QDoubleSpinBox(decimals=2, suffix=f" {unit}", keyboardTracking=False)
        self.box.setRange(low, high)
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance(f"0000.00 {unit}") + 24)
        row = QtWidgets.QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.slider)
        row.addWidget(self.box)
        self.slider.valueChanged.connect(lambda stop: self.chosen.emit(self._stops[stop]))
        self.box.valueChanged.connect(self.chosen)

    def show_value(self, value: float) -> None:
        """Text that is being typed is left alone for as long as the setting stays."""
        with QtCore.QSignalBlocker(self.box), QtCore.QSignalBlocker(self.slider):
            if self.box.textFromValue(value) != self.box.textFromValue(self.box.value()):
                self.box.setValue(value)
            if not self.slider.isSliderDown():
                self.slider.setValue(int(abs(self._stops - value).argmin()))


class Knobs(QtWidgets.QWidget):
    """`attempt` runs each change, and tells the user if it is refused."""

    def __init__(self, channel: Controls, attempt: Attempt) -> None:
        super().__init__()
        self._channel, self._attempt = channel, attempt
        self._users_pace: dict[str, float] = {}
        self.profile = ProfileChoice()
        self.speed = Number("km/h", _SPEEDS_KMH, 0, 1e5)
        self.doppler = Number("Hz", _DOPPLERS_HZ, 0, 1e9)
        self.snr = Number("dB", range(-10, 51), SETTINGS["snr_db"].low, SETTINGS["snr_db"].high)
        self.snr.show_value(20)
        self.gain = Number("dB", range(-60, 21), SETTINGS["gain_db"].low, SETTINGS["gain_db"].high)
        self.noise = QtWidgets.QCheckBox("SNR", toolTip="Adds noise at this SNR.")
        self.freeze = QtWidgets.QCheckBox("Freeze", toolTip=SETTINGS["frozen"].help)
        self.bypass = QtWidgets.QCheckBox("Bypass", toolTip=SETTINGS["bypassed"].help)
        self._pace = QtWidgets.QLabel()
        self._lay_out()
        self._wire()

    def _lay_out(self) -> None:
        column = QtWidgets.QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        label = QtWidgets.QLabel
        for widgets in (
            (label("Profile"), self.profile, self.freeze, self.bypass),
            (self._pace, self.speed, self.doppler, self.noise, self.snr, label("Gain"), self.gain),
        ):
            row = QtWidgets.QHBoxLayout()
            for each in widgets:
                row.addWidget(each, isinstance(each, Number | ProfileChoice))
            column.addLayout(row)
        self.bypass.setVisible(isinstance(self._channel, InputControls))

    def _wire(self) -> None:
        def on(signal: Any, change: Callable[[Any], Any]) -> None:
            signal.connect(lambda value: self._attempt(lambda: change(value)))

        channel = self._channel
        self.profile.chosen.connect(lambda: self._attempt(self._choose_profile))
        on(self.speed.chosen, channel.set_speed_kmh)
        on(self.doppler.chosen, channel.set_doppler_hz)
        on(self.snr.chosen, channel.set_snr_db)
        on(self.gain.chosen, channel.set_gain_db)
        on(self.freeze.clicked, lambda frozen: channel.configure(frozen=frozen))
        on(self.bypass.clicked, channel.set_bypassed)
        on(self.noise.clicked, self._switch_noise)

    def _switch_noise(self, wanted: bool) -> None:
        self._channel.set_snr_db(self.snr.box.value() if wanted else None)

    def _choose_profile(self) -> None:
        if (chosen := self.profile.take()) is None:
            return
        self._note_pace(self._channel.profile())
        pace = self._users_pace if chosen.needs_doppler() else {"doppler_hz": chosen.doppler_hz}
        self._channel.configure(profile=chosen, **pace)

    def _note_pace(self, profile: Profile) -> None:
        """Remember the speed or Doppler, unless `profile` brought it, as HF's and the trains do."""
        doppler_hz, speed_kmh = self._channel.doppler_hz(), self._channel.speed_kmh()
        is_brought = not profile.needs_doppler() and doppler_hz == (profile.doppler_hz or 0)
        if not (is_brought and self._users_pace):
            self._users_pace = (
                {"doppler_hz": doppler_hz} if speed_kmh is None else {"speed_kmh": speed_kmh}
            )

    def follow(self, profile: Profile) -> None:
        """Show the channel's settings; `profile` is its latest."""
        channel = self._channel
        speed_kmh = channel.speed_kmh()
        self._pace.setText("Doppler" if speed_kmh is None else "Speed")
        self.speed.setVisible(speed_kmh is not None)
        self.doppler.setVisible(speed_kmh is None)
        self.speed.show_value(speed_kmh or 0)
        self.doppler.show_value(channel.doppler_hz())
        self.gain.show_value(channel.gain_db())
        if (snr_db := channel.snr_db()) is not None:
            self.snr.show_value(snr_db)
        self.noise.setChecked(snr_db is not None)
        self.freeze.setChecked(channel.frozen())
        self.bypass.setChecked(channel.bypassed())
        self.profile.setEnabled(isinstance(channel, ProfileControls))
        self.snr.setEnabled(snr_db is not None)
        for widget in (self.speed, self.doppler):
            widget.setEnabled(None in profile.dopplers_hz)
        self._note_pace(profile)
        self.profile.follow(profile)
