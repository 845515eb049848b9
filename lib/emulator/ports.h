// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// An endpoint with its place in the cell's time: an input from an inlet, or an output to an
// outlet.

#include "emulator/endpoint.h"
#include "emulator/link.h"

namespace gr::fading::emulator {

class port
{
public:
    port(endpoint& own, bool starts_live) : is_live(starts_live), d_endpoint(own) {}

    endpoint& socket_or_device() const { return d_endpoint; }
    //! True once for each loss.
    bool has_lost_its_peer();

    //! Whether its peer's count of samples is tied to the cell's.
    bool is_live;
    //! The samples that its peer had counted when it hung, from which it will go on.
    sample_count counted = 0;

private:
    endpoint& d_endpoint;
    int d_departures = 0;
};

class input_port : public port
{
public:
    input_port(std::shared_ptr<inlet> from, int antenna, bool starts_live, warner warn);

    void feed(link& target) { d_links.push_back(&target); }
    //! The end of the input that the slowest link has used.
    sample_count used() const;
    sample_count end() const { return d_end; }

    void read_until(sample_count position);
    void push(const chunk& next);
    //! Silence in the sender's name.
    void pad_until(sample_count position);

    sample_count not_finite() const { return d_not_finite; }
    //! The latest pieces that were not silent, from which to tell the level.
    const std::deque<piece>& latest() const { return d_latest; }

    const std::shared_ptr<inlet> source;

private:
    piece made_finite(const piece& samples);
    void remember(const piece& samples);
    void hand_on(const piece& samples, const std::vector<tag>& tags);

    int d_antenna;
    warner d_warn;
    std::vector<link*> d_links;
    sample_count d_end = 0, d_not_finite = 0, d_latest_samples = 0;
    std::deque<piece> d_latest;
};

//! Its queue counts in the cell's time.
class output_port : public port, public outgoing_queue
{
public:
    output_port(std::shared_ptr<outlet> to, bool starts_live);

    bool write() { return write_to(*sink); }

    const std::shared_ptr<outlet> sink;
};

} // namespace gr::fading::emulator
