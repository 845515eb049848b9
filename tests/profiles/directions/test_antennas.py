# SPDX-License-Identifier: GPL-3.0-or-later
"""Arrays against the closed forms of TR 38.901, clauses 7.1 and 7.3."""

import numpy as np
import pytest
from gnuradio.fading import AntennaArray

DIRECTIONS = np.random.default_rng(0).uniform([-180, 1], [180, 179], (50, 2)).T


def gain_db(array, *direction):
    return 10 * np.log10(np.sum(abs(array.fields(*direction)) ** 2, axis=-1))


def test_elements_count_down_then_across_then_through_the_slants():
    fields = AntennaArray(2, 3, slants_deg=(0, 90), spacing=(0.8, 0.5)).fields(*DIRECTIONS)
    azimuth, zenith = np.radians(DIRECTIONS)
    places = [(y, z) for y in (-0.5, 0, 0.5) for z in (0.4, -0.4)]
    cycles = np.transpose([np.sin(zenith) * np.sin(azimuth), np.cos(zenith)]) @ np.transpose(places)
    wanted = np.zeros_like(fields)
    wanted[:, :6, 0] = wanted[:, 6:, 1] = np.exp(2j * np.pi * cycles)
    assert np.allclose(fields, wanted)


@pytest.mark.parametrize(
    ("azimuth", "zenith", "wanted_db"),
    [(0, 90, 8), (32.5, 90, 5), (0, 57.5, 5), (-65, 155, -16), (180, 90, -22)],
)
def test_the_standards_element(azimuth, zenith, wanted_db):
    assert gain_db(AntennaArray(pattern="38.901"), azimuth, zenith) == pytest.approx(wanted_db)


def test_a_turned_array_follows_equations_7_1_7_8_and_15():
    a, b, c = np.radians(turned := (40, 25, -70))
    p, t = np.radians(DIRECTIONS) - [[a], [0]]
    sin, cos = np.sin, np.cos
    zenith = np.arccos(
        cos(b) * cos(c) * cos(t) + (sin(b) * cos(c) * cos(p) - sin(c) * sin(p)) * sin(t)
    )
    azimuth = np.arctan2(
        cos(b) * sin(c) * cos(t) + (sin(b) * sin(c) * cos(p) + cos(c) * sin(p)) * sin(t),
        cos(b) * sin(t) * cos(p) - sin(b) * cos(t),
    )
    psi = np.arctan2(
        sin(c) * cos(p) + sin(b) * cos(c) * sin(p),
        sin(c) * cos(t) * sin(p) + cos(c) * (cos(b) * sin(t) - sin(b) * cos(t) * cos(p)),
    )
    array = AntennaArray(
        slants_deg=[30], orientation_deg=turned, pattern=lambda zen, az: zen / 10 + az / 100
    )
    amplitude = 10 ** (np.degrees(zenith / 10 + azimuth / 100) / 20)
    wanted = amplitude * [cos(psi + np.pi / 6), sin(psi + np.pi / 6)]
    assert np.allclose(array.fields(*DIRECTIONS)[:, 0], wanted.T)


def test_a_beam_gains_its_number_of_elements_and_has_its_nulls():
    array = AntennaArray(4, 8, slants_deg=(45, -45), beams_deg=[0, (20, 100)])
    assert array.ports() == AntennaArray(beams_deg=range(0, 40, 10)).ports() == 4
    assert gain_db(array, 20, 100)[1::2] == pytest.approx(10 * np.log10(32))
    assert (gain_db(array, np.degrees(np.arcsin(1 / 4)))[::2] < -200).all()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"rows": 0}, "rows must be"),
        ({"rows": 9, "columns": 8}, "64 ports, got 72; weights or beams_deg"),
        ({"rows": 65, "columns": 64}, "rows times columns"),
        ({"spacing": 0.5}, "between rows, between columns"),
        ({"orientation_deg": (0, 10)}, "bearing, downtilt, slant"),
        ({"pattern": "dipole"}, "choose from isotropic, 38.901"),
        ({"columns": 4, "weights": np.ones((4, 1))}, r"shape \(ports, 4\)"),
        ({"weights": [[0]]}, "not all 0"),
        ({"weights": [[np.nan]]}, "finite"),
        ({"weights": [[1]], "beams_deg": [0]}, "not both"),
    ],
)
def test_mistakes_are_named(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        AntennaArray(**arguments)
