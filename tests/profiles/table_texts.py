# SPDX-License-Identifier: GPL-3.0-or-later
"""One profile, the plainest table of it, and loading from a text."""

from gnuradio import fading

WANTED = fading.Profile([0, 30e-9, 1090e-9], [0, -1.5, -7])
CLEAN = "delay (ns),power (dB)\n0,0\n30,-1.5\n1090,-7\n"


def load(tmp_path, content, **options):
    path = tmp_path / "profile.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return fading.Profile.load(path, **options)
