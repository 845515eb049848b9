// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/link.h"

namespace gr::fading::emulator {
namespace {

constexpr sample_count samples_per_line = 8; // of the cache
constexpr sample_count discarded_at_once = 16384;

} // namespace

const sample* zeros(sample_count& count)
{
    static const std::vector<sample> none(8192);
    count = std::min<sample_count>(count, none.size());
    return none.data();
}

antenna_rows::antenna_rows(int antennas, sample_count count)
    : d_antennas(antennas),
      d_count(count),
      d_stride((count / samples_per_line + 1) * samples_per_line),
      d_samples(allocate(antennas * d_stride))
{
}

void antenna_rows::clear(sample_count count)
{
    for (int antenna = 0; antenna < d_antennas; ++antenna)
        std::fill_n(row(antenna), count, sample());
}

void antenna_rows::add(const antenna_rows& other)
{
    for (int antenna = 0; antenna < d_antennas; ++antenna) {
        float* __restrict sum = reinterpret_cast<float*>(row(antenna));
        const float* __restrict term = reinterpret_cast<const float*>(other.row(antenna));
        for (sample_count i = 0, parts = 2 * d_count; i < parts; ++i)
            sum[i] += term[i];
    }
}

link::link(std::shared_ptr<kernel::channel> channel, int radios_latency)
    : d_channel(std::move(channel)),
      d_radios_latency(radios_latency),
      d_inputs(d_channel->n_tx())
{
}

void link::push(int antenna, const piece& samples, const std::vector<tag>& tags)
{
    static const pmt::pmt_t command_key = pmt::intern("fading_cmd");
    for (tag each : tags) {
        each.offset += d_inputs[antenna].end();
        if (add_once(d_tags, each) && pmt::equal(each.key, command_key))
            d_commands.push_back(each);
    }
    d_inputs[antenna].push(samples);
}

bool link::has_input_for(sample_count end) const
{
    return std::all_of(d_inputs.begin(), d_inputs.end(), [&](const sample_queue& each) {
        return each.end() >= end + lookahead();
    });
}

bool link::is_silent(sample_count first, sample_count end) const
{
    return std::all_of(d_inputs.begin(), d_inputs.end(), [&](const sample_queue& each) {
        return each.is_silent(first, end);
    });
}

bool link::has_only_silence(sample_count end) const { return is_silent(d_heard, end); }

// After a pause FFTs begin other blocks, which changes the samples within their error. That
// must not depend on how a sender cuts its messages.
bool link::is_mute(sample_count end, bool is_sender_away) const
{
    const sample_count own_end = std::max(position(), end + d_shift);
    return (is_sender_away || d_channel->batch_latency() == 0) &&
           is_silent(d_heard + d_shift - d_channel->memory(), own_end) &&
           d_channel->stays_silent(own_end - position());
}

// It stays behind by the channel's memory, which render() then fills before anything is heard.
// After silence the delay lines are right as they are, and a change then begins on time.
void link::pass_over(sample_count end)
{
    d_heard = end;
    const sample_count memory = d_channel->memory();
    const bool is_empty = d_channel->batch_latency() == 0 && has_input_for(end) &&
                          is_silent(end + d_shift - memory, end + d_shift);
    const sample_count until =
        is_empty ? end + d_shift : end + std::min<sample_count>(d_shift, 0) - memory;
    if (until <= position())
        return;
    d_channel->skip(until - position());
    for (sample_queue& each : d_inputs)
        each.drop_until(until);
}

antenna_rows link::render(sample_count end)
{
    const sample_count first = d_heard + d_shift, count = end - std::exchange(d_heard, end);
    while (position() < first) {
        const sample_count unheard = std::min(first - position(), discarded_at_once);
        run(antenna_rows(d_channel->n_rx(), unheard), 0, unheard);
    }
    antenna_rows out(d_channel->n_rx(), count);
    const sample_count before_start = std::min(count, position() - first);
    out.clear(before_start);
    run(out, before_start, count - before_start);
    return out;
}

void link::run(const antenna_rows& out, sample_count first, sample_count count)
{
    const sample* inputs[kernel::max_antennas];
    kernel::shared_input* shared[kernel::max_antennas];
    sample* outputs[kernel::max_antennas];
    for (const sample_count end = first + count; first < end; first += count) {
        count = end - first;
        for (std::size_t tx = 0; tx < d_inputs.size(); ++tx) {
            const piece& next = d_inputs[tx].front();
            count = std::min(count, next.count);
            inputs[tx] = next.data ? next.data.get() : zeros(count);
            shared[tx] = next.shared.get();
        }
        for (int rx = 0; rx < d_channel->n_rx(); ++rx)
            outputs[rx] = out.row(rx) + first;
        d_channel->process_shared(inputs, shared, outputs, count);
        for (sample_queue& each : d_inputs)
            each.drop_until(each.start() + count);
    }
}

} // namespace gr::fading::emulator
