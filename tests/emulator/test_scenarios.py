# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenario files: what they mean, and what their mistakes are told. Nothing is opened."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import cli
from gnuradio.fading.emulator import scenario_file
from gnuradio.fading.emulator.engine import Engine

from tests.emulator.emulation import engine_for, write_scenario
from tests.support import ROOT, SIGMAS, white_noise

CELL = """\
version: 1
samp_rate: 5.76e6
nodes:
  base: {inputs: ["zmq-req:ipc://a"], outputs: ["zmq-rep:ipc://b"], noise_db: -40}
  handset: {inputs: ["zmq-req:ipc://c"], outputs: ["zmq-rep:ipc://d"]}
links:
  - {from: base, to: handset, profile: EVA70, gain_db: -3, two_way: true}
"""
PAIR = {"a": (2, 2), "b": (1, 1)}


def channels_of(path):
    return Engine(scenario_file.load(path)).channels()


def gains(channel, count):
    return channel.apply_with_gains(np.ones((channel.n_tx(), count)))[1]


def test_the_examples_noise_matters_at_srsrans_level():
    paths = [each for each in (ROOT / "examples").rglob("*.yml") if "zmq-" in each.read_text()]
    for scenario in map(scenario_file.load, paths):
        noise_db = {each.name: each.front_end.arguments["noise_db"] for each in scenario.nodes}
        for link in scenario.links:  # a loaded srsenb sends 64.8 dB
            assert -5 < 64.8 + link.settings.arguments["gain_db"] - noise_db[link.target] < 35
    assert len(paths) == 4


