// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What the mock radios of one folder share: a log, a clock, the air, and the drivers' buffers.
//
// The clock is the count of samples received, and the transmitter plays one sample for each.
// Channel c receives (t + 1 + j (c + 1)) / 2^24 at time t, so a sample tells when it came.
#include "mock_options.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <complex>
#include <condition_variable>
#include <deque>
#include <fstream>
#include <iomanip>
#include <limits>
#include <memory>
#include <mutex>
#include <random>
#include <thread>
#include <utility>
#include <vector>

namespace mock {

using namespace std::chrono_literals;
using Sample = std::complex<float>;

struct Setup {
    Options options;
    size_t width = 0;
    double rate = 1, carrier_hz = 0;
};

class Bench
{
public:
    static std::shared_ptr<Bench> in(const std::string& folder)
    {
        auto found = latest();
        if (!found || found->d_folder != folder)
            s_latest = found = std::make_shared<Bench>(folder);
        return found;
    }
    static std::shared_ptr<Bench> latest() { return s_latest.lock(); }

    explicit Bench(const std::string& folder) : d_folder(folder)
    {
        if (folder.empty())
            return;
        d_log.open(folder + "/log", std::ios::app);
        d_log << std::setprecision(15);
        for (size_t channel = 0; channel < 2; ++channel)
            d_air[channel].open(folder + "/air" + std::to_string(channel));
    }

    template <typename... Values>
    void log(const std::string& call, const Values&... values)
    {
        const std::lock_guard lock(d_log_mutex);
        d_log << call;
        ((d_log << ' ' << values), ...);
        d_log << std::endl;
    }

    long now() const { return d_now + d_rx.options.rx_backlog; }
    double now_s() const { return static_cast<double>(now()) / d_rx.rate; }
    long delivered() const { return d_delivered; }
    bool has_been_written() const { return d_first_write >= 0; }
    bool has_come(long moment) const
    {
        const long start = d_has_transmitter ? d_first_write.load() : 0;
        return moment >= 0 && start >= 0 && d_now >= start + moment;
    }

    void expect_transmitter() { d_has_transmitter = true; }
    void set_receiver(const Setup& setup)
    {
        change([&] { d_rx = setup, d_cable.assign(setup.options.cable_delay, Sample()); });
    }
    void set_transmitter(const Setup& setup)
    {
        change([&] { d_tx = setup; });
    }
    void set_heard(long count)
    {
        change([&] { d_heard = count; });
    }
    void start_receiver()
    {
        change([&] { d_is_receiving = true, d_due = Clock::now(); });
    }
    void stop_receiver()
    {
        change([&] { d_is_receiving = false; });
    }
    void start_transmitter()
    {
        std::unique_lock lock(d_mutex);
        const long ready = d_now + d_tx.options.tx_late;
        d_changed.wait(lock, [&] { return d_now >= ready; });
        if (d_tx.options.lost_at_tx_start) {
            pass(d_tx.options.lost_at_tx_start);
            d_received = {};
        }
        d_is_transmitting = true;
    }
    void stop_transmitter()
    {
        change([&] {
            d_is_transmitting = false;
            d_queues = {};
            d_unfilled = 0;
            for (auto& file : d_air)
                file.flush();
        });
    }

    // Whether the receiver has just lost samples.
    bool lose_if_due()
    {
        const Options& options = d_rx.options;
        std::unique_lock lock(d_mutex);
        if (d_has_lost || !has_come(options.overflow_at) ||
            d_rx.rate <= options.overflows_above || !d_received[0].empty())
            return false;
        // The clock is about to leap, which would leave a slow host's samples in the queue.
        d_changed.wait_for(lock, 30s, [&] { return queued() >= options.overflow_queued; });
        log("rx.overflow", d_now.load());
        pass(options.lost);
        d_received = {};
        if (!options.has_time || options.is("rtlsdr")) // the host can tell only if time goes on
            d_unwaiting_until = d_now + std::lround(options.unwaiting_s * d_rx.rate);
        return d_has_lost = true;
    }

