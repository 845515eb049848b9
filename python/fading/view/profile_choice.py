# SPDX-License-Identifier: GPL-3.0-or-later
"""The boxes that choose a standard profile: its family, its name and any delay spread."""

from PyQt5 import QtCore, QtWidgets

from ..channel.settings import SETTINGS
from ..profiles import catalogue, entries
from ..profiles.profile import Profile

_OWN = "Own paths"


def _box(letters: int) -> QtWidgets.QComboBox:
    box = QtWidgets.QComboBox(maxVisibleItems=16, minimumContentsLength=letters)
    box.setSizeAdjustPolicy(box.AdjustToMinimumContentsLengthWithIcon)
    box.setStyleSheet("combobox-popup: 0")  # a list that scrolls
    box.view().setVerticalScrollBarPolicy(QtCore.Qt.ScrollBarAsNeeded)
    return box


class ProfileChoice(QtWidgets.QWidget):
    """A family only fills the list of names. `chosen` follows a name or a delay spread."""

    chosen = QtCore.pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._own: Profile | None = None
        self._shown: tuple[str, Profile] | None = None
        self._names: dict[str, list[str]] = {}
        for entry in map(entries.profile_info, entries.profile_names()):
            self._names.setdefault(entry.family, []).append(entry.name)
        self.family, self.name = _box(10), _box(10)
        self.family.addItems(self._names)
        self.spread = QtWidgets.QDoubleSpinBox(decimals=3, suffix=" µs", keyboardTracking=False)
        self.spread.setRange(0, 9999)
        self.spread.setSingleStep(0.01)
        self.spread.setValue(0.1)
        self.spread.setToolTip(SETTINGS["delay_spread_s"].help)
        row = QtWidgets.QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget, stretch in ((self.family, 1), (self.name, 1), (self.spread, 0)):
            row.addWidget(widget, stretch)
        self.family.activated.connect(self._browse)
        self.name.activated.connect(self.chosen)
        self.spread.valueChanged.connect(self.chosen)

    def take(self) -> Profile | None:
        """The profile that the boxes name. Next they show the channel's, in case it refuses."""
        self._shown = None
        if self.name.currentIndex() < 0:
            return None
        if self.family.currentText() == _OWN:
            return self._own
        name = self.name.currentText()
        spread_s = self.spread.value() * 1e-6 if catalogue.needs_delay_spread(name) else None
        return catalogue.profile(name, spread_s)

    def follow(self, profile: Profile) -> None:
        """Show the channel's `profile`, unless another family's list is open."""
        is_abandoned = self.name.currentIndex() < 0 and not self.name.view().isVisible()
        if self._shown == (profile.name, profile) and not is_abandoned:
            return
        self._shown = (profile.name, profile)
        family, name = self._place_of(profile)
        self.family.setCurrentText(family)
        self._list_names()
        self.name.setCurrentText(name)
        self.spread.setVisible(family != _OWN and catalogue.needs_delay_spread(name))

    def _list_names(self) -> None:
        self.name.clear()
        self.name.addItems(self._names[self.family.currentText()])

    def _browse(self) -> None:
        self._list_names()
        self.name.setCurrentIndex(-1)
        self.name.showPopup()

    def _place_of(self, profile: Profile) -> tuple[str, str]:
        """Its family and its name in the lists, to which paths of one's own are added."""
        name = profile.name
        if family := next((key for key, names in self._names.items() if name in names), None):
            is_scaled = catalogue.needs_delay_spread(name)
            standard = catalogue.profile(name, 1.0 if is_scaled else None)
            if is_scaled:  # the tables' own spreads are not exactly 1
                with QtCore.QSignalBlocker(self.spread):
                    self.spread.setValue(1e6 * max(profile.delays_s) / max(standard.delays_s))
            is_same = (profile.powers_db, profile.k_factors, profile.antennas()) == (
                standard.powers_db,
                standard.k_factors,
                standard.antennas(),
            )
            if is_same:
                return family, name
        if self._own is None:
            self.family.insertItem(0, _OWN)
        label = f"{name} (own)" if name else "own paths" if len(profile) > 1 else "one path"
        self._own, self._names[_OWN] = profile, [label]
        return _OWN, label
