// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Samples and tags on their way through the emulator. Samples are shared and never changed, so
// a queue copies only to join pieces.

#include <gnuradio/fading/kernel/channel.h>
#include <pmt/pmt.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <optional>
#include <utility>

namespace gr::fading::emulator {

using kernel::sample;
//! A number of samples, or a sample's place in a stream.
using sample_count = std::int64_t;
using buffer = std::shared_ptr<sample>;

//! Aligned for vectors, and not initialised.
buffer allocate(sample_count count);

//! Consecutive samples of one antenna.
struct piece {
    std::shared_ptr<const sample> data; //!< null for silence, which takes no memory
    sample_count count = 0;
    //! What its links have in common, if several hear it.
    std::shared_ptr<kernel::shared_input> shared{};

    piece part(sample_count first, sample_count length) const;
    //! Writes silence as zeros.
    void copy_to(sample* out) const;
};

piece copy_of(const void* samples, sample_count count);

struct tag {
    sample_count offset;
    pmt::pmt_t key, value, source;
};

//! Keeps `tags` in the order of their offsets, and returns whether it was new. A tag that
//! several antennas or links carry must come out once, or it would break a burst.
bool add_once(std::vector<tag>& tags, const tag& added);
//! Removes those before `end`, and returns them.
std::vector<tag> take_before(std::vector<tag>& tags, sample_count end);

struct chunk {
    piece samples;
    std::vector<tag> tags; //!< their offsets count from its first sample
    sample_count gap = 0;  //!< the samples that were lost just before these
};

//! Holds the samples of a stream from number start() to before end().
class sample_queue
{
public:
    sample_count start() const { return d_start; }
    sample_count end() const { return d_end; }
    sample_count size() const { return d_end - d_start; }

    void push(piece next);
    //! It must not be empty.
    const piece& front() const { return d_pieces.front(); }
    //! The first `count` samples as one piece, with silence written out.
    piece joined(sample_count count) const;
    void drop_until(sample_count position);

    //! These samples must have been pushed, but may have been dropped.
    bool is_silent(sample_count first, sample_count end) const;

private:
    std::deque<piece> d_pieces;
    sample_count d_start = 0, d_end = 0;
    sample_count d_dropped_signal_end = std::numeric_limits<sample_count>::min();
};

} // namespace gr::fading::emulator
