# SPDX-License-Identifier: GPL-3.0-or-later
"""The controls of the front panel. They show what is set, whoever set it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PyQt5 import QtCore, QtWidgets

from ..channel.controls import Controls, InputControls, ProfileControls
from ..channel.settings import SETTINGS
from ..profiles import catalogue, entries
from ..profiles.profile import Profile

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
        self.slider.setMinimumWidth(70)
        self.box = QtWidgets.QDoubleSpinBox(decimals=2, suffix=f" {unit}", keyboardTracking=False)
        self.box.setRange(low, high)
        self.box.setFixedWidth(self.fontMetrics().horizontalAdvance("00000.00 km/h") + 12)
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
        self._own: Profile | None = None
        self._shown_profile: tuple[str, Profile] | None = None
        self.profile = QtWidgets.QComboBox(maxVisibleItems=25, minimumContentsLength=14)
        self.profile.setSizeAdjustPolicy(self.profile.AdjustToMinimumContentsLengthWithIcon)
        self.profile.setStyleSheet("combobox-popup: 0")  # a list that scrolls
        self.spread = QtWidgets.QDoubleSpinBox(decimals=3, suffix=" µs", keyboardTracking=False)
        self.spread.setRange(0, 9999)
        self.spread.setSingleStep(0.01)
        self.spread.setValue(0.1)
        self.spread.setToolTip(SETTINGS["delay_spread_s"].help)
        self.speed = Number("km/h", _SPEEDS_KMH, 0, 1e5)
        self.doppler = Number("Hz", _DOPPLERS_HZ, 0, 1e9)
        self.snr = Number("dB", range(-10, 51), SETTINGS["snr_db"].low, SETTINGS["snr_db"].high)
        self.snr.show_value(20)
        self.gain = Number("dB", range(-60, 21), SETTINGS["gain_db"].low, SETTINGS["gain_db"].high)
        self.noise = QtWidgets.QCheckBox("SNR", toolTip="Adds noise at this SNR.")
        self.freeze = QtWidgets.QCheckBox("Freeze", toolTip=SETTINGS["frozen"].help)
        self.bypass = QtWidgets.QCheckBox("Bypass", toolTip=SETTINGS["bypassed"].help)
        self._pace, self._profile_label = QtWidgets.QLabel(), QtWidgets.QLabel("Profile")
        self._list_profiles()
        self._lay_out()
        self._wire()

    def _list_profiles(self) -> None:
        self.profile.addItem("")  # for paths that are not the catalogue's
        family = None
        for entry in map(entries.profile_info, entries.profile_names()):
            if entry.family != family:
                family = entry.family
                self.profile.addItem(f"— {family} —")
                self.profile.model().item(self.profile.count() - 1).setEnabled(False)
            self.profile.addItem(entry.name, entry.name)

    def _lay_out(self) -> None:
        grid = QtWidgets.QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        paths = QtWidgets.QHBoxLayout()
        paths.addWidget(self.profile, 1)
        paths.addWidget(self.spread)
        grid.addLayout(paths, 0, 1)
        for widget, row, column in (
            (self._profile_label, 0, 0),
            (self._pace, 1, 0),
            (self.speed, 1, 1),
            (self.doppler, 1, 1),
            (self.noise, 0, 2),
            (self.snr, 0, 3),
            (QtWidgets.QLabel("Gain"), 1, 2),
            (self.gain, 1, 3),
            (self.freeze, 0, 4),
            (self.bypass, 1, 4),
        ):
            grid.addWidget(widget, row, column)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(3, 1)
        self.bypass.setVisible(isinstance(self._channel, InputControls))

    def _wire(self) -> None:
        def on(signal: Any, change: Callable[[Any], Any]) -> None:
            signal.connect(lambda value: self._attempt(lambda: change(value)))

        channel = self._channel
        on(self.profile.activated, self._choose_profile)
        on(self.spread.valueChanged, lambda _: self._choose_profile(self.profile.currentIndex()))
        on(self.speed.chosen, channel.set_speed_kmh)
        on(self.doppler.chosen, channel.set_doppler_hz)
        on(self.snr.chosen, channel.set_snr_db)
        on(self.gain.chosen, channel.set_gain_db)
        on(self.freeze.clicked, lambda frozen: channel.configure(frozen=frozen))
        on(self.bypass.clicked, channel.set_bypassed)
        on(self.noise.clicked, self._switch_noise)

    def _switch_noise(self, wanted: bool) -> None:
        self._channel.set_snr_db(self.snr.box.value() if wanted else None)

    def _choose_profile(self, index: int) -> None:
        self._shown_profile = None
        if (name := self.profile.itemData(index)) is None:
            if self._own is not None:
                self._channel.configure(profile=self._own)
            return
        spread_s = self.spread.value() * 1e-6 if catalogue.needs_delay_spread(name) else None
        chosen = catalogue.profile(name, spread_s)
        self._channel.configure(profile=chosen, **self._pace_for(chosen))

    def _pace_for(self, chosen: Profile) -> dict[str, float | None]:
        """A profile's own Doppler, as HF's have, or else the one that the panel shows."""
        channel = self._channel
        if not chosen.needs_doppler() or channel.profile().needs_doppler():
            return {"doppler_hz": chosen.doppler_hz}
        if (speed_kmh := channel.speed_kmh()) is not None:
            return {"speed_kmh": speed_kmh}
        return {"doppler_hz": channel.doppler_hz()}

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
        if self._shown_profile != (profile.name, profile):
            self._shown_profile = (profile.name, profile)
            self._show_profile(profile)

    def _show_profile(self, profile: Profile) -> None:
        index = self.profile.findData(profile.name)
        is_scaled = index > 0 and catalogue.needs_delay_spread(profile.name)
        if index > 0:
            standard = catalogue.profile(profile.name, 1.0 if is_scaled else None)
            if is_scaled:  # the tables' own spreads are not exactly 1
                with QtCore.QSignalBlocker(self.spread):
                    self.spread.setValue(1e6 * max(profile.delays_s) / max(standard.delays_s))
            if (profile.powers_db, profile.k_factors) != (standard.powers_db, standard.k_factors):
                index = 0
        if index <= 0:
            self._own = profile
            own = f"{profile.name} (own)" if profile.name else "own paths"
            self.profile.setItemText(0, own if len(profile) > 1 or profile.name else "one path")
        self.profile.view().setRowHidden(0, self._own is None)
        self.profile.setCurrentIndex(max(index, 0))
        self.spread.setVisible(is_scaled and index > 0)
