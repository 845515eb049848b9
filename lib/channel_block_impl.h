// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "command.h"

#include <gnuradio/fading/channel_block.h>
#include <gnuradio/fading/refusal_log.h>
#include <gnuradio/io_signature.h>

#include <deque>

namespace gr::fading {

//! Joins a kernel::channel to the scheduler: ports, tags and messages.
class channel_block_impl : virtual public channel_block
{
public:
    std::shared_ptr<kernel::channel> channel() const override { return d_channel; }

    void refuse(const std::string& cause) override { d_refused.add(cause); }
    std::uint64_t refusals() const override { return d_refused.count(); }
    std::string last_refusal() const override { return d_refused.last(); }

    int
    work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override;
    bool check_topology(int inputs, int outputs) override;

protected:
    explicit channel_block_impl(const block_options& options);

private:
    void warn_of_two_levels();
    void work_on_iq(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs);
    void work_on_audio(int count, const float* in, gr_vector_void_star& outputs);
    void read_tags(int count, int inputs);
    void obey_tags();
    void write_tags(int count, int outputs);
    std::uint64_t input_sample_of(const tag_t& tag);
    void follow_device(const tag_t& tag, int port);
    bool obey(const pmt::pmt_t& command, std::optional<tag_place> tag);

    const std::shared_ptr<kernel::channel> d_channel;
    const presets d_named;
    const pmt::pmt_t d_length_key;
    const bool d_follow_rx_tags, d_move_tags;
    pmt::pmt_t d_device_values[kernel::max_antennas][2]; // the last rx_freq and rx_rate
    std::vector<tag_t> d_tags, d_port_tags;
    // Tags whose samples are still inside the channel, by the position at which they come out.
    // They wait here because GNU Radio empties its buffers of tags at a restart.
    std::deque<tag_t> d_delayed_tags;
    std::vector<gr_complex> d_audio; // empty unless the ports are real

    bool d_has_warned = false;
    refusal_log d_refused{ d_logger };
};

inline int item_size(const block_options& options)
{
    return options.shape.audio ? sizeof(float) : sizeof(gr_complex);
}

//! The most-derived class builds the virtual base sync_block, so each block needs one.
template <class Block>
class block_with_ports final : public Block, public channel_block_impl
{
public:
    block_with_ports(const char* name, const block_options& options, int inputs, int gains)
        : gr::sync_block(
              name,
              io_signature::make(inputs, inputs, inputs ? item_size(options) : 0),
              io_signature::makev(options.shape.n_rx,
                                  options.shape.n_rx + gains,
                                  gains && options.shape.audio
                                      ? std::vector<int>{ sizeof(float), sizeof(gr_complex) }
                                      : std::vector<int>{ item_size(options) })),
          channel_block_impl(options)
    {
    }
};

//! `options`, if they fit within so many antennas and paths.
const block_options& limited_to(const block_options& options, int antennas, int paths);

} // namespace gr::fading
