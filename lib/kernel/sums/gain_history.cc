// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/gain_history.h"

#include <functional>

namespace gr::fading::kernel {

gain_history::gain_history(int links, sum_structure structure)
    : d_links(links), d_batch_length(structure.batch), d_batches(structure.batches)
{
    for (batch& each : d_batches)
        each.parts = sparse_zeros<part>(d_batch_length);
}

// At worst every row has a value for each sample.
void gain_history::reserve(int paths)
{
    if (paths <= d_paths)
        return;
    for (batch& each : d_batches) {
        auto larger =
            sparse_zeros<sample>(std::size_t(paths * d_links + 1) * d_batch_length + padding);
        std::copy_n(each.values.get(), each.value_count, larger.get());
        each.values = std::move(larger);
    }
    d_paths = paths;
}

void gain_history::begin_batch()
{
    std::rotate(d_batches.begin(), d_batches.begin() + 1, d_batches.end());
    d_batches.back().part_count = d_batches.back().value_count = 0;
}

void gain_history::clear()
{
    for (batch& each : d_batches)
        each.part_count = each.value_count = 0;
}

bool gain_history::has(std::uint64_t position) const
{
    const batch& open = d_batches.back();
    if (open.part_count == 0)
        return false;
    const part& last = open.parts[open.part_count - 1];
    return position < last.position + last.count;
}

// Returns its rows, as zeros.
sample* gain_history::add(part next)
{
    batch& open = d_batches.back();
    const std::size_t knots = std::size_t(next.paths) * d_links * next.row_length;
    next.first_value = open.value_count;
    open.parts[open.part_count++] = next;
    open.value_count += knots + (next.has_tone ? next.count : 0);
    std::fill_n(&open.values[next.first_value], knots, sample());
    return &open.values[next.first_value];
}

void gain_history::record(
    const path_list& paths, const frame& this_frame, int offset, int count, const sample* tone)
{
    const int first_knot = offset >> this_frame.shift;
    const int knots = ((offset + count - 1) >> this_frame.shift) + 2 - first_knot;
    const bool keeps_knots = this_frame.shift > 0 && knots <= count;
    part next{ this_frame.start + offset, 0, count, 0, count, 0, 0, tone != nullptr };
    if (keeps_knots) {
        next.row_length = knots;
        next.shift = this_frame.shift;
        next.offset = offset - (first_knot << next.shift);
    }
    for (const live_path& each : paths)
        next.paths = std::max(next.paths, each.index + 1);

    sample* const rows = add(next);
    const knot_grid grid{ this_frame.shift, offset, knot_stride(d_links) / 2 };
    for (const live_path& each : paths) {
        for (int link = 0; link < d_links; ++link) {
            sample* row = rows + std::size_t(each.index * d_links + link) * next.row_length;
            const sample* source = each.knots(link);
            if (keeps_knots)
                std::transform(row, row + knots, source + first_knot, row, std::plus());
            else
                d_loops.expand(source, grid, true, row, count);
        }
    }
    if (tone)
        std::copy_n(tone, count, rows + std::size_t(next.paths) * d_links * next.row_length);
}

void gain_history::record_ports(std::uint64_t position,
                                const link_order& links,
                                const std::vector<const sample*>& ports)
{
    const int paths = (int(ports.size()) + d_links - 1) / d_links;
    reserve(paths);
    begin_batch();
    sample* const rows =
        add({ position, 0, d_batch_length, paths, d_batch_length, 0, 0, false });
    for (std::size_t port = 0; port < ports.size(); ++port)
        std::copy_n(ports[port],
                    d_batch_length,
                    rows + std::size_t(links.row_of_port(int(port))) * d_batch_length);
}

void gain_history::expand(
    const batch& source, const part& each, int row, int skipped, int count, sample* out) const
{
    const sample* const rows = &source.values[each.first_value];
    const sample* knots = rows + std::size_t(row) * each.row_length;
    constexpr int rise_offset = knot_stride(1) / 2;
    sample with_rises[knot_stride(1)];
    if (each.shift > 0) {
        for (int k = 0; k + 1 < each.row_length; ++k) {
            with_rises[k] = knots[k];
            with_rises[k + rise_offset] = knots[k + 1] - knots[k];
        }
        knots = with_rises;
    }
    d_loops.expand(
        knots, { each.shift, each.offset + skipped, rise_offset }, false, out, count);
    if (each.has_tone)
        d_loops.multiply_by(
            rows + std::size_t(each.paths) * d_links * each.row_length + skipped, out, count);
}

void gain_history::read(std::int64_t position,
                        int count,
                        const link_order& links,
                        sample* const* ports,
                        int port_count,
                        std::size_t first) const
{
    if (port_count == 0)
        return;
    for (int port = 0; port < port_count; ++port)
        std::fill_n(ports[port] + first, count, sample());
    const auto is_past = [&](const part& each) {
        return std::int64_t(each.position + each.count) <= position;
    };
    for (const batch& source : d_batches) {
        const part *parts = source.parts.get(), *end = parts + source.part_count;
        for (const part* each = std::partition_point(parts, end, is_past); each != end;
             ++each) {
            const auto start = std::int64_t(each->position), from = std::max(position, start);
            const int length = int(std::min(position + count, start + each->count) - from);
            if (length <= 0)
                break;
            for (int port = 0; port < std::min(port_count, each->paths * d_links); ++port)
                expand(source,
                       *each,
                       links.row_of_port(port),
                       int(from - start),
                       length,
                       ports[port] + first + (from - position));
        }
    }
}

void gain_history::serialize(archive& store)
{
    int paths = d_paths;
    store(paths);
    reserve(paths);
    for (batch& each : d_batches) {
        store(each.part_count, each.value_count);
        store.items(each.parts.get(), each.part_count);
        store.items(each.values.get(), each.value_count);
    }
}

} // namespace gr::fading::kernel
