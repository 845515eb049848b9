// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The kernel's entry point: a fading channel on plain buffers.

#include <gnuradio/fading/kernel/settings.h>
#include <gnuradio/fading/kernel/shared_input.h>
#include <gnuradio/fading/kernel/snapshot.h>
#include <gnuradio/fading/kernel/watch.h>

namespace gr::fading::kernel {

/*!
 * \brief A flat, multipath or MIMO fading channel that knows no scheduler.
 *
 * y_r[n] = sum over t, p of g_prt[n] x_t[n - latency - delay_p] + noise_r[n]
 *
 * Every method may be called from any thread. A bad value throws std::invalid_argument
 * and changes nothing.
 */
class FADING_API channel
{
public:
    //! `initial` needs a sample rate, a model, and a Doppler unless its profile has one.
    channel(const layout& shape, const change& initial);
    explicit channel(const snapshot& saved);
    ~channel();

    snapshot save() const;

    /*!
     * \brief The same channel the other way: transposed gains, and noise of its own.
     *
     * The two share every setting whose scope is not `noise`. A change to one of those acts on
     * both at the same sample: at the earliest, that which the leading one has reached.
     * Correlations and matrices stay in the order of the first direction.
     */
    std::shared_ptr<channel> reverse();

    //! Starts again as a new channel with this seed would, at the end of every ramp. It must
    //! have no reverse.
    void begin_trial(std::uint64_t seed);

    /*!
     * \brief Streams `count` samples. Buffers must not overlap.
     *
     * It uses no allocator, except after mark_packet(), or for a change of paths that was
     * already due when a reverse or a copy was made, or that found this direction far behind.
     * \param in n_tx inputs, or null to emit the first path's gain as a source does
     * \param out n_rx outputs
     * \param gains `gain_count` outputs: number (path * n_rx + rx) * n_tx + tx
     */
    void process(const sample* const* in,
                 sample* const* out,
                 std::size_t count,
                 sample* const* gains = nullptr,
                 int gain_count = 0);

    //! As process(), for inputs that other channels take too. `shared` has, for each input,
    //! what holds it, or null. This may allocate.
    void process_shared(const sample* const* in,
                        shared_input* const* shared,
                        sample* const* out,
                        std::size_t count);

    //! Moves on with no signal, at little cost: the fading and the schedule keep their time.
    //! The memory() outputs that follow are meaningless.
    void skip(std::uint64_t count);
    //! The samples of input that an output can depend on.
    int memory() const;
    //! Whether it is certain that silence would come out as silence for `count` samples, and
    //! leave no trace in a measured level.
    bool stays_silent(std::uint64_t count) const;

    void configure(const change& wanted);
    //! Takes all the changes or none. Before the first sample, timed changes may reserve the
    //! room that their delays need, which can raise latency(). Ahead of a long schedule,
    //! while another thread streams, the earliest may begin some milliseconds after the call.
    void schedule(const std::vector<change>& changes, bool may_reserve = true);
    //! Throws what schedule() would throw now, and changes nothing.
    void check(const std::vector<change>& changes) const;
    //! In block fading, a packet that begins with this input sample takes the next draw, in
    //! this direction alone. Inputs count as position() does.
    void mark_packet(std::uint64_t input_sample);
    //! Drops the changes that have not begun, in every direction.
    void clear_schedule();
    std::size_t scheduled() const;

    //! The latest values. For a ramp that is its target, and for a shared setting it is what
    //! the direction that is ahead has.
    settings current() const;
    readings read() const;
    //! Empty, unless the measured input has two levels: then a warning that names both.
    std::string level_warning(const std::string& argument = "input_db=") const;
    //! The most paths that are heard during the next `count` samples.
    int paths_within(std::uint64_t count) const;
    //! Begins to keep a sample of the gains, in place of a watch with that number. No sample
    //! changes.
    void start_watch(const watch& wanted);
    watched read_watch(std::uint64_t number = 0);
    //! The next samples whose gains may be 0, because a snapshot of release 1.1 lacked them.
    int lost_gains() const;
    int n_tx() const;
    int n_rx() const;
    //! The fixed delay, in samples, on top of every path's own.
    int latency() const;
    //! The part of that which `max_latency_s` has bought. Changes and gains are that much later
    //! too.
    int batch_latency() const;
    //! The length of the transforms; 0 if the paths are summed directly.
    int transform_size() const;
    //! Samples emitted on each output so far.
    std::uint64_t position() const;
    //! Output samples, over all antennas, with I or Q beyond +-1.
    std::uint64_t over_full_scale() const;

private:
    class impl;
    explicit channel(std::shared_ptr<impl> made);
    std::shared_ptr<impl> d_impl;
};

} // namespace gr::fading::kernel