    // Returns the count, and the time of the first.
    std::pair<long, long> read(void* const* buffers, long room)
    {
        const long whole = d_rx.options.rx_buffer(d_rx.rate);
        std::unique_lock lock(d_mutex);
        if (!d_released) {
            d_changed.wait_for(lock, 1s, [&] { return d_heard < 0 || d_heard >= d_delivered; });
            const long most = d_rx.options.has_whole_rx_buffers ? whole : std::min(whole, room);
            while (size(d_received) < most && step(lock, most - size(d_received))) {
            }
            if (d_rx.options.has_whole_rx_buffers && size(d_received) < whole)
                return { 0, 0 };
            d_released = std::min(most, size(d_received));
        }
        d_released = std::min(d_released, size(d_received));
        const long count = std::min(room, d_released), time = d_now - size(d_received);
        for (size_t channel = 0; channel < d_rx.width; ++channel)
            take(d_received[channel], count, static_cast<Sample*>(buffers[channel]));
        d_released -= count;
        d_delivered += count;
        return { count, time };
    }

    // Whether the transmitter has run dry since the last write.
    bool note_write()
    {
        const std::lock_guard lock(d_mutex);
        if (d_first_write < 0)
            d_first_write = d_now.load();
        d_uncounted = 0;
        d_changed.notify_all();
        return std::exchange(d_has_run_dry, false);
    }

    long write(const void* const* buffers, long offered, std::chrono::microseconds timeout)
    {
        const Options& options = d_tx.options;
        std::unique_lock lock(d_mutex);
        while (!d_rx.options.waits && d_is_receiving && d_due < Clock::now())
            pass(d_rx.options.packet); // though the host is late with its reads
        if (!d_changed.wait_for(
                lock, timeout, [&] { return size(d_queues) < options.tx_buffer; }))
            return 0;
        const long count = std::min(offered, options.tx_buffer - size(d_queues));
        const long before = queued();
        for (size_t channel = 0; channel < d_tx.width; ++channel)
            for (long i = 0; i < count; ++i) {
                const Sample sample = static_cast<const Sample*>(buffers[channel])[i];
                d_queues[channel].push_back(options.wraps ? wrapped(sample) : sample);
            }
        d_unfilled = (d_unfilled + count) % options.tx_block;
        if (options.tx_stall && size(d_queues) == options.tx_buffer) // the host can do no more
            d_unwaiting_until = std::numeric_limits<long>::max();
        d_uncounted = queued() - before;
        d_in_hand += d_uncounted;
        d_is_sending |= d_uncounted > 0;
        if (!d_is_receiving) // then nothing else moves the clock
            pass(queued());
        d_changed.notify_all();
        return count;
    }

private:
    using Clock = std::chrono::steady_clock;
    using Rows = std::array<std::deque<Sample>, 2>;

    template <typename Function>
    void change(const Function& function)
    {
        const std::lock_guard lock(d_mutex);
        function();
        d_changed.notify_all();
    }
    static long size(const Rows& rows) { return static_cast<long>(rows[0].size()); }
    static void take(std::deque<Sample>& from, long count, Sample* into)
    {
        std::copy_n(from.begin(), count, into);
        from.erase(from.begin(), from.begin() + count);
    }
    static Sample wrapped(Sample sample)
    {
        return { std::remainder(sample.real(), 2.0f), std::remainder(sample.imag(), 2.0f) };
    }
    long queued() const { return size(d_queues) - d_unfilled; }

    // Moves the clock on by a packet or, if the host keeps the transmitter waiting, by a
    // sample.
    bool step(std::unique_lock<std::mutex>& lock, long most)
    {
        const auto due = d_due;
        lock.unlock();
        std::this_thread::sleep_until(due);
        lock.lock();
        if (d_due != due) // a write has moved it on
            return true;
        const long count = std::min(most, d_rx.options.packet);
        // Half a packet stays in hand, so that a trickle can show that the receiver lives.
        const bool is_fed = d_changed.wait_for(lock, d_first_write < 0 ? 20ms : 100ms, [&] {
            return !d_rx.options.waits || !d_is_transmitting || d_now < d_unwaiting_until ||
                   d_in_hand - d_uncounted >= count * 3 / 2;
        });
        if (!is_fed)
            d_uncounted = 0;
        pass(is_fed ? count : 1);
        return is_fed;
    }

