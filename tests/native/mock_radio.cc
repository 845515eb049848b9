// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR driver, "mock", for a radio with two channels each way that rounds, clips,
// overflows, starts late and dies. Its device arguments choose the faults: see Options.
//
// Its clock is the count of samples received, and the transmitter plays one sample for each.
// Channel c receives (t + 1 + j (c + 1)) / 2^24 at time t, so a sample tells when it came.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <complex>
#include <condition_variable>
#include <cstdlib>
#include <deque>
#include <fstream>
#include <iomanip>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <utility>

namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using Sample = std::complex<float>;
using Names = std::vector<std::string>;
using SoapySDR::Kwargs;
using SoapySDR::RangeList;

constexpr int tx = SOAPY_SDR_TX, rx = SOAPY_SDR_RX;
constexpr long long first_time_ns = 7'250'000'000;

// Times and lengths are in samples.
struct Options {
    Kwargs given;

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

    std::string folder = text("folder");   // for "log", and "air0" and "air1": what was sent
    std::string fails = text("fails");     // a call, as the log names it, that throws,
    std::string hangs = text("hangs");     // never returns,
    std::string crashes = text("crashes"); // ends the process,
    std::string ignores = text("ignores"); // or does nothing
    double rx_step_hz = number("rate_step", 1);
    double tx_step_hz = number("tx_rate_step", rx_step_hz);
    double highest_hz = number("highest_hz", 6e9); // it clips here, whatever range it claims
    bool one_lo = count("one_lo", 0);              // both channels of a side tune together
    bool has_time = count("has_time", 1);
    bool waits = count("waits", 1); // the clock waits for the host, so that load cannot matter
    bool steady = count("steady", 0);                   // it receives 0.25, not the time
    long overflow_queued = count("overflow_queued", 0); // to transmit, before the overflow
    long packet = count("packet", 500);
    long tx_buffer = count("tx_buffer", 100'000);
    long tx_late = count("tx_late", 0);   // activating the transmitter takes this long
    long tx_stall = count("tx_stall", 0); // it takes samples, but plays none for this long
    // These count from the first write, or with no transmitter from the first read.
    long overflow_at = count("overflow_at", -1);
    long lost = count("lost", 0);
    long trouble_at = count("trouble_at", -1); // then the log has "rx.trouble", and reads fail
};

struct Tuning {
    double rf_hz = 100e6, baseband_hz = 0, gain_db = 30, bandwidth_hz = 56e6;
    bool agc = true;
    std::string antenna = "A";
};

struct Side {
    std::array<Tuning, 2> channels;
    double rate = 1e6;
    size_t width = 0;
    bool is_used = false, active = false;
};

class MockRadio : public SoapySDR::Device
{
public:
    explicit MockRadio(const Kwargs& arguments) : d_options{ arguments }
    {
        if (!d_options.folder.empty()) {
            d_log.open(d_options.folder + "/log", std::ios::app);
            d_log << std::setprecision(15);
            for (size_t channel = 0; channel < 2; ++channel)
                d_air[channel].open(d_options.folder + "/air" + std::to_string(channel));
        }
        told("open");
    }
    ~MockRadio() override { d_log << "close" << std::endl; }

    size_t getNumChannels(int) const override { return 2; }

    RangeList getSampleRateRange(int, size_t) const override { return { { 1e3, 60e6 } }; }
    double getSampleRate(int side, size_t) const override { return d_sides[side].rate; }
    void setSampleRate(int side, size_t channel, double rate) override
    {
        const double step = side == tx ? d_options.tx_step_hz : d_options.rx_step_hz;
        d_sides[side].is_used = true;
        if (told(name(side, "rate"), channel, rate))
            d_sides[side].rate = step * std::round(rate / step);
    }

