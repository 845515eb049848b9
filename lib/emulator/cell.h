// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Nodes and links, joined up, and the loop that moves their samples. One thread runs the loop,
// and shares the links with workers when there is enough to do. What is marked "between runs"
// is for that thread alone; any thread may call the rest.

#include "emulator/mixer.h"
#include "kernel/support/fair_mutex.h"
#include "kernel/support/worker_pool.h"

namespace gr::fading::emulator {

struct node_status {
    bool is_present, is_away, is_hung;
    int departures, latency;
    sample_count origin, sent, not_finite, position, queued, over_full_scale;
};

//! How one endpoint of a node stands.
struct port_status {
    bool is_input, is_present;
    //! An input has samples that wait, or an output's peer asks for some.
    bool is_ready;
    //! Others cannot go on until this input has sent more, or this output has taken more.
    bool holds_up;
    //! An input is not read, because its links' queues are full.
    bool is_backed_up;
    //! The samples that have passed it since the node joined, and those that wait to.
    sample_count passed, queued;
};

class cell final : private kernel::task
{
public:
    struct node_options : node::options, mixer::options {};
    struct link_options {
        std::size_t sender, receiver;
        std::shared_ptr<kernel::channel> channel;
        int radios_latency = 0;
    };
    struct options : mixer::timing {
        std::vector<node_options> nodes;
        std::vector<link_options> links;
        sample_count queue_samples = 1;
        int threads = 1;
        warner inform, warn;
        //! Given a link's number, a `fading_cmd` tag's value, and its sample. It may be slow.
        std::function<void(std::size_t, const pmt::pmt_t&, sample_count)> obey;
    };

    explicit cell(const options& given);

    void run(double duration_s);
    //! No sample passes a link while the cell is locked.
    void lock() { d_mutex.lock(); }
    void unlock() { d_mutex.unlock(); }

    std::vector<node_status> status();
    //! For each antenna, the latest samples from that node which were not silent.
    std::vector<std::vector<piece>> latest_sent(std::size_t index);

    //! Between runs. For each node, its inputs and then its outputs.
    std::vector<std::vector<port_status>> ports();
    void set_hung(std::size_t index, bool is_hung);
    void excuse_silent_senders();

private:
    void read();
    void obey_commands();
    bool mix_and_write();
    void finish_pass();
    void work(int job, int worker) override;
    double pause_s() const;

    kernel::fair_mutex d_mutex;
    std::deque<node> d_nodes;
    std::deque<link> d_links;
    std::deque<mixer> d_mixers;
    const sample_count d_queue_samples;
    const decltype(options::obey) d_obey;
    wait_set d_waits;
    bool d_is_busy = true;

    kernel::worker_pool d_workers;
    std::vector<mixer*> d_planned;
    std::vector<std::pair<mixer*, int>> d_jobs;
    std::mutex d_failing;
    std::exception_ptr d_failure; // of a job
};

} // namespace gr::fading::emulator
