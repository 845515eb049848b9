# SPDX-License-Identifier: GPL-3.0-or-later
"""The radios' worker, with Python blocks in place of gr-uhd's. No UHD device is ever opened.

They have only the methods that the real ones have, and log to the `folder` in their arguments.
The source gives samples as the mock Soapy driver does, and the sink puts them on the air through
`usrp_model`. The other arguments choose the habits:

    product        the motherboard: X310, or B210, which has no such up-converter
    unlocked       it does not lock to a reference
    overflow_at    after this many samples have been sent, the source loses `LOST`,
    hides_losses   and gives no tag for it
    bus_loses_at   after this many, a packet is lost on its way to the radio
    cable_delay    the source receives what was sent this many samples before
    says           events that the sink reports as it starts, with plus signs between
"""

import json
import runpy
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pmt
from gnuradio import gr, uhd

from .usrp_model import Core, Packet, Streamer, UpConverter

FIRST_S, RATE, LOST = 1_700_000_000, 1e5, 12345
RADIO = SimpleNamespace(now=0, has_source=False, fed_until=None, sent=0)


class Usrp(gr.sync_block):
    def __init__(self, address, stream):
        ports = [np.complex64] * len(stream.channels)
        super().__init__(self.way, *((None, ports) if self.way == "rx" else (ports, None)))
        self.width = len(ports)
        self.options = dict(each.split("=") for each in address.split(","))
        self.values = {"gain": 0, "antenna": "RX2", "clock_source": "internal", "time_source": ""}
        self.log("open", list(stream.channels), stream.args.to_string())

    def log(self, call, *values):
        with Path(self.options["folder"], "log").open("a") as file:
            print(json.dumps([f"{self.way}.{call}", *values]), file=file)

    def __getattr__(self, name):
        verb, _, setting = name.partition("_")
        if verb not in ("set", "get") or hasattr(self.gateway, name):
            return super().__getattr__(name)
        getattr(self.real, name)

        def store(value, *where):
            self.values[setting] = value
            self.log(setting, value if np.isscalar(value) else None, *where)

        return store if verb == "set" else lambda *_: self.values[setting]

    def set_center_freq(self, request, channel):
        offset_hz = request.rf_freq - request.target_freq if request.rf_freq else 0
        self.values["center_freq"] = min(request.target_freq, 6e9)
        self.log("center_freq", request.target_freq, offset_hz, channel)
        return SimpleNamespace(actual_rf_freq=self.values["center_freq"] + offset_hz)

    def get_gain_range(self, _):
        return uhd.meta_range(0, 76, 1)

    def get_bandwidth_range(self, _):
        return uhd.meta_range(2e5, 56e6)

    def get_usrp_info(self, _):
        return {"mboard_id": self.options.get("product", "X310"), "mboard_serial": "0"}

    def get_num_mboards(self):
        return 1

    def get_mboard_sensor_names(self, _):
        return ["ref_locked"]

    def get_mboard_sensor(self, *_):
        return SimpleNamespace(to_bool=lambda: "unlocked" not in self.options)

    def get_time_now(self):
        if not RADIO.has_source:  # then nothing else moves the clock
            RADIO.now = max(RADIO.now, RADIO.fed_until or 0)
        return uhd.time_spec(FIRST_S) + uhd.time_spec(RADIO.now / RATE)


class Source(Usrp):
    way, real = "rx", uhd.usrp_source
    is_tag_due, has_overflowed = True, False

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.message_port_register_in(pmt.intern("command"))
        self.set_msg_handler(pmt.intern("command"), self.obey)

    def start(self):
        RADIO.has_source = True
        return True

    def obey(self, command):
        assert pmt.to_python(command) == {"tag": True}
        self.is_tag_due = True

    def work(self, _, outputs):
        is_fed = RADIO.fed_until is None or RADIO.now < RADIO.fed_until
        count = min(500, len(outputs[0])) if is_fed else 1  # the clock waits for the host
        time.sleep(0.003)
        if RADIO.sent > float(self.options.get("overflow_at", "inf")) and not self.has_overflowed:
            self.is_tag_due, self.has_overflowed = "hides_losses" not in self.options, True
            RADIO.now += LOST
        whole_s, part = divmod(RADIO.now, round(RATE))
        stamp = pmt.make_tuple(pmt.from_uint64(FIRST_S + whole_s), pmt.from_double(part / RATE))
        for channel, output in enumerate(outputs):
            if self.is_tag_due:
                self.add_item_tag(channel, self.nitems_written(0), pmt.intern("rx_time"), stamp)
            output[:count] = self.receive(channel, count)
        self.is_tag_due = False
        RADIO.now += count
        return count

    def receive(self, channel, count):
        if "cable_delay" not in self.options:
            return (RADIO.now + np.arange(count) + 1 + 1j * (channel + 1)) / 2**24
        path, samples = Path(self.options["folder"], f"air{channel}"), np.zeros(count, np.complex64)
        if path.exists() and (start := RADIO.now - int(self.options["cable_delay"])) >= 0:
            with path.open("rb") as file:
                file.seek(8 * start)
                file.readinto(samples)
        return samples


