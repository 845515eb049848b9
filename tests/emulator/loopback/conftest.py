# SPDX-License-Identifier: GPL-3.0-or-later
from tests.emulator.devices.conftest import radio

__all__ = ["radio"]
