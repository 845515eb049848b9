# SPDX-License-Identifier: GPL-3.0-or-later
"""Ray tracers' files."""

import io
import json
import struct
import zipfile

import numpy as np
import pytest
from gnuradio import fading
from scipy.io import savemat

from .drives import CARRIER_HZ, EXACT_DB, TIMES_S, Drive, error_db, shuffled, traced

pytestmark = pytest.mark.filterwarnings("error")
A, TAU = shuffled(*Drive().at(TIMES_S))
ARRAYS = {"a": A, "tau": TAU, "times_s": TIMES_S, "carrier_hz": CARRIER_HZ}
WRITERS = {
    "plain.npz": lambda path, arrays: np.savez(path, **arrays),
    "packed.npz": lambda path, arrays: np.savez_compressed(path, **arrays),
    "plain.mat": savemat,
    "packed.mat": lambda path, arrays: savemat(path, arrays, do_compression=True),
}


def load(path, **options):
    return fading.Profile.load(path, normalize=False, **options)


@pytest.mark.parametrize("name", WRITERS)
def test_arrays_load_and_damage_is_refused(tmp_path, name):
    WRITERS[name](path := tmp_path / name, {"note": {"by": "me"}} | ARRAYS)
    assert load(path) == traced(A, TAU)
    whole = path.read_bytes()
    for length in range(130, len(whole) - 8, 211):
        path.write_bytes(whole[:length])
        with pytest.raises(ValueError, match=name):
            load(path)


@pytest.mark.parametrize("shape", [(1, 1, 1), (1, 2, 1), (1, 2, 3), (4, 1, 1), (4, 2, 1)])
@pytest.mark.parametrize("moves", [False, True])
def test_the_axes_that_matlab_drops_come_back(tmp_path, shape, moves):
    a, tau = Drive(*shape).at(TIMES_S)
    a, tau, times_s = (a, tau, TIMES_S) if moves else (a[0], tau[0], None)
    short = a
    while short.ndim > 2 and short.shape[-1] == 1:
        short = short[..., 0]
    arrays = {"a": short, "tau": tau, "carrier_hz": CARRIER_HZ}
    savemat(tmp_path / "drive.mat", arrays | ({"times_s": times_s} if moves else {}))
    assert load(tmp_path / "drive.mat") == traced(a, tau, times_s)


def test_the_error_shows_the_file_that_gives_what_is_missing(tmp_path):
    np.savez(tmp_path / "drive.npz", a=A, tau=TAU)
    with pytest.raises(ValueError, match="times_s is missing") as caught:
        fading.Profile.load(tmp_path / "drive.npz")
    shown = json.loads(str(caught.value).partition("as in ")[2])
    (tmp_path / "drive.json").write_text(json.dumps(shown | {"step_s": 0.02, "carrier_hz": 3.5e9}))
    assert load(tmp_path / "drive.json") == traced(A, TAU)


def test_a_file_cannot_name_itself(tmp_path):
    (tmp_path / "own.json").write_text('{"rays_file": "own.json"}')
    with pytest.raises(ValueError, match=r"must be \.npz"):
        load(tmp_path / "own.json")


@pytest.mark.parametrize("antennas", [1, 2])
def test_a_drive_is_saved_in_the_version_that_holds_its_carrier(tmp_path, antennas):
    profile = traced(*Drive(n_rx=antennas, n_tx=1).at(TIMES_S))
    profile.save(path := tmp_path / "drive.json")
    assert json.loads(path.read_text())["version"] == 3
    assert fading.Profile.load(path) == profile


def test_a_drive_too_large_for_json_is_refused(tmp_path):
    long = fading.Trajectory(np.arange(1000), matrices=np.ones((1000, 16, 16)))
    with pytest.raises(ValueError, match=r"in an \.npz file"):
        fading.Profile([0] * 14, [0] * 14, trajectories=long).save(tmp_path / "long.json")


