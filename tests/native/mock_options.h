// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The device arguments of the mock radios, and the habits that go with each driver's name.
#include <cmath>
#include <map>
#include <string>

namespace mock {

// Times and lengths are in samples.
struct Options {
    std::map<std::string, std::string> given;

    std::string text(const std::string& key) const
    {
        return given.count(key) ? given.at(key) : "";
    }
    double number(const std::string& key, double usual) const
    {
        return given.count(key) ? std::stod(given.at(key)) : usual;
    }
    long count(const std::string& key, long usual) const
    {
        return std::lround(number(key, static_cast<double>(usual)));
    }
    template <typename... Names>
    bool is(const Names&... names) const
    {
        return ((text("driver") == names) || ...);
    }

    std::string folder = text("folder");   // for "log", and "air0" and "air1": what was sent
    std::string fails = text("fails");     // a call, as the log names it, that throws,
    std::string hangs = text("hangs");     // never returns,
    std::string crashes = text("crashes"); // ends the process,
    std::string ignores = text("ignores"); // or does nothing
    double rx_step_hz = number("rate_step", 1);
    double tx_step_hz = number("tx_rate_step", rx_step_hz);
    double highest_hz = number("highest_hz", 6e9); // it clips here, whatever range it claims
    double widest_hz = number("widest_hz", 56e6);
    bool one_lo = count("one_lo", 0); // both channels of a side tune together
    bool has_time = count("has_time", !is("plutosdr", "hackrf"));
    bool waits = count("waits", 1); // the clock waits for the host, so that load cannot matter
    double haste = number("haste", 1); // and runs up to this many times as fast as the host's

    float steady = static_cast<float>(number("steady", 0)); // it receives this, not the time
    long packet = count("packet", 500);       // the most by which the clock moves at once
    long rx_backlog = count("rx_backlog", 0); // that always waits in the driver
    bool has_whole_rx_buffers = is("plutosdr", "hackrf", "rtlsdr");
    long rx_buffer(double rate) const
    {
        if (is("plutosdr"))
            return std::lround(std::exp2(std::ceil(std::log2(rate / 60))));
        return has_whole_rx_buffers ? 131'072 : packet;
    }

    long tx_block = is("plutosdr") ? 4096 : is("hackrf") ? 131'072 : 1; // sent only when full
    long tx_buffer =
        count("tx_buffer", is("mock", "lime") ? 100'000 : tx_block * (is("hackrf") ? 15 : 4));
    long tx_in_flight =
        is("hackrf") ? 4 : 0;             // blocks on the bus, of zeros if there is no other
    bool wraps = !is("mock");             // beyond full scale
    long tx_late = count("tx_late", 0);   // activating the transmitter takes this long
    long tx_stall = count("tx_stall", 0); // it takes samples, but plays none for this long

    // These count from the first write, or with no transmitter from the first read.
    long trouble_at = count("trouble_at", -1); // then the log has "rx.trouble", and reads fail
    long overflow_at = count("overflow_at", -1);
    long overflow_queued = count("overflow_queued", 0);    // to transmit, before the overflow
    double overflows_above = number("overflows_above", 0); // the sample rate; below it, none
    long lost = count("lost", 0);
    long lost_at_tx_start = count("lost_at_tx_start", 0); // unsaid, as while it calibrates
    double unwaiting_s = number("unwaiting_s", 0.9); // after that, with no clock of its own
    bool hides_losses = count("hides_losses", is("plutosdr", "lime", "rtlsdr"));

    // With a cable, channel 0 receives what was sent.
    bool has_cable = given.count("cable_delay");
    long cable_delay = count("cable_delay", 0);
    double cable_gain = std::pow(10, number("cable_gain_db", 0) / 20);
    double cable_offset_hz = number("cable_offset_hz", 0);
    double cable_noise = std::pow(10, number("cable_noise_db", -200) / 20);
};

} // namespace mock