    using Device::getFrequency;
    using Device::getFrequencyRange;
    using Device::setFrequency;
    Names listFrequencies(int, size_t) const override { return { "RF", "BB" }; }
    RangeList getFrequencyRange(int, size_t, const std::string& part) const override
    {
        return { part == "RF" ? SoapySDR::Range(50e6, 6e9) : SoapySDR::Range(-10e6, 10e6) };
    }
    double getFrequency(int side, size_t channel, const std::string& part) const override
    {
        const Tuning& now = d_sides[side].channels[d_options.one_lo ? 0 : channel];
        return part == "RF" ? now.rf_hz : now.baseband_hz;
    }
    void setFrequency(
        int side, size_t channel, const std::string& part, double hz, const Kwargs&) override
    {
        Tuning& now = d_sides[side].channels[d_options.one_lo ? 0 : channel];
        told(name(side, part), channel, hz);
        if (part == "RF")
            now.rf_hz = std::min(hz, d_options.highest_hz);
        else // in steps, as an NCO tunes
            now.baseband_hz = std::abs(hz) > 10e6 ? 0 : 0.75 * std::round(hz / 0.75);
    }

    using Device::getGain;
    using Device::getGainRange;
    using Device::setGain;
    SoapySDR::Range getGainRange(int, size_t) const override { return { 0, 60, 1 }; }
    double getGain(int side, size_t channel) const override
    {
        return at(side, channel).gain_db;
    }
    void setGain(int side, size_t channel, double gain_db) override
    {
        if (told(name(side, "gain"), channel, gain_db))
            d_sides[side].channels[channel].gain_db = std::round(gain_db);
    }

    bool hasGainMode(int side, size_t) const override { return side == rx; }
    bool getGainMode(int side, size_t channel) const override { return at(side, channel).agc; }
    void setGainMode(int side, size_t channel, bool agc) override
    {
        if (told(name(side, "agc"), channel, agc))
            d_sides[side].channels[channel].agc = agc;
    }

    RangeList getBandwidthRange(int, size_t) const override
    {
        return { { 200e3, 200e3 }, { 1.5e6, 56e6 } };
    }
    double getBandwidth(int side, size_t channel) const override
    {
        return at(side, channel).bandwidth_hz;
    }
    void setBandwidth(int side, size_t channel, double hz) override
    {
        if (told(name(side, "bandwidth"), channel, hz))
            d_sides[side].channels[channel].bandwidth_hz = hz;
    }

    Names listAntennas(int, size_t) const override { return { "A", "B" }; }
    std::string getAntenna(int side, size_t channel) const override
    {
        return at(side, channel).antenna;
    }
    void setAntenna(int side, size_t channel, const std::string& antenna) override
    {
        if (told(name(side, "antenna"), channel, antenna))
            d_sides[side].channels[channel].antenna = antenna;
    }

    Names listClockSources() const override { return { "internal", "external" }; }
    std::string getClockSource() const override { return d_clock_source; }
    void setClockSource(const std::string& source) override
    {
        if (told("clock_source", source))
            d_clock_source = source;
    }
    Names listTimeSources() const override { return listClockSources(); }
    std::string getTimeSource() const override { return d_time_source; }
    void setTimeSource(const std::string& source) override
    {
        if (told("time_source", source))
            d_time_source = source;
    }

    bool hasHardwareTime(const std::string&) const override { return d_options.has_time; }
    long long getHardwareTime(const std::string&) const override
    {
        while (d_options.hangs == "time" && d_first_write >= 0)
            std::this_thread::sleep_for(1s);
        const std::lock_guard lock(d_mutex);
        return time_ns(d_now);
    }

    SoapySDR::ArgInfoList getStreamArgsInfo(int, size_t) const override
    {
        SoapySDR::ArgInfo buffers;
        buffers.key = "buffers";
        return { buffers };
    }
    SoapySDR::Stream* setupStream(int side,
                                  const std::string&,
                                  const std::vector<size_t>& channels,
                                  const Kwargs& arguments) override
    {
        told(name(side, "setup"), channels.size(), SoapySDR::KwargsToString(arguments));
        d_sides[side].width = channels.size();
        return reinterpret_cast<SoapySDR::Stream*>(&d_sides[side]);
    }
    size_t getStreamMTU(SoapySDR::Stream*) const override { return d_options.packet; }

