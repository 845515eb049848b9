// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Threads that share a channel's sums. One thread at a time may call a pool, and a task must
// stay alive and unchanged from submit() until finish(). Only the constructor allocates.

#include <atomic>
#include <memory>

namespace gr::fading::kernel {

//! Jobs that may be done in any order, by any worker, and more than once.
class task
{
public:
    virtual void work(int job, int worker) = 0;

protected:
    ~task() = default;

private:
    friend class worker_pool;
    int d_first = 0, d_end = 0; // the jobs that nobody has taken
    int d_count = 0;
    std::atomic<int> d_unfinished{ 0 };
    task* d_next = nullptr;
};

//! Threads that sleep until there are jobs. The caller is worker 0.
class worker_pool
{
public:
    explicit worker_pool(int workers);
    ~worker_pool();

    int size() const { return d_size; }

    //! Leaves the jobs to the other workers or, if there are none, does them.
    void submit(task& jobs, int count);
    //! Helps until they are done.
    void finish(task& jobs);

private:
    struct shared_queue;
    bool has_no_threads() const;

    int d_size;
    std::unique_ptr<shared_queue> d_queue;
};

} // namespace gr::fading::kernel
