# SPDX-License-Identifier: GPL-3.0-or-later
"""The radios' worker, with Python blocks in place of gr-uhd's. No UHD device is ever opened.

They have only the methods that the real ones have, and log to the `folder` in their arguments.
The source gives samples as the mock Soapy driver does, and overflows once.
"""

import json
import runpy
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pmt
from gnuradio import gr, uhd

FIRST_S, RATE, LOST = 1_700_000_000, 1e5, 12345
RADIO = SimpleNamespace(now=0, fed_until=None, sent=0)


class Usrp(gr.sync_block):
    def __init__(self, address, stream):
        ports = [np.complex64] * len(stream.channels)
        super().__init__(self.way, *((None, ports) if self.way == "rx" else (ports, None)))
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

    def get_num_mboards(self):
        return 1

    def get_mboard_sensor_names(self, _):
        return ["ref_locked"]

    def get_mboard_sensor(self, *_):
        return SimpleNamespace(to_bool=lambda: "unlocked" not in self.options)

    def get_time_now(self):
        return uhd.time_spec(FIRST_S) + uhd.time_spec(RADIO.now / RATE)


class Source(Usrp):
    way, real = "rx", uhd.usrp_source
    is_tag_due, has_overflowed = True, False

    def work(self, _, outputs):
        is_fed = RADIO.fed_until is None or RADIO.now + 2500 < RADIO.fed_until
        count = min(500, len(outputs[0])) if is_fed else 1  # the clock waits for the host
        time.sleep(0.003)
        if RADIO.sent > 10_000 and not self.has_overflowed:
            self.is_tag_due = self.has_overflowed = True
            RADIO.now += LOST
        whole_s, part = divmod(RADIO.now, round(RATE))
        stamp = pmt.make_tuple(pmt.from_uint64(FIRST_S + whole_s), pmt.from_double(part / RATE))
        for channel, output in enumerate(outputs):
            if self.is_tag_due:
                self.add_item_tag(channel, self.nitems_written(0), pmt.intern("rx_time"), stamp)
            output[:count] = (RADIO.now + np.arange(count) + 1 + 1j * (channel + 1)) / 2**24
        self.is_tag_due = False
        RADIO.now += count
        return count


class Sink(Usrp):
    way, real = "tx", uhd.usrp_sink

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.message_port_register_out(pmt.intern("async_msgs"))

    def start(self):
        RADIO.fed_until = 0
        return True

    def work(self, inputs, _):
        first, count = self.nitems_read(0), len(inputs[0])
        for tag in self.get_tags_in_window(0, 0, count):
            value = pmt.to_python(tag.value)
            if str(tag.key) == "tx_time":
                value = round((value[0] - FIRST_S + value[1]) * RATE)
                RADIO.fed_until = value - (tag.offset - first)
            self.log("tag", str(tag.key), tag.offset, value)
        with Path(self.options["folder"], "air0").open("ab") as file:
            inputs[0].tofile(file)
        if first == 0:
            for name in ("burst_ack", "underflow", "underflow_in_packet"):
                events = pmt.list1(pmt.intern(name))
                said = pmt.dict_add(pmt.make_dict(), pmt.intern("event_code"), events)
                message = pmt.cons(pmt.intern("uhd_async_msg"), said)
                self.message_port_pub(pmt.intern("async_msgs"), message)
        RADIO.fed_until += count
        RADIO.sent += count
        return count


if __name__ == "__main__":
    for kind in (Source, Sink):
        for method in {*vars(Usrp), *vars(kind)}:
            assert not method.startswith(("get_", "set_")) or hasattr(kind.real, method), method
    uhd.usrp_source, uhd.usrp_sink = Source, Sink
    runpy.run_module("gnuradio.fading.emulator.devices.worker", run_name="__main__")