    int activateStream(SoapySDR::Stream* stream, int, long long, size_t) override
    {
        const int side = side_of(stream);
        told(name(side, "activate"));
        std::unique_lock lock(d_mutex);
        const long ready = d_now + (side == tx ? d_options.tx_late : 0);
        d_changed.wait(lock, [&] { return d_now >= ready; });
        d_sides[side].active = true;
        if (side == rx)
            d_due = Clock::now();
        return 0;
    }
    int deactivateStream(SoapySDR::Stream* stream, int, long long) override
    {
        told(name(side_of(stream), "deactivate"));
        const std::lock_guard lock(d_mutex);
        d_sides[side_of(stream)].active = false;
        for (auto& file : d_air)
            file.flush();
        d_changed.notify_all();
        return 0;
    }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   size_t room,
                   int& flags,
                   long long& stamp_ns,
                   long) override
    {
        std::this_thread::sleep_until(d_due);
        std::unique_lock lock(d_mutex);
        if (has_come(d_options.trouble_at)) {
            lock.unlock();
            return told("rx.trouble") ? SOAPY_SDR_STREAM_ERROR : SOAPY_SDR_TIMEOUT;
        }
        if (has_come(d_options.overflow_at)) {
            // The clock is about to leap, which would leave a slow host's samples in the queue.
            d_changed.wait_for(
                lock, 30s, [&] { return queued() >= d_options.overflow_queued; });
            d_options.overflow_at = -1;
            told("rx.overflow", d_now);
            pass(d_options.lost);
            return SOAPY_SDR_OVERFLOW;
        }
        long count = std::min(static_cast<long>(room), d_options.packet);
        // Half a packet stays in hand, so that a trickle can show that the receiver lives.
        const auto is_fed = [&] {
            return !d_options.waits || !d_sides[tx].active ||
                   queued() - d_uncounted >= count * 3 / 2;
        };
        if (!d_changed.wait_for(lock, 100ms, is_fed))
            count = 1;
        for (size_t channel = 0; channel < d_sides[rx].width; ++channel)
            for (long i = 0; i < count; ++i)
                static_cast<Sample*>(buffers[channel])[i] = received(d_now + i, channel);
        if (d_options.has_time) {
            flags |= SOAPY_SDR_HAS_TIME;
            stamp_ns = time_ns(d_now);
        }
        pass(count);
        return static_cast<int>(count);
    }

    int writeStream(SoapySDR::Stream*,
                    const void* const* buffers,
                    size_t offered,
                    int& flags,
                    long long,
                    long timeout_us) override
    {
        if (d_first_write < 0 && !told("tx.write"))
            return SOAPY_SDR_STREAM_ERROR;
        std::unique_lock lock(d_mutex);
        if (d_first_write < 0)
            d_first_write = d_now;
        d_uncounted = 0;
        d_changed.notify_all();
        if (std::exchange(d_has_run_dry, false))
            return SOAPY_SDR_UNDERFLOW;
        if (!d_changed.wait_for(lock, std::chrono::microseconds(timeout_us), [&] {
                return queued() < d_options.tx_buffer;
            }))
            return SOAPY_SDR_TIMEOUT;
        const long count = std::min(static_cast<long>(offered), d_options.tx_buffer - queued());
        for (size_t channel = 0; channel < d_sides[tx].width; ++channel) {
            const auto* samples = static_cast<const Sample*>(buffers[channel]);
            d_queues[channel].insert(d_queues[channel].end(), samples, samples + count);
        }
        d_is_sending = true;
        if (!d_sides[rx].active) // then nothing else moves the clock
            pass(count);
        d_written += count;
        d_uncounted = count;
        if (flags & SOAPY_SDR_END_BURST && count == static_cast<long>(offered))
            told("tx.end_burst", d_written);
        d_changed.notify_all();
        return static_cast<int>(count);
    }

private:
    static std::string name(int side, const std::string& call)
    {
        return (side == tx ? "tx." : "rx.") + call;
    }
    const Tuning& at(int side, size_t channel) const { return d_sides[side].channels[channel]; }
    int side_of(SoapySDR::Stream* stream) const
    {
        return reinterpret_cast<const Side*>(stream) == &d_sides[tx] ? tx : rx;
    }
    long queued() const { return static_cast<long>(d_queues[0].size()); }
    long long time_ns(long samples) const
    {
        return first_time_ns +
               std::llround(1e9 * static_cast<double>(samples) / d_sides[rx].rate);
    }
    bool has_come(long moment) const
    {
        const long start = d_sides[tx].is_used ? d_first_write.load() : 0;
        return moment >= 0 && start >= 0 && d_now >= start + moment;
    }
    Sample received(long time, size_t channel) const
    {
        const Sample stamp(static_cast<float>(time + 1), static_cast<float>(channel + 1));
        return d_options.steady ? Sample(0.25f) : stamp / 0x1p24f;
    }