def test_sizes_that_a_file_only_claims_are_refused(tmp_path):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<c16", "fortran_order": False, "shape": (1 << 20, 1 << 20)}
    )
    with zipfile.ZipFile(tmp_path / "huge.npz", "w") as archive:
        archive.writestr("a.npy", header.getvalue())
    savemat(path := tmp_path / "huge.mat", {"a": np.ones((3, 5))})
    path.write_bytes(path.read_bytes().replace(struct.pack("ii", 3, 5), b"\0\0\x10\0" * 2))
    for name in ("huge.npz", "huge.mat"):
        with pytest.raises(ValueError, match="numbers at most"):
            load(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("plain.npz", {"a": np.array([[1], [1, 2]], object), "tau": 0}, "never read"),
        ("plain.mat", {"a": np.array([[1], [1, 2]], object), "tau": 0}, "not cells"),
        ("plain.npz", {"gains": 1, "delays": 0}, "it has gains, delays"),
        ("plain.mat", {"coeff": 1, "delay": 0}, "QuaDRiGa"),
        ("packed.mat", {"DeepMIMO_dataset": {"user": 1}}, "DeepMIMO"),
        ("new.mat", b"MATLAB 7.3 MAT-file".ljust(126) + b"IM", "'-v7'"),
        ("city.cir.t001_01.r002.p2m", b"1 2\n", "Wireless InSite"),
        ("site.str", b"1 2\n", "WinProp"),
        ("channel.h5", b"\x89HDF\r\n", "HDF5"),
        ("Tx0Rx1.txt", b"2\n1e-9,2e-9\n", "outputFormat json"),
        ("Mpc.json", b'{"TX":0,"RX":1,"MPC":[]}', "qdOutput.json"),
    ],
)
def test_other_files_are_refused_by_name(tmp_path, name, content, cause):
    if isinstance(content, bytes):
        (tmp_path / name).write_bytes(content)
    else:
        WRITERS[name](tmp_path / name, content)
    with pytest.raises(ValueError, match=cause):
        load(tmp_path / name)


def room(times_s):
    """Rays whose only phases are the carrier's and the half turns of reflections."""
    a, tau = Drive(4, 1, 1).at(times_s)
    return abs(a) * [1, -1, -1, 1] * np.exp(-2j * np.pi * CARRIER_HZ * tau)[:, None, None], tau


def write_qd(path, pairs, with_carrier=False):
    a, tau = room(TIMES_S)
    phases = np.pi * np.array([0, 1, 1, 2]) + with_carrier * 2 * np.pi * CARRIER_HZ * tau
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w") as stream:
        for tx, rx in pairs:
            gains_db = 20 * np.log10(abs(a[:, 0, 0]) * (tx + rx))
            columns = {"Delay": tau, "Gain": gains_db, "Phase": phases % (2 * np.pi)}
            ragged = {key: [*each[:-2].tolist(), each[-2, 0], []] for key, each in columns.items()}
            print(json.dumps({"TX": tx, "RX": rx, "PAA_TX": 0, "PAA_RX": 0} | ragged), file=stream)


@pytest.mark.parametrize("with_carrier", [False, True])
def test_q_d_takes_its_step_and_carrier_from_its_scenario(tmp_path, with_carrier):
    write_qd(path := tmp_path / "Output/Ns3/QdFiles/qdOutput.json", [(0, 1), (1, 0)], with_carrier)
    with pytest.raises(ValueError, match="gives carrier_hz or step_s"):
        load(path)
    (tmp_path / "Input").mkdir()
    (tmp_path / "Input/paraCfgCurrent.txt").write_text(
        "numberOfTimeDivisions\t11\ntotalTimeDuration\t0.22\r\ncarrierFrequency\t3.5e9"
    )
    assert error_db(load(path), room, end_s=0.16) < EXACT_DB


def test_q_d_with_several_pairs_needs_a_choice(tmp_path):
    write_qd(path := tmp_path / "qdOutput.json", [(0, 2), (0, 1), (1, 2)])
    given = {"step_s": 0.02, "carrier_hz": CARRIER_HZ}
    assert error_db(load(path, transmitter=0, receiver=1, **given), room, end_s=0.16) < EXACT_DB
    for choice in ({}, {"transmitter": 0}, {"receiver": 7}):
        with pytest.raises(ValueError, match=r"\(0, 2\), \(0, 1\)"):
            load(path, **given, **choice)