    // Moves the clock on, and puts that much on the air.
    void pass(long count)
    {
        const long stall_end = d_first_write + d_tx.options.tx_stall;
        const long idle = d_first_write < 0 ? count : std::clamp(stall_end - d_now, 0L, count);
        std::array<std::vector<Sample>, 2> air{ std::vector<Sample>(count),
                                                std::vector<Sample>(count) };
        if (d_tx.options.tx_in_flight && d_is_transmitting && d_is_receiving)
            play_from_bus(air[0]);
        else
            play(air, idle);
        d_in_hand = std::max(0L, d_in_hand - count);
        for (size_t channel = 0; channel < 2; ++channel)
            d_air[channel].write(reinterpret_cast<const char*>(air[channel].data()),
                                 count * static_cast<long>(sizeof(Sample)));
        for (size_t channel = 0; channel < d_rx.width; ++channel)
            for (long i = 0; i < count; ++i)
                d_received[channel].push_back(received(d_now + i, channel, air[channel][i]));
        d_now += count;
        const std::chrono::duration<double> lasts(static_cast<double>(count) / d_rx.rate);
        d_due = (d_rx.options.waits ? std::max(d_due, Clock::now() - 1ms) : d_due) +
                std::chrono::duration_cast<Clock::duration>(lasts / d_rx.options.haste);
        d_changed.notify_all();
    }

    void play(std::array<std::vector<Sample>, 2>& air, long idle)
    {
        const long wanted = static_cast<long>(air[0].size()) - idle;
        const long played = std::min(wanted, queued());
        if (played < wanted)
            run_dry(d_now + idle + played);
        for (size_t channel = 0; channel < d_tx.width; ++channel)
            take(d_queues[channel], played, air[channel].data() + idle);
    }

    // As each block leaves the bus, the next full one joins it, or else one of zeros.
    void play_from_bus(std::vector<Sample>& air)
    {
        const long block = d_tx.options.tx_block;
        for (Sample& sample : air) {
            while (size(d_in_flight) <= (d_tx.options.tx_in_flight - 1) * block) {
                std::vector<Sample> next(block);
                if (queued() > 0 &&
                    size(d_in_flight) == (d_tx.options.tx_in_flight - 1) * block)
                    take(d_queues[0], block, next.data());
                else
                    run_dry(d_now);
                d_in_flight[0].insert(d_in_flight[0].end(), next.begin(), next.end());
            }
            take(d_in_flight[0], 1, &sample);
        }
    }

    void run_dry(long time)
    {
        if (std::exchange(d_is_sending, false)) {
            d_has_run_dry = true;
            log("tx.underflow", time);
        }
    }

    Sample received(long time, size_t channel, Sample sent)
    {
        const Options& options = d_rx.options;
        if (options.steady != 0)
            return options.steady;
        if (!options.has_cable || channel > 0)
            return Sample(static_cast<float>(time + 1), static_cast<float>(channel + 1)) /
                   0x1p24f;
        d_cable.push_back(sent);
        take(d_cable, 1, &sent);
        const double offset_hz = d_tx.carrier_hz - d_rx.carrier_hz + options.cable_offset_hz;
        const double phase = 2 * M_PI * offset_hz * static_cast<double>(time) / d_rx.rate;
        const std::complex<double> noise(d_normal(d_random), d_normal(d_random));
        const auto heard = std::complex<double>(sent) * std::polar(options.cable_gain, phase) +
                           noise * options.cable_noise;
        return { static_cast<float>(std::clamp(heard.real(), -1.0, 1.0)),
                 static_cast<float>(std::clamp(heard.imag(), -1.0, 1.0)) };
    }

    static inline std::weak_ptr<Bench> s_latest;
    const std::string d_folder;
    Setup d_rx, d_tx;
    std::mutex d_mutex, d_log_mutex;
    std::condition_variable d_changed;
    std::ofstream d_log;
    std::array<std::ofstream, 2> d_air;
    std::atomic<long> d_now = 0, d_first_write = -1, d_delivered = 0;
    std::atomic<bool> d_has_transmitter = false;
    Clock::time_point d_due; // of the next packet

    Rows d_received;
    long d_released = 0; // those of them that a read may have
    long d_heard = -1;   // by a host that says so
    long d_unwaiting_until = 0;
    bool d_is_receiving = false, d_has_lost = false;

    Rows d_queues, d_in_flight;
    long d_unfilled = 0;  // the samples in a block that is not yet full
    long d_in_hand = 0;   // for how long the transmitter is sure to have samples
    long d_uncounted = 0; // the last write, which a slow host may not have noted as taken yet
    bool d_is_transmitting = false, d_is_sending = false, d_has_run_dry = false;

    std::deque<Sample> d_cable;
    std::mt19937 d_random;
    std::normal_distribution<double> d_normal{ 0, std::sqrt(0.5) };
};

} // namespace mock
