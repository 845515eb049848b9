# SPDX-License-Identifier: GPL-3.0-or-later
"""Release 1.0's profile file, and the places of its modules."""

import importlib

from gnuradio import fading

from . import FOLDER
from .channels import STORED_PROFILE


def test_a_version_1_profile_opens_whole_and_is_saved_as_it_was(tmp_path):
    loaded = fading.Profile.load(FOLDER / "profile_v1.json")
    assert (loaded, loaded.name, loaded.standard) == (STORED_PROFILE, "stored", "none")
    loaded.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (FOLDER / "profile_v1.json").read_text()


def test_the_public_modules_can_be_imported_where_they_were():
    names = {
        "channel": "Channel",
        "controls": "AntennaControls",
        "doppler": "doppler_from_speed",
        "doctor": "explain_import_error",
        "plots": "draw_profiles",
    }
    for module, name in names.items():
        assert hasattr(importlib.import_module(f"gnuradio.fading.{module}"), name)
        assert hasattr(getattr(fading, module), name)
