// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Streams samples through the paths, and applies each change at the sample where it stands.
// Changes must have been validated, and locking is left to the owner. run() and flush()
// allocate nothing, nor does apply() if the event brings the paths that it needs.

#include "kernel/levels/noise_level.h"
#include "kernel/levels/oscillator.h"
#include "kernel/paths/block_clock.h"
#include "kernel/paths/doppler_track.h"
#include "kernel/paths/gain_log.h"
#include "kernel/paths/shadowing.h"
#include "kernel/sums/gain_history.h"
#include "kernel/sums/signal_path.h"

namespace gr::fading::kernel {

//! A checked change on its way to one engine.
struct event {
    std::shared_ptr<const prepared_change> given;
    prebuilt_paths prebuilt{};
    state::references replaced{}; //!< keeps alive what the stream must not free
};

class engine
{
public:
    engine(const layout& shape,
           const state& first,
           const delay_capacity& capacity,
           sum_structure structure);

    //! As for channel::process(); each holds `total` samples.
    struct buffers {
        const sample* const* in;
        sample* const* out;
        sample* const* gains;
        int gain_count;
        std::size_t total;
        gain_history* history = nullptr; //!< if set, it keeps the gains
        shared_input* const* shared = nullptr;
    };
    //! Streams the samples from `first` up to `end`. No change may touch the gains before
    //! `steady_until`, which is `end` or later; FFT blocks are chosen up to there.
    void
    run(const buffers& streams, std::size_t first, std::size_t end, std::size_t steady_until);
    //! Moves on to a later position with no signal, and forgets the input.
    void skip_to(std::uint64_t position);
    //! Finishes the outputs, which run() may leave for later. With batches, it finishes those
    //! of the batch that is the next to be handed out.
    void flush();
    void wait_for_workers() { d_signal->wait_for_workers(); }

    //! Builds any paths that the event lacks, and returns whether it had to.
    bool apply(event& due);

    //! The sample must not lie before position().
    void mark_packet(std::uint64_t input_sample) { d_blocks.mark_packet(input_sample); }

    //! Only before the first sample.
    void reserve(const delay_capacity& capacity);

    //! Becomes the other direction, with empty delay lines and other noise.
    void reverse(int direction);
    //! See channel::begin_trial().
    void begin_trial(std::uint64_t seed);
    //! All but what the constructor takes.
    void serialize(archive& store);

    //! Hands over the parts no longer in use, to be freed elsewhere.
    void take_retired(retired_parts& parts);

    const state& current() const { return d_state; }
    const delay_capacity& capacity() const { return d_capacity; }
    sum_structure structure() const { return d_structure; }
    int history() const { return d_signal->history(); }
    const link_order& links() const { return d_links; }
    int direction() const { return d_direction; }
    readings read() const;
    bool is_noiseless() const { return d_noise.is_off(d_position); }
    bool input_has_two_levels() const { return d_noise.has_two_levels(); }
    //! The gain outputs, in paths, that explain the output now.
    int active_paths() const;
    int latency() const { return d_signal->latency(); }
    std::uint64_t position() const { return d_position; }
    std::uint64_t over_full_scale() const { return d_over_full_scale; }

    std::list<gain_log> logs;
    watched read_log(std::uint64_t number);

private:
    template <class Visit>
    void for_gain_ramps(Visit visit);
    template <class Visit>
    void for_ramps(Visit visit);
    void apply_numbers(const change& wanted, timing when);
    void finish_ramps();
    void restart(path_list& prebuilt);
    void make_signal_path();
    void end_frame();
    void begin_frame();
    void plan_frame();
    void render_frame();
    void record(gain_log& log);
    int samples_in_frame(std::uint64_t wanted);
    double gain_at(std::uint64_t position) const;
    bypass::channel_summary summary_for_bypass() const;
    output_stage stage_for(const buffers& streams, std::size_t first) const;
    int run_piece(const buffers& streams, std::size_t first, int count, bool is_last);
    void emit_gains(const buffers& streams, std::size_t first, knot_grid grid, int count) const;
    void emit_gain(int path, int link, knot_grid grid, sample* out, int count) const;

    const routines& d_loops = chosen_routines();
    link_order d_links;
    int d_direction = 0; // which picks the noise
    state d_state;

    path_set d_paths;
    doppler_track d_doppler;
    ramp d_gain_db, d_backoff_db;
    shadowing d_shadowing;
    block_clock d_blocks;
    noise_level d_noise;
    oscillator d_offset;
    bypass d_bypass;
    frame d_frame;
    bool d_lacks_gains = false; // of that frame

    delay_capacity d_capacity;
    const sum_structure d_structure;
    const int d_threads;
    double d_audio_rate; // for which its filter is made; 0 for complex samples
    std::optional<signal_path> d_signal;

    std::uint64_t d_position = 0;
    std::uint64_t d_over_full_scale = 0;
};

} // namespace gr::fading::kernel
