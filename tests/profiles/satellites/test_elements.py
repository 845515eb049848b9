# SPDX-License-Identifier: GPL-3.0-or-later
"""Two-line elements, as people have them."""

from datetime import timedelta

import pytest
from gnuradio import fading
from gnuradio.fading.profiles.satellites.elements import find

from tests.profiles.satellites.orbits import EPOCH, LOW, OVAL, STATIONARY, elements

LATER = elements(day=70)
MANY = [
    *("0 TOY 1 (ALPHA)  ", *LOW, "", "TOY 19", *STATIONARY, "# a remark", *OVAL),
    *("TOY 1 (ALPHA)", *LATER, "BIG", *elements("A0001")),
]


def test_text_lists_and_files_are_alike(tmp_path):
    (file := tmp_path / "toy.txt").write_bytes("\r\n".join(["\ufeffTOY", *LOW, ""]).encode())
    forms = ["\n".join(LOW), "\n  TOY\r\n  " + " \r\n  ".join(LOW), LOW, ("TOY", *LOW)]
    forms += [file, str(file), file.read_bytes(), [f"{each}\n" for each in LOW]]
    assert {find(each, None, EPOCH).lines for each in forms} == {tuple(LOW)}
    assert (find(file, None, EPOCH).name, find(file, None, EPOCH).epoch) == ("TOY", EPOCH)


@pytest.mark.parametrize(
    ("satellite", "days", "lines"),
    [
        ("toy-1", 0, LOW),
        ("alpha", 4, LOW),
        (99001, 6, LATER),
        ("TOY19", 0, STATIONARY),
        ("099004", 0, OVAL),
        ("a0001", 0, elements("A0001")),
    ],
)
def test_one_of_many_by_name_or_number_and_the_nearest_epoch(satellite, days, lines):
    assert find(MANY, satellite, EPOCH + timedelta(days)).lines == tuple(lines)


@pytest.mark.parametrize(
    ("tle", "satellite", "cause"),
    [
        (MANY, None, "give satellite .* 99001 TOY 1 .ALPHA., 99002 TOY 19, 99004, A0001 BIG"),
        (MANY, "toy", "'toy' is ambiguous"),
        (LOW, "ISS", "no satellite is called 'ISS'; there is 99001"),
        ([LOW[0], LOW[1].replace("51.6", "52.6")], None, "line 2 .* checksum 8, but adds up to 9"),
        ([" ".join(each.split()) for each in LOW], None, "every space counts"),
        ([LOW[0], LOW[1].replace("51.60", "51.6O")], None, "stray letter"),
        ([LOW[0], OVAL[1]], None, "different satellites"),
        (elements(orbit=(0, 0, 0, 0, 0, 0)), None, "mean motion of 0"),
        (LOW[0], None, "no two-line elements"),
        (LOW[::-1], None, "no two-line elements"),
        ("OBJECT_NAME,MEAN_MOTION\nTOY,15.5", None, "in place of OMM"),
        ("absent.tle", None, "no file of two-line elements 'absent.tle'"),
        (99001, None, "tle must be text"),
    ],
)
def test_refusals(tle, satellite, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        find(tle, satellite, EPOCH)


def test_elements_are_no_profile_file(tmp_path):
    (tmp_path / "toy.txt").write_text("\r\n".join(["TOY", *LOW]))
    with pytest.raises(ValueError, match="these are two-line elements"):
        fading.Profile.load(tmp_path / "toy.txt")
