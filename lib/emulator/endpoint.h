// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Where the samples of one antenna come from, or go to. One thread calls an endpoint, and no
// call may block. Each round of that thread is: prepare() on all, one sleep, poll() on all, and
// then reading and writing.

#include "emulator/samples.h"

#include <poll.h>

#include <functional>

namespace gr::fading::emulator {

using warner = std::function<void(const std::string&)>;

//! What ends a sleep.
class wait_set
{
public:
    void clear();
    //! Returns its number.
    int add(int descriptor, short events = POLLIN);
    void cancel_sleep() { d_is_cancelled = true; }
    void sleep(double longest_s);
    bool has_stirred(int number) const { return d_descriptors[number].revents != 0; }

private:
    std::vector<pollfd> d_descriptors;
    bool d_is_cancelled = false;
};

class endpoint
{
public:
    virtual ~endpoint() = default;

    virtual void poll(const wait_set& waits) = 0;
    //! Whether a peer is there.
    virtual bool is_present() const = 0;
    //! The peers that have gone so far.
    virtual int departures() const = 0;
    virtual std::string description() const = 0;
};

class inlet : public endpoint
{
public:
    //! `is_wanted` tells whether read() will be called. If not, samples must not end the sleep.
    virtual void prepare(wait_set& waits, bool is_wanted) = 0;
    //! What has come, of any length.
    virtual std::optional<chunk> read() = 0;
    //! More will be read, so the peer may send it while these samples are worked on.
    virtual void ask() {}
    //! Whether samples wait, wanted or not.
    virtual bool has_samples() { return false; }
    //! What a peer that has gone had sent, and read() has not given.
    virtual std::vector<chunk> take_remains() { return {}; }
};

class outlet : public endpoint
{
public:
    //! `has_samples` tells whether any wait to be written. If not, capacity need not end the
    //! sleep.
    virtual void prepare(wait_set& waits, bool has_samples) = 0;
    //! The most samples that write() takes now.
    virtual sample_count capacity() = 0;
    //! Whether its peer would take samples. It is called now and then, with samples or without.
    virtual bool is_asked() { return capacity() > 0; }
    //! Takes all of it, or none if the peer has just gone. It is given no silent piece.
    virtual bool write(const chunk& samples) = 0;
};

//! Samples and tags that wait for an outlet.
class outgoing_queue
{
public:
    const sample_queue& samples() const { return d_samples; }
    //! The tags' offsets count as the queue does, and may lie beyond these samples.
    void push(piece samples, const std::vector<tag>& tags);
    //! Each returns whether the queue has shrunk.
    bool drop_until(sample_count position);
    bool write_to(outlet& sink);

private:
    sample_queue d_samples;
    std::vector<tag> d_tags;
};

} // namespace gr::fading::emulator
