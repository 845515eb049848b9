// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fading/kernel/channel.h>
#include <gnuradio/sync_block.h>

#include <functional>
#include <map>

namespace gr::fading {

//! What messages and tags can choose by name. Keys hold lower-case letters and digits.
struct presets {
    std::map<std::string, kernel::profile_ptr> profiles;
    //! Profiles for a delay spread of one second, to be scaled by `delay_spread_s`.
    std::map<std::string, kernel::profile_ptr> scalable_profiles;
    std::map<std::string, kernel::mixing_ptr> correlations;
    //! Optional. Makes the change for a dict that holds any other profile, model or
    //! correlation.
    std::function<kernel::change(const pmt::pmt_t&)> design;
};

struct block_options {
    kernel::layout shape;
    kernel::change initial;
    //! Take the sample rate from `rx_rate` tags and the carrier from `rx_freq` tags.
    bool follow_rx_tags = false;
    //! Delay tags by latency(), as the signal is; otherwise they keep their offsets.
    bool move_tags = true;
    presets named;
    //! In block fading, this tag begins a block.
    std::string length_tag_key = "packet_len";
    //! If set, the block streams through this channel, and `initial` is not read.
    std::shared_ptr<kernel::channel> existing;

    block_options() = default;
    block_options(double samp_rate,
                  double doppler_hz,
                  kernel::model_ptr model,
                  kernel::profile_ptr profile = nullptr)
    {
        initial.samp_rate = samp_rate;
        initial.doppler_hz = doppler_hz;
        initial.model = std::move(model);
        initial.profile = std::move(profile);
    }
};

/*!
 * \brief What the source and the channel blocks have in common.
 *
 * The message input `cmd`, and stream tags with the key `fading_cmd`, take a dict or a
 * pair keyed by the names in kernel/settings.def, or a list of such changes.
 */
class FADING_API channel_block : virtual public gr::sync_block
{
public:
    //! The kernel, for configure(), schedule(), current() and the counters.
    virtual std::shared_ptr<kernel::channel> channel() const = 0;

    //! Counts a bad change and logs its cause, unless that was logged lately.
    virtual void refuse(const std::string& cause) = 0;
    virtual std::uint64_t refusals() const = 0;
    virtual std::string last_refusal() const = 0;

    int latency() const { return channel()->latency(); }
    double doppler_hz() const { return channel()->current().doppler_hz; }

    void set_doppler_hz(double doppler_hz)
    {
        kernel::change wanted;
        wanted.doppler_hz = doppler_hz;
        channel()->configure(wanted);
    }
};

} // namespace gr::fading