    // Logs a call, and plays the fault chosen for it. False if it is to be ignored.
    template <typename... Values>
    bool told(const std::string& call, const Values&... values)
    {
        {
            const std::lock_guard lock(d_log_mutex);
            d_log << call;
            ((d_log << ' ' << values), ...);
            d_log << std::endl;
        }
        if (call == d_options.fails)
            throw std::runtime_error("the mock fails at " + call);
        if (call == d_options.crashes)
            std::_Exit(70);
        while (call == d_options.hangs)
            std::this_thread::sleep_for(1s);
        return call != d_options.ignores;
    }

    // Moves the clock on, and puts that much on the air.
    void pass(long count)
    {
        const long stall_end = d_first_write + d_options.tx_stall;
        const long idle = d_first_write < 0 ? count : std::clamp(stall_end - d_now, 0L, count);
        const long played = std::min(count - idle, queued());
        if (idle + played < count && std::exchange(d_is_sending, false)) {
            d_has_run_dry = true;
            told("tx.underflow", d_now + idle + played);
        }
        for (size_t channel = 0; channel < 2; ++channel) {
            std::vector<Sample> air(count);
            if (auto& queue = d_queues[channel]; !queue.empty()) {
                std::copy_n(queue.begin(), played, air.begin() + idle);
                queue.erase(queue.begin(), queue.begin() + played);
            }
            d_air[channel].write(reinterpret_cast<const char*>(air.data()),
                                 count * static_cast<long>(sizeof(Sample)));
        }
        d_now += count;
        d_due = (d_options.waits ? Clock::now() : d_due) +
                std::chrono::nanoseconds(time_ns(count) - first_time_ns);
        d_changed.notify_all();
    }

    Options d_options;
    std::array<Side, 2> d_sides;
    std::string d_clock_source = "internal", d_time_source = "internal";
    mutable std::mutex d_mutex, d_log_mutex;
    std::condition_variable d_changed;
    std::ofstream d_log;
    std::array<std::ofstream, 2> d_air;
    std::array<std::deque<Sample>, 2> d_queues;
    long d_now = 0, d_written = 0;
    long d_uncounted = 0; // the last write, which a slow host may not have noted as taken yet
    std::atomic<long> d_first_write = -1;
    bool d_is_sending = false, d_has_run_dry = false;
    Clock::time_point d_due; // of the next packet
};

const SoapySDR::Registry registration(
    "mock",
    [](const Kwargs& arguments) { return SoapySDR::KwargsList{ arguments }; },
    [](const Kwargs& arguments) -> SoapySDR::Device* { return new MockRadio(arguments); },
    SOAPY_SDR_ABI_VERSION);

} // namespace
