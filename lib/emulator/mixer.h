// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What one node hears: the sum of its links, impulses, and then its own gain and noise. Each
// node goes on as far as its own senders allow, so there is no lockstep that a loop of radios
// could jam.
//
// A pass is plan(), work() for each job, and deliver(). The jobs may run on any threads at
// once. Links are summed in their order, whichever ends first, so threads change no sample.

#include "emulator/node.h"
#include "emulator/pace.h"

#include <gnuradio/fading/kernel/impairments.h>

#include <mutex>

namespace gr::fading::emulator {

class mixer
{
public:
    struct options {
        //! A channel that does not fade for each antenna; or none, to leave the sum as it is.
        std::vector<std::shared_ptr<kernel::channel>> front_end;
        //! Optional. It adds impulsive noise to the sum, and must not resample.
        std::shared_ptr<kernel::impairments> impulses;
        bool clips = false; //!< whether samples over full scale are counted
    };
    struct timing {
        double samp_rate = 1;
        bool real_time = false, moves_tags = true;
        bool aligns = false; //!< whether the channels' latency is taken out
    };

    mixer(node& receiver, options given, const timing& rules);

    //! Chooses the next samples to make, and returns whether there are any.
    bool plan(double now_s);
    //! Whether another plan() at once might find more.
    bool may_go_on() const;
    int jobs() const { return std::max(1, int(d_terms.size())); }
    //! Of the pass that is planned, in samples from one antenna to one antenna.
    sample_count load() const;
    void work(int job);
    void deliver();

    //! Whether it cannot go on until that input has sent more.
    bool waits_for(const node& sender, const input_port& input) const;
    //! For one pass, does without the lookahead of links whose input is silence.
    void excuse_silent_senders() { d_excuses_silence = true; }

    node& receiver() const { return d_node; }
    sample_count position() const { return d_position; }
    int latency() const { return d_latency; }
    sample_count over_full_scale() const { return d_over_full_scale; }
    //! When real time lets it go on, if the last plan() found samples to make.
    std::optional<double> held_until_s() const { return d_held_until_s; }

private:
    struct term {
        bool is_heard = false, is_done = false;
        antenna_rows samples;
    };

    void set_latency();
    bool is_alone() const;
    sample_count known_from(const node::incoming& each) const;
    sample_count horizon() const;
    void add_impulses(sample_count count);
    void run_front_end();

    node& d_node;
    const options d_options;
    const timing d_rules;
    const sample_count d_lead;
    sample_count d_block;
    std::optional<pace> d_pace;
    std::optional<double> d_held_until_s;
    int d_latency = 0;
    bool d_excuses_silence = false;
    sample_count d_position = 0, d_end = 0, d_over_full_scale = 0;

    std::mutex d_summing;
    std::vector<term> d_terms; // one for each link
    std::size_t d_summed = 0;
    antenna_rows d_sum; // empty for silence
};

} // namespace gr::fading::emulator
