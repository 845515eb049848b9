// SPDX-License-Identifier: GPL-3.0-or-later
// SoapySDR drivers for radios that round, clip, overflow, start late and die. The device
// arguments choose the faults: see Options. "mock" has two channels each way and good manners;
// "plutosdr", "lime", "hackrf" and "rtlsdr" have the habits of the drivers of those names.
#include "mock_bench.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

namespace {

using namespace mock;
using Names = std::vector<std::string>;
using SoapySDR::Kwargs;
using SoapySDR::RangeList;

constexpr int tx = SOAPY_SDR_TX, rx = SOAPY_SDR_RX;
constexpr long long first_time_ns = 7'250'000'000;

struct Tuning {
    double rf_hz = 100e6, baseband_hz = 0, gain_db = 30, bandwidth_hz = 56e6;
    bool agc = true;
    std::string antenna = "A";
};

struct Side {
    std::array<Tuning, 2> channels;
    double rate = 1e6;
    std::atomic<bool> is_active = false;
};

class MockRadio : public SoapySDR::Device
{
public:
    explicit MockRadio(const Kwargs& arguments)
        : d_options{ arguments }, d_bench(Bench::in(d_options.folder))
    {
        told("open");
    }
    ~MockRadio() override { d_bench->log("close"); }

    size_t getNumChannels(int side) const override
    {
        if (d_options.is("rtlsdr"))
            return side == rx;
        return d_options.is("mock", "lime") ? 2 : 1;
    }

    RangeList getSampleRateRange(int, size_t) const override
    {
        return d_options.is("hackrf") ? whole_mhz(20) : RangeList{ { 1e3, 60e6 } };
    }
    double getSampleRate(int side, size_t) const override { return d_sides[side].rate; }
    void setSampleRate(int side, size_t channel, double rate) override
    {
        const double step = side == tx ? d_options.tx_step_hz : d_options.rx_step_hz;
        if (side == tx)
            d_bench->expect_transmitter();
        if (told(name(side, "rate"), channel, rate))
            d_sides[side].rate = step * std::round(rate / step);
    }

    using Device::getFrequencyRange;
    Names listFrequencies(int, size_t) const override
    {
        if (d_options.is("rtlsdr"))
            return { "RF", "CORR" };
        return d_options.is("mock", "lime") ? Names{ "RF", "BB" } : Names{ "RF" };
    }
    SoapySDR::ArgInfoList getFrequencyArgsInfo(int side, size_t channel) const override
    {
        return d_options.is("rtlsdr") ? SoapySDR::ArgInfoList{}
                                      : Device::getFrequencyArgsInfo(side, channel);
    }
    // A Lime lists OFFSET, but tunes and reads its LO alone.
    double getFrequency(int side, size_t channel) const override
    {
        return d_options.is("lime") ? getFrequency(side, channel, "RF")
                                    : Device::getFrequency(side, channel);
    }
    void setFrequency(int side, size_t channel, double hz, const Kwargs& arguments) override
    {
        if (d_options.is("lime"))
            setFrequency(side, channel, "RF", hz, arguments);
        else
            Device::setFrequency(side, channel, hz, arguments);
    }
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
        else if (part == "BB") // in steps, as an NCO tunes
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
        if (d_options.is("plutosdr")) // though it takes more
            return whole_mhz(10);
        return { { 200e3, 200e3 }, { 1.5e6, d_options.widest_hz } };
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
        while (d_options.hangs == "time" && d_bench->has_been_written())
            std::this_thread::sleep_for(1s);
        return time_ns(d_options.is("rtlsdr") ? d_bench->delivered() : d_bench->now());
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
        const Tuning& tuning = d_sides[side].channels[0];
        const Setup setup{
            d_options, channels.size(), d_sides[side].rate, tuning.rf_hz + tuning.baseband_hz
        };
        side == tx ? d_bench->set_transmitter(setup) : d_bench->set_receiver(setup);
        return reinterpret_cast<SoapySDR::Stream*>(&d_sides[side]);
    }
    size_t getStreamMTU(SoapySDR::Stream* stream) const override
    {
        return d_options.rx_buffer(d_sides[side_of(stream)].rate);
    }

