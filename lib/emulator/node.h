// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A radio: whether it is there, and where its count of samples lies in the cell's. A peer
// counts from 0 in both directions, so when it joins, both get the same origin: the earliest
// that puts neither on a sample that has been sent or heard in its name.

#include "emulator/ports.h"

namespace gr::fading::emulator {

class node
{
public:
    struct options {
        std::string name;
        std::vector<std::shared_ptr<inlet>> inlets;
        std::vector<std::shared_ptr<outlet>> outlets;
        bool is_optional = false;
    };
    struct incoming {
        node* sender;
        link* path;
    };

    node(const options& given, sample_count queue_samples, warner inform, warner warn);
    node(const node&) = delete;

    void link_to(node& receiver, link& path);

    bool is_present() const;
    //! Whether silence stands in for it, so that nobody waits.
    bool is_away() const { return d_is_optional && !d_has_joined; }
    bool has_joined() const { return d_has_joined; }
    sample_count origin() const { return d_origin; }
    int departures() const { return d_departures; }
    //! By all its antennas.
    sample_count sent() const;
    //! The sample at which its fullest output's queue is full.
    sample_count output_limit() const;

    //! Whether that input of its own would be read.
    bool wants(const input_port& input) const
    {
        return input.is_live && input.end() < limit_of(input);
    }

    //! One round of the cell's loop, in this order. write() returns whether a queue has shrunk.
    void prepare(wait_set& waits);
    void notice_departures(const wait_set& waits);
    void read();
    bool write();

    //! Silence in its name, as far as its links' queues allow.
    void pad_until(sample_count position);
    //! An optional node that has hung is away until that is taken back, or until its peer goes.
    void set_hung(bool is_hung);
    bool is_hung() const { return d_is_hung; }

    std::deque<input_port> inputs;
    std::deque<output_port> outputs;
    std::vector<incoming> links_in;

private:
    sample_count limit_of(const input_port& input) const
    {
        return input.used() + d_queue_samples;
    }
    sample_count furthest_sent() const;
    void end_run();
    void cut_links();
    void leave();
    void join();

    const std::string d_name;
    const bool d_is_optional;
    const sample_count d_queue_samples;
    const warner d_inform;
    std::vector<port*> d_ports;
    std::vector<link*> d_links_out;

    bool d_has_joined; // for one that is not optional, the stream waits at 0
    bool d_is_hung = false;
    int d_departures = 0;
    sample_count d_origin = 0;
    sample_count d_run_start = 0; // what came before this sample is from senders that have gone
};

} // namespace gr::fading::emulator