def test_the_examples_and_the_manuals_scenarios_load(tmp_path, capsys):
    paths = sorted((ROOT / "examples" / "scenarios").glob("*.yml"))
    for page in ("how-to/emulator.md", "reference/scenarios.md"):
        text = (ROOT / "docs" / page).read_text()
        for snippet in re.findall(r"^```yaml\n(version.*?)^```", text, re.S | re.M):
            paths.append(tmp_path / f"{len(paths)}.yml")
            paths[-1].write_text(snippet)
    assert len(paths) > 4
    for path in paths:
        assert cli.main(["emulate", "--scenario", str(path), "--check", "--json"]) == 0
        assert len(json.loads(capsys.readouterr().out)) >= 2


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CELL.replace("\n", "\r\n"), "utf-8-sig"),
        (CELL, "utf-16"),
        *(
            (CELL.replace(old, new), "utf-8")
            for old, new in (
                ("5.76e6", "5.76M"),
                ("5.76e6", "'5760 k'"),
                ("version: 1", 'version: "1"'),
                ("-3", '"\N{MINUS SIGN}3"'),
                (": ", ":\t"),
                (" ", "\N{NO-BREAK SPACE}"),
                (CELL, f"```yaml\n{CELL}```"),
                ("EVA70", "{name: EVA70, k_db: }"),
                ("inputs: [", "inputs:["),
                ("true", '"true", schedule: , reverse: , name: , seed: '),
                ("true", "true, schedule: null, reverse: ~"),
                ("-40", "-40, schedule: , optional: , gain_db: , device: "),
                ("links:", "seed:\nreal_time:\ncontrol:\nx-note: 1,5\nlinks:"),
                ("samp_rate: 5.76e6", "shared: {rate: &r 5.76M}\nsamp_rate: *r"),
                ("links:\n  - {", "usual: &u {gain_db: 1}\nlinks:\n  - {<<: *u, "),
            )
        ),
        (CELL.replace("5.76e6", "05760000").replace("-3", "-03"), "utf-8"),
        (CELL.replace("profile: EVA70", "<<: {profile: EVA70, gain_db: 9}"), "utf-8"),
        (CELL.replace("profile: EVA70", "profile: {name: EVA}, doppler_hz: 7e1"), "utf-8"),
    ],
)
def test_other_spellings_mean_the_same(tmp_path, text, encoding):
    (tmp_path / "plain.yml").write_text(CELL)
    (tmp_path / "other.yml").write_bytes(text.encode(encoding))
    plain, other = (channels_of(tmp_path / name) for name in ("plain.yml", "other.yml"))
    assert other["base:handset"].samp_rate() == 5.76e6
    assert np.array_equal(gains(plain["handset:base"], 99), gains(other["handset:base"], 99))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("gain_db", "gian_db", r"link 1 \(line 7\): unknown key 'gian_db'; the nearest is gain_db"),
        ("noise_db", "noise", r"node base \(line 4\): .* nearest is noise_db"),
        ("samp_rate", "sample_rate", "nearest is samp_rate"),
        ("to: handset", "to: handest", "link 1 .* nearest is handset"),
        ("gain_db: -3", "gain_db: -3, gain_db: -4", "line 7: the key 'gain_db' is given twice"),
        ("  handset:", "  base:", "line 5: the key 'base' is given twice"),
        ("-3", "300", "link 1 .* gain_db must be from"),
        ("-3", "-3 dB", "link 1 .* gain_db must be a real number"),
        ("-40", "1:30", "node base .* noise_db must be a real number"),
        ("-40", "-40,5", "line 4: noise_db: '-40,5' .* decimal comma"),
        ("5.76e6", "5,76M", "line 2: samp_rate: '5,76M' .* decimal comma"),
        ("5.76e6", "5.76m", "line 2: samp_rate: .* M for millions"),
        ("links:", "sead: &unused 5\nlinks:", "unknown key 'sead'"),
        ("1\nsamp", "&a 1\nremark: *a\nsamp", "unknown key 'remark'"),
        ("version: 1", "sead: &a 1\nversion: *a", "unknown key 'sead'"),
        ("links:", "---\nlinks:", "a second document"),
        ("links:", "#" * 2**22 + "\nlinks:", "a scenario may hold 4 MiB"),
        ("EVA70", "EVX70", "link 1 .* unknown profile"),
        ("EVA70", "absent.csv", "no profile file"),
        ("version: 1", "version: 2\nnew: 1", "reads version 1, got 2"),
        ("version: 1", "version: 1\ncontrol: tcp://*:5557", "on loopback"),
        ("version: 1\n", "", "version is missing"),
        ("5.76e6", "!!python/object/apply:os.getcwd []", "line 2: the file is plain data"),
        ("5.76e6", "&a [*a]", "contains itself"),
        ("  base", "\tbase", "line 4, column 1: not valid YAML.* a tab indents"),
        (CELL, "", "it is empty"),
        (CELL, "[]", "must be a mapping"),
        ("ipc://d", "ipc://b", "node handset .* is an output of base already"),
        ("zmq-req:ipc://a", "zmq-rep:ipc://a", "must start with one of zmq-pull:"),
        ("ipc://a", "127.0.0.1:2000", "needs an address such as"),
        ('["zmq-req:ipc://a"]', str(["zmq-req:ipc://a"] * 65), "64 antennas, got 65"),
        ('inputs: ["zmq-req:ipc://a"], ', "", "base has no inputs"),
        ('inputs: ["zmq-req:ipc://c"], ', "", "two_way: handset has no inputs"),
        ('"zmq-req:ipc://c"', '"zmq-req:ipc://c", "zmq-req:ipc://e"', "as many inputs as outputs"),
        ("links:", "  idle: {inputs: 'zmq-req:ipc://e'}\nlinks:", "node idle .* no link"),
        ("true}", "true}\n  - {from: handset, to: base}", "link 2 .* handset:base already"),
        ("true", "fdd", "reciprocal or independent"),
        ("true", "true, reverse: {gain_db: 0}", "gain_db is the same both ways"),
        ("true", "true, n_rx: 2", "n_rx must be 1"),
        ("true", "true, schedule: [{}, {at_s: 1, gain: 0}]", "schedule: entry 2: .*gain_db"),
        ("true", "true, schedule: [{samp_rate: 1e6}]", "one rate"),
        ("-40", "-40, schedule: [{doppler_hz: 1}]", "node base .* a node has only"),
        ("-40", "-40, hang_timeout_s: 1", "node base .* goes with optional"),
        ("-40", "-40, optional: true, hang_timeout_s: 0", "hang_timeout_s must be"),
        ("links:", "threads: 0\nlinks:", "threads must be"),
        ("-40", "-40, device: {rx_gain_db: 1}", "device goes with"),
        ("links:\n", "links:\n" + "  - {}\n" * 256, "links must hold 1 to 256, got 257"),
        ("nodes:\n", "nodes:\n" + "".join(f"  n{n}: 0\n" for n in range(63)), "1 to 64, got 65"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_names_the_file_the_place_and_the_cause(tmp_path, capsys, old, new, cause):
    assert old in CELL
    (path := tmp_path / "cell.yml").write_text(CELL.replace(old, new))
    assert cli.main(["emulate", "--scenario", str(path), "--check"]) == 1
    assert re.search(f"{re.escape(str(path))}: .*{cause}", capsys.readouterr().err)


@pytest.mark.parametrize("name", ["no", "1e3", "007", "null", "5M", "inf", "1_0"])
def test_names_stay_text(tmp_path, name):
    text = CELL.replace("handset", name).replace("true", f"true, name: {name}")
    (path := tmp_path / "cell.yml").write_text(text)
    assert list(channels_of(path)) == [name, f"{name}:base"]


def test_a_devices_numbers_are_numbers_and_its_words_are_words(tmp_path):
    device = "device: {rx_freq_hz: [2.4G], rx_antenna: 1, time_source: none, tx_gain_db: '9'}"
    text = CELL.replace("zmq-req:ipc://a", "soapy:driver=mock").replace("noise_db: -40", device)
    (path := tmp_path / "cell.yml").write_text(text)
    wanted = {"rx_freq_hz": [2.4e9], "rx_antenna": "1", "time_source": None, "tx_gain_db": 9}
    assert scenario_file.load(path).nodes[0].device == wanted


@pytest.mark.parametrize(
    "text",
    [
        CELL + "seed: {value}",
        CELL.replace("true", "true, seed: {value}"),
        CELL.replace("true", "independent, reverse: {seed: {value}}"),
    ],
    ids=["top", "link", "reverse"],
)
def test_a_seed_of_null_is_drawn_and_an_empty_one_is_the_default(tmp_path, text):
    def seeds(text):
        (path := tmp_path / "cell.yml").write_text(text)
        return [each.settings.arguments.get("seed") for each in scenario_file.load(path).links]

    assert seeds(text.replace("{value}", "null")) != seeds(text.replace("{value}", "null"))
    assert seeds(text.replace("{value}", "")) == seeds(text.replace("seed: {value}", ""))


@pytest.mark.parametrize(
    "keys",
    [
        "true, carrier_hz: {value}",
        "independent, reverse: {profile: {value}}",
        "independent, doppler_hz: 5, reverse: {doppler_hz: {value}}",
        "independent, model: idft, reverse: {model: {value}}",
    ],
)
def test_an_empty_key_inherits_nothing(tmp_path, keys):
    def links(value):
        text = CELL.replace("true", keys.replace("{value}", value)) + "carrier_hz: 1G"
        (path := tmp_path / "cell.yml").write_text(text)
        return scenario_file.load(path).links

    assert links("") == links("null")


def test_no_socket_takes_the_place_of_a_file(tmp_path, capsys):
    (path := tmp_path / "cell.yml").write_text(CELL)
    for flags in (
        ["--scenario", str(path), "--control", f"ipc://{path}"],
        ["--samp-rate", "1M", "--doppler-hz", "1", "--output", f"zmq-push:ipc://{path}"],
    ):
        assert cli.main(["emulate", "--check", *flags]) == 1
        assert f"would replace the file {path}" in capsys.readouterr().err


def test_each_file_is_read_once(tmp_path, monkeypatch):
    (own := tmp_path / "own.json").write_text(
        '{"delays_normalized": [0, 0.7], "powers_db": [0, 0]}'
    )
    (tmp_path / "s.yml").write_text("- {at_s: 1, profile: ./own.json, delay_spread_s: 7n}\n" * 3)
    spreads_s, link = [3e-8, 1.1e-7, 1e-6], {"from": "a", "to": "b", "profile": "own.json"}
    wanted = [fading.Profile.load(own, delay_spread_s=each) for each in spreads_s]
    links = [
        link | {"name": f"l{n}", "delay_spread_s": each, "schedule": "s.yml"}
        for n, each in enumerate(spreads_s)
    ]
    write_scenario(tmp_path, PAIR, links)
    opened, really_open = [], Path.open
    monkeypatch.setattr(Path, "open", lambda p, *a: opened.append(p.name) or really_open(p, *a))
    found = scenario_file.load(tmp_path / "cell.json").links
    assert [each.settings.arguments["profile"] for each in found] == wanted
    assert (opened.count("own.json"), opened.count("s.yml")) == (1, 1)


def test_a_flag_of_the_one_link_is_not_ignored(tmp_path, capsys):
    (path := tmp_path / "cell.yml").write_text(CELL)
    assert cli.main(["emulate", "--scenario", str(path), "--check", "--gain-db", "0"]) == 1
    assert "--gain-db describes one link" in capsys.readouterr().err


def test_a_link_takes_files_beside_the_scenario_and_any_argument(tmp_path):
    fading.Profile([0, 1.5e-6], [0, -3]).save(tmp_path / "own.json")
    (tmp_path / "drive.json").write_text('[{"at_s": 0.001, "profile": "ETU"}]')
    arguments = {"speed_kmh": 50, "snr_db": 9, "seed": 4, "max_latency_s": 1e-3, "threads": 2}
    link = {"from": "a", "to": "b", "profile": "own.json", "schedule": "drive.json"}
    link |= arguments | {"correlation": "high", "model": {"name": "arma", "order": 4}}
    found = engine_for(tmp_path, PAIR, [link], carrier_hz=2e9).channels()["a:b"]
    arguments |= {"carrier_hz": 2e9, "max_delay_s": 25e-6, "model": fading.Arma(order=4)}
    profile = fading.Profile.load(tmp_path / "own.json")
    wanted = fading.Channel(1e6, None, profile, 2, 1, correlation="high", **arguments)
    wanted.set_profile("ETU", at_s=0.001)
    assert np.array_equal(found.apply(sent := white_noise((2, 5000))), wanted.apply(sent))


def test_links_fade_independently_unless_told_otherwise(tmp_path):
    count, drawn = 4000, {"from": "a", "to": "b", "block_length": 1}
    reseeded = [{"at_sample": 0, "seed": 9}]
    links = [
        drawn | {"two_way": True, "reverse": {"noise_db": -7}},
        drawn | {"name": "x", "two_way": "independent", "reverse": {"name": "y"}},
        drawn | {"name": "u", "two_way": "independent", "reverse": {"name": "v"}},
        drawn | {"name": "p", "seed": 3},
        drawn | {"name": "q", "seed": 3},
    ]
    links[2]["schedule"] = reseeded
    channels = engine_for(tmp_path, PAIR, links).channels()
    assert (channels["a:b"].noise_db(), channels["b:a"].noise_db()) == (None, -7)
    found = {
        name: gains(each, count + 99)[..., 99:].reshape(2, -1) for name, each in channels.items()
    }
    assert np.array_equal(found.pop("b:a"), found["a:b"])
    assert np.array_equal(found.pop("q"), found["p"])
    rows = np.vstack(list(found.values()))
    assert abs(np.cov(rows) - np.eye(len(rows))).max() < SIGMAS / np.sqrt(count)


def test_an_independent_reverse_has_settings_of_its_own(tmp_path):
    link = {"from": "a", "to": "b", "two_way": "independent", "doppler_hz": 9, "gain_db": -3}
    link["reverse"] = {"speed_kmh": 0, "carrier_hz": 1e9}
    down, up = engine_for(tmp_path, PAIR, [link]).channels().values()
    up.set_gain_db(up.gain_db() - 1)
    assert [(each.doppler_hz(), each.gain_db(), each.n_tx()) for each in (down, up)] == [
        (9, -3, 2),
        (0, -4, 1),
    ]


def test_seeds_follow_the_scenarios_and_not_the_order_of_links(tmp_path):
    links = [{"from": a, "to": b, "doppler_hz": 5} for a, b in ("ab", "ba")]
    first, turned, other = (
        engine_for(tmp_path, PAIR, order, seed=seed).channels()["a:b"].seed()
        for order, seed in ((links, 1), (links[::-1], 1), (links, 2))
    )
    assert first == turned != other
