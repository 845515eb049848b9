// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel_block_impl.h"

#include "kernel/support/check.h"

#include <algorithm>
#include <cmath>

namespace gr::fading {
namespace {

constexpr int audio_piece = 2048;

const pmt::pmt_t command_key = pmt::intern("fading_cmd");
const pmt::pmt_t rate_key = pmt::intern("rx_rate");
const pmt::pmt_t frequency_key = pmt::intern("rx_freq");

// At high rates the scheduler's hand-overs cost more than the channel, unless each carries a
// millisecond or so. 0 leaves the usual buffers, which hold that up to 8 MS/s.
int buffer_items(double samp_rate)
{
    return samp_rate <= 8192e3
               ? 0
               : 1 << int(std::ceil(std::log2(std::min(samp_rate / 1000, 65536.0))));
}

} // namespace

const block_options& limited_to(const block_options& options, int antennas, int paths)
{
    kernel::check_range("n_tx", options.shape.n_tx, 1, antennas);
    kernel::check_range("n_rx", options.shape.n_rx, 1, antennas);
    if (const auto& profile = options.initial.profile)
        kernel::check_range("the number of paths", double(profile->paths.size()), 1, paths);
    return options;
}

channel_block_impl::channel_block_impl(const block_options& options)
    : d_channel(options.existing
                    ? options.existing
                    : std::make_shared<kernel::channel>(options.shape, options.initial)),
      d_named(options.named),
      d_length_key(pmt::intern(options.length_tag_key)),
      d_follow_rx_tags(options.follow_rx_tags),
      d_move_tags(options.move_tags),
      d_audio(options.shape.audio ? 2 * audio_piece : 0)
{
    set_tag_propagation_policy(TPP_DONT);
    // GNU Radio sizes the buffer before a block by its relative rate, which has no other use in
    // a sync block that moves its own tags. A history would stall on a buffer made earlier.
    if (const int items = buffer_items(d_channel->current().samp_rate)) {
        set_relative_rate(1, items / 2 - 1);
        for (int port = 0; port < d_channel->n_rx(); ++port)
            set_min_output_buffer(port, items);
    }
    const pmt::pmt_t port = pmt::intern("cmd");
    message_port_register_in(port);
    set_msg_handler(port, [this](const pmt::pmt_t& command) { obey(command, {}); });
}

bool channel_block_impl::check_topology(int, int)
{
    // After a run GNU Radio takes the size that it gave for a maximum, and drops the minimum.
    for (int port = 0; port < d_channel->n_rx() && relative_rate() != 1; ++port)
        if (max_output_buffer(port) >= min_output_buffer(port))
            set_max_output_buffer(port, -1);
    return true;
}

int channel_block_impl::work(int count,
                             gr_vector_const_void_star& inputs,
                             gr_vector_void_star& outputs)
{
    read_tags(count, int(inputs.size()));
    obey_tags();
    write_tags(count, int(outputs.size()));
    if (d_audio.empty())
        work_on_iq(count, inputs, outputs);
    else
        work_on_audio(count, static_cast<const float*>(inputs[0]), outputs);
    warn_of_two_levels();
    return count;
}

void channel_block_impl::warn_of_two_levels()
{
    if (d_has_warned)
        return;
    if (const std::string warning = d_channel->level_warning(); !warning.empty()) {
        d_logger->warn("{:s}", warning);
        d_has_warned = true;
    }
}

void channel_block_impl::work_on_iq(int count,
                                    gr_vector_const_void_star& inputs,
                                    gr_vector_void_star& outputs)
{
    const auto* in = reinterpret_cast<const gr_complex* const*>(inputs.data());
    auto* const* out = reinterpret_cast<gr_complex* const*>(outputs.data());
    const int signals = d_channel->n_rx();
    d_channel->process(inputs.empty() ? nullptr : in,
                       out,
                       count,
                       out + signals,
                       int(outputs.size()) - signals);
}

void channel_block_impl::work_on_audio(int count, const float* in, gr_vector_void_star& outputs)
{
    gr_complex *const sent = d_audio.data(), *const received = sent + audio_piece;
    gr_complex* gains[kernel::max_paths];
    for (int done = 0; done < count; done += audio_piece) {
        const int length = std::min(audio_piece, count - done);
        for (std::size_t port = 1; port < outputs.size(); ++port)
            gains[port - 1] = static_cast<gr_complex*>(outputs[port]) + done;
        std::copy_n(in + done, length, sent);
        d_channel->process(&sent, &received, length, gains, int(outputs.size()) - 1);
        std::transform(received,
                       received + length,
                       static_cast<float*>(outputs[0]) + done,
                       [](gr_complex value) { return value.real(); });
    }
}

void channel_block_impl::read_tags(int count, int inputs)
{
    // Every antenna hears every input. A tag that several inputs carry comes out once:
    // a second length tag would break a burst.
    d_tags.clear();
    for (int port = 0; port < inputs; ++port) {
        get_tags_in_window(d_port_tags, port, 0, count);
        const std::size_t earlier = d_tags.size();
        for (const tag_t& tag : d_port_tags) {
            follow_device(tag, port);
            const auto [first, last] = std::equal_range(
                d_tags.begin(), d_tags.begin() + earlier, tag, tag_t::offset_compare);
            if (std::none_of(first, last, [&](const tag_t& seen) {
                    return seen.key == tag.key && pmt::equal(seen.value, tag.value);
                }))
                d_tags.push_back(tag);
        }
        if (earlier > 0)
            std::inplace_merge(
                d_tags.begin(), d_tags.begin() + earlier, d_tags.end(), tag_t::offset_compare);
    }
}

std::uint64_t channel_block_impl::input_sample_of(const tag_t& tag)
{
    return d_channel->position() + tag.offset - nitems_read(0);
}

void channel_block_impl::obey_tags()
{
    for (const tag_t& tag : d_tags) {
        if (tag.key == command_key)
            obey(tag.value, tag_place{ input_sample_of(tag), d_move_tags });
        else if (tag.key == d_length_key)
            d_channel->mark_packet(input_sample_of(tag));
    }
}

void channel_block_impl::write_tags(int count, int outputs)
{
    const int delay = d_move_tags && !d_tags.empty() ? d_channel->latency() : 0;
    for (const tag_t& tag : d_tags)
        d_delayed_tags.emplace_back(tag).offset = input_sample_of(tag) + delay;

    const std::uint64_t position = d_channel->position();
    for (; !d_delayed_tags.empty() && d_delayed_tags.front().offset < position + count;
         d_delayed_tags.pop_front()) {
        tag_t& tag = d_delayed_tags.front();
        const std::uint64_t ahead = tag.offset - std::min(tag.offset, position);
        for (int port = 0; port < outputs; ++port) {
            tag.offset = nitems_written(port) + ahead;
            add_item_tag(port, tag);
        }
    }
}

// A source repeats its tags after every overflow, which must not undo a later setting.
void channel_block_impl::follow_device(const tag_t& tag, int port)
{
    if (!d_follow_rx_tags || (tag.key != rate_key && tag.key != frequency_key))
        return;
    pmt::pmt_t& last = d_device_values[port][tag.key == rate_key];
    if (last && pmt::equal(last, tag.value))
        return;
    const pmt::pmt_t name = pmt::intern(tag.key == rate_key ? "samp_rate" : "carrier_hz");
    if (obey(pmt::cons(name, tag.value), tag_place{ input_sample_of(tag), d_move_tags }))
        last = tag.value;
}

bool channel_block_impl::obey(const pmt::pmt_t& command, std::optional<tag_place> tag)
{
    try {
        obey_command(*d_channel, command, d_named, tag);
        return true;
    } catch (const std::exception& error) { // it must not end the block's thread
        refuse(error.what());
        return false;
    }
}

} // namespace gr::fading