    int activateStream(SoapySDR::Stream* stream, int, long long, size_t) override
    {
        const int side = side_of(stream);
        told(name(side, "activate"));
        d_sides[side].is_active = true;
        if (side == rx)
            d_bench->start_receiver();
        else if (!is_deaf())
            d_bench->start_transmitter();
        return 0;
    }
    int deactivateStream(SoapySDR::Stream* stream, int, long long) override
    {
        told(name(side_of(stream), "deactivate"));
        side_of(stream) == tx ? d_bench->stop_transmitter() : d_bench->stop_receiver();
        return 0;
    }

    int readStream(SoapySDR::Stream*,
                   void* const* buffers,
                   size_t room,
                   int& flags,
                   long long& stamp_ns,
                   long) override
    {
        if (d_bench->has_come(d_options.trouble_at)) {
            std::this_thread::sleep_for(5ms);
            return told("rx.trouble") ? SOAPY_SDR_STREAM_ERROR : SOAPY_SDR_TIMEOUT;
        }
        if (d_bench->lose_if_due() && !d_options.hides_losses)
            return SOAPY_SDR_OVERFLOW;
        const long counted = d_bench->delivered();
        const auto [count, time] = d_bench->read(buffers, static_cast<long>(room));
        if (d_options.has_time) {
            flags |= SOAPY_SDR_HAS_TIME;
            stamp_ns = time_ns(d_options.is("rtlsdr") ? counted : time);
        }
        return count ? static_cast<int>(count) : SOAPY_SDR_TIMEOUT;
    }

    int writeStream(SoapySDR::Stream*,
                    const void* const* buffers,
                    size_t offered,
                    int& flags,
                    long long,
                    long timeout_us) override
    {
        if (!d_bench->has_been_written() && !told("tx.write"))
            return SOAPY_SDR_STREAM_ERROR;
        if (is_deaf())
            return static_cast<int>(offered);
        if (d_bench->note_write() && d_options.is("mock"))
            return SOAPY_SDR_UNDERFLOW;
        const long count = d_bench->write(
            buffers, static_cast<long>(offered), std::chrono::microseconds(timeout_us));
        d_written += count;
        if (flags & SOAPY_SDR_END_BURST && count == static_cast<long>(offered))
            told("tx.end_burst", d_written);
        return count ? static_cast<int>(count) : SOAPY_SDR_TIMEOUT;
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
    static RangeList whole_mhz(int most)
    {
        RangeList found;
        for (int each = 1; each <= most; ++each)
            found.emplace_back(each * 1e6, each * 1e6);
        return found;
    }
    long long time_ns(long samples) const
    {
        return first_time_ns +
               std::llround(1e9 * static_cast<double>(samples) / d_sides[rx].rate);
    }
    // Each read turns a HackRF back into a receiver, so what it is given never goes out.
    bool is_deaf() const { return d_options.is("hackrf") && d_sides[rx].is_active; }

    // Logs a call, and plays the fault chosen for it. False if it is to be ignored.
    template <typename... Values>
    bool told(const std::string& call, const Values&... values)
    {
        d_bench->log(call, values...);
        if (call == d_options.fails)
            throw std::runtime_error("the mock fails at " + call);
        if (call == d_options.crashes)
            std::_Exit(70);
        while (call == d_options.hangs)
            std::this_thread::sleep_for(1s);
        return call != d_options.ignores;
    }

    const Options d_options;
    const std::shared_ptr<Bench> d_bench;
    std::array<Side, 2> d_sides;
    std::string d_clock_source = "internal", d_time_source = "internal";
    long d_written = 0;
};

SoapySDR::Registry driver(const std::string& name)
{
    return { name,
             [](const Kwargs& arguments) { return SoapySDR::KwargsList{ arguments }; },
             [](const Kwargs& arguments) -> SoapySDR::Device* {
                 return new MockRadio(arguments);
             },
             SOAPY_SDR_ABI_VERSION };
}

const SoapySDR::Registry drivers[] = {
    driver("mock"), driver("plutosdr"), driver("lime"), driver("hackrf"), driver("rtlsdr")
};

} // namespace

// For a test whose host keeps the bench's time, and says how many samples it has looked at.
extern "C" [[gnu::visibility("default")]] double mock_radio_time_s()
{
    const auto bench = Bench::latest();
    return bench ? bench->now_s() : 0;
}
extern "C" [[gnu::visibility("default")]] void mock_radio_heard(long count)
{
    if (const auto bench = Bench::latest())
        bench->set_heard(count);
}