class Sink(Usrp):
    way, real = "tx", uhd.usrp_sink

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.message_port_register_out(pmt.intern("async_msgs"))

    def start(self):
        """gr-uhd sends an empty start of burst, which has a time if there are several channels."""
        self.core = Core(lambda: RADIO.now, self.play, self.report)
        is_b210 = self.options.get("product") == "B210"
        self.fpga = self.core if is_b210 else UpConverter(self.core.send)
        self.streamer = Streamer(self.cross_bus)
        self.time = RADIO.now + round(0.15 * RATE) if self.width > 1 else None
        self.streamer.send(Packet(np.zeros((self.width, 0)), self.time, starts=True))
        RADIO.fed_until = 0
        return True

    def work(self, inputs, _):
        """As gr-uhd's: one send, which stops before a start or a time, and after an end."""
        first, count, flags = self.nitems_read(0), len(inputs[0]), {}
        for tag in sorted(self.get_tags_in_window(0, 0, count), key=lambda tag: tag.offset):
            key, at = str(tag.key), tag.offset - first
            if at >= count or (at and key != "tx_eob"):
                count = min(count, at)
                break
            flags[key] = pmt.to_python(tag.value)
            count = at + 1 if key == "tx_eob" else count
            self.log("tag", key)
        if "tx_time" in flags:
            self.time = round((flags["tx_time"][0] - FIRST_S + flags["tx_time"][1]) * RATE)
        elif "tx_sob" in flags:
            self.time = None
        rows = np.array([row[:count] for row in inputs])
        self.streamer.send(Packet(rows, self.time, "tx_sob" in flags, "tx_eob" in flags))
        self.time = None if self.time is None else self.time + count
        for event in filter(None, self.options.pop("says", "").split("+")):
            self.report(event)
        return count

    def cross_bus(self, packet):
        RADIO.sent += packet.length
        if RADIO.sent > float(self.options.get("bus_loses_at", "inf")) and packet.length > 100:
            del self.options["bus_loses_at"]
            packet = Packet(packet.rows[:, 100:], packet.time, packet.starts, packet.ends)
            self.report("seq_error_in_burst")
        self.fpga.send(packet)
        RADIO.fed_until = self.core.busy_until + (-2500 if self.core.is_in_burst else 500)

    def play(self, start, packet):
        for channel, row in enumerate(packet.rows):
            path = Path(self.options["folder"], f"air{channel}")
            with path.open("ab") as file:
                np.zeros(start - file.tell() // 8, np.complex64).tofile(file)
                row.tofile(file)
        self.log("play", start, packet.length, packet.ends)

    def report(self, event):
        for channel in range(self.width):
            events = pmt.list1(pmt.intern(event))
            said = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"), events)
            said = pmt.dict_add(said, pmt.intern("channel"), pmt.from_uint64(channel))
            message = pmt.cons(pmt.intern("uhd_async_msg"), said)
            self.message_port_pub(pmt.intern("async_msgs"), message)


if __name__ == "__main__":
    for kind in (Source, Sink):
        for method in {*vars(Usrp), *vars(kind)}:
            assert not method.startswith(("get_", "set_")) or hasattr(kind.real, method), method
    uhd.usrp_source, uhd.usrp_sink = Source, Sink
    runpy.run_module("gnuradio.fading.emulator.devices.worker", run_name="__main__")
