// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/mixer.h"

namespace gr::fading::emulator {
namespace {

constexpr sample_count block_samples = 1
                                       << 17; // over all antenna pairs: a stop never waits long
constexpr double lead_s = 0.01;
constexpr sample_count max_lead = 1 << 16, unbounded = std::numeric_limits<sample_count>::max();

sample_count count_over_full_scale(const sample* samples, sample_count count)
{
    return std::count_if(samples, samples + count, [](sample each) {
        return std::max(std::abs(each.real()), std::abs(each.imag())) > 1;
    });
}

} // namespace

mixer::mixer(node& receiver, options given, const timing& rules)
    : d_node(receiver),
      d_options(std::move(given)),
      d_rules(rules),
      d_lead(std::clamp<sample_count>(std::llround(lead_s * rules.samp_rate), 1, max_lead)),
      d_terms(receiver.links_in.size())
{
    if (!d_options.front_end.empty() && d_options.front_end.size() != receiver.outputs.size())
        throw std::invalid_argument("a front end needs a channel for each antenna");
    int widest = 1;
    for (const auto& each : receiver.links_in)
        widest = std::max(widest, each.path->channel().n_tx());
    d_block = block_samples / (widest * receiver.outputs.size());
    if (rules.real_time)
        d_pace.emplace(rules.samp_rate);
    set_latency();
}

void mixer::set_latency()
{
    for (const auto& each : d_node.links_in)
        d_latency = d_rules.aligns ? 0 : std::max(d_latency, each.path->own_latency());
    for (const auto& each : d_node.links_in)
        each.path->set_latency(d_latency);
}

bool mixer::is_alone() const
{
    return std::all_of(d_node.links_in.begin(), d_node.links_in.end(), [](const auto& each) {
        return each.sender->is_away();
    });
}

sample_count mixer::known_from(const node::incoming& each) const
{
    const sample_count sent = each.sender->sent();
    const bool is_excused = d_excuses_silence && each.path->has_only_silence(sent);
    return sent - (is_excused ? 0 : each.path->lookahead());
}

// The sample up to which it is known what the node hears.
sample_count mixer::horizon() const
{
    const bool counts_all = is_alone();
    sample_count known = d_node.links_in.empty() ? 0 : unbounded;
    for (const auto& each : d_node.links_in)
        if (counts_all || !each.sender->is_away())
            known = std::min(known, known_from(each));
    if (!counts_all || !d_node.has_joined())
        return known;
    // Alone, it hears noise. A stack asks ahead without end, and would overflow its buffer, so
    // that keeps step with what it sends.
    return std::max(known, d_node.inputs.empty() ? unbounded : d_node.sent() + d_lead);
}

bool mixer::waits_for(const node& sender, const input_port& input) const
{
    if (is_alone())
        return &sender == &d_node && d_node.has_joined() && input.end() + d_lead <= d_position;
    return std::any_of(d_node.links_in.begin(), d_node.links_in.end(), [&](const auto& each) {
        return each.sender == &sender && !sender.is_away() &&
               input.end() - each.path->lookahead() <= d_position;
    });
}

bool mixer::plan(double now_s)
{
    if (d_position == 0) // until then a change can still raise a latency
        set_latency();
    d_end = std::min({ horizon(), d_node.output_limit(), d_position + d_block });
    for (const auto& each : d_node.links_in) {
        if (each.sender->is_away() && d_end > d_position) {
            each.sender->pad_until(d_end + each.path->lookahead());
            d_end = std::min(d_end, known_from(each));
        }
    }
    d_excuses_silence = false;
    d_held_until_s.reset();
    if (d_pace && d_end > d_position) {
        d_end = d_position + d_pace->allow(d_end - d_position, now_s);
        d_held_until_s = d_pace->due_s();
    }
    if (d_end <= d_position)
        return false;

    d_summed = 0;
    for (std::size_t index = 0; index < d_terms.size(); ++index) {
        const auto& [sender, path] = d_node.links_in[index];
        path->is_listened_to = !d_node.is_away();
        d_terms[index].is_done = false;
        d_terms[index].is_heard = path->is_listened_to && path->has_input_for(d_end) &&
                                  !path->is_mute(d_end, sender->is_away());
    }
    return true;
}

bool mixer::may_go_on() const
{
    return !d_held_until_s && std::min(horizon(), d_node.output_limit()) > d_position;
}

sample_count mixer::load() const
{
    sample_count pairs = 0;
    for (std::size_t index = 0; index < d_terms.size(); ++index)
        if (d_terms[index].is_heard)
            pairs += d_node.links_in[index].sender->inputs.size() * d_node.outputs.size();
    return pairs * (d_end - d_position);
}

void mixer::work(int job)
{
    if (d_terms.empty())
        return run_front_end();
    term& own = d_terms[job];
    link& path = *d_node.links_in[job].path;
    if (own.is_heard)
        own.samples = path.render(d_end);
    else
        path.pass_over(d_end);

    const std::scoped_lock lock(d_summing);
    own.is_done = true;
    for (; d_summed < d_terms.size() && d_terms[d_summed].is_done; ++d_summed) {
        const antenna_rows next = std::exchange(d_terms[d_summed].samples, {});
        if (!d_sum)
            d_sum = next;
        else if (next)
            d_sum.add(next);
    }
    if (d_summed == d_terms.size())
        run_front_end();
}

void mixer::add_impulses(sample_count count)
{
    const int antennas = int(d_node.outputs.size());
    if (!d_sum)
        (d_sum = antenna_rows(antennas, count)).clear(count);
    sample* rows[kernel::max_antennas];
    for (int antenna = 0; antenna < antennas; ++antenna)
        rows[antenna] = d_sum.row(antenna);
    d_options.impulses->process(rows, count, rows);
}

void mixer::run_front_end()
{
    const sample_count total = d_end - d_position;
    if (d_options.impulses && !d_node.is_away())
        add_impulses(total);
    if (d_node.is_away()) {
        for (const auto& each : d_options.front_end)
            each->skip(total);
    } else if (!d_options.front_end.empty()) {
        const antenna_rows in =
            std::exchange(d_sum, antenna_rows(d_node.outputs.size(), total));
        for (std::size_t antenna = 0; antenna < d_node.outputs.size(); ++antenna) {
            for (sample_count first = 0, count; first < total; first += count) {
                count = total - first;
                const sample* from = in ? in.row(antenna) : zeros(count);
                sample* to = d_sum.row(antenna) + first;
                d_options.front_end[antenna]->process(&from, &to, count);
            }
        }
    }
}

void mixer::deliver()
{
    std::vector<tag> tags;
    for (const auto& each : d_node.links_in) {
        for (tag& moved : each.path->take_tags(d_end)) {
            moved.offset += d_rules.moves_tags ? d_latency : 0;
            add_once(tags, moved);
        }
    }
    const sample_count count = d_end - std::exchange(d_position, d_end);
    const antenna_rows heard = std::exchange(d_sum, {});
    for (std::size_t antenna = 0; antenna < d_node.outputs.size(); ++antenna) {
        if (heard && d_options.clips)
            d_over_full_scale += count_over_full_scale(heard.row(antenna), count);
        d_node.outputs[antenna].push(heard ? heard.share(antenna) : piece{ nullptr, count },
                                     tags);
    }
}

} // namespace gr::fading::emulator
