// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/support/worker_pool.h"

#include "kernel/support/flush_denormals.h"

#include <pthread.h>

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

namespace gr::fading::kernel {
namespace {

// A forked child has none of the threads.
std::atomic<int> forks{ 0 };
[[maybe_unused]] const int counts_forks = pthread_atfork(nullptr, nullptr, [] { ++forks; });

// To sleep and wake takes about so long, so a thread first waits as long awake.
template <class Condition>
void wait_briefly(Condition holds)
{
    const auto limit = std::chrono::steady_clock::now() + std::chrono::microseconds(40);
    while (!holds() && std::chrono::steady_clock::now() < limit)
        std::this_thread::yield();
}

} // namespace

struct worker_pool::shared_queue {
    // Does one job of the oldest task. The caller takes the last and the others the first, so
    // that each mostly gets neighbours.
    bool do_one(int worker)
    {
        std::unique_lock lock(mutex);
        task* jobs = oldest;
        if (!jobs)
            return false;
        const int job = worker == 0 ? --jobs->d_end : jobs->d_first++;
        if (jobs->d_first == jobs->d_end)
            oldest = jobs->d_next;
        lock.unlock();
        jobs->work(job, worker);
        if (--jobs->d_unfinished == 0 && worker != 0) {
            lock.lock();
            done.notify_all();
        }
        return true;
    }

    void serve(int worker)
    {
        const flush_denormals guard;
        for (;;) {
            while (do_one(worker)) {
            }
            wait_briefly([&] { return oldest.load(); });
            std::unique_lock lock(mutex);
            wake.wait(lock, [&] { return stopping || oldest; });
            if (stopping)
                return;
        }
    }

    void stop()
    {
        std::unique_lock lock(mutex);
        stopping = true;
        lock.unlock();
        wake.notify_all();
        for (std::thread& each : threads)
            each.join();
    }

    std::mutex mutex;
    std::condition_variable wake, done;
    std::atomic<task*> oldest{ nullptr }; // of those with jobs to take
    task* newest = nullptr;
    bool stopping = false;
    std::vector<std::thread> threads;
    const int forks_at_start = forks;
};

worker_pool::worker_pool(int workers)
    : d_size(workers), d_queue(workers > 1 ? std::make_unique<shared_queue>() : nullptr)
{
    try {
        for (int worker = 1; worker < workers; ++worker)
            d_queue->threads.emplace_back(&shared_queue::serve, d_queue.get(), worker);
    } catch (...) {
        d_queue->stop();
        throw;
    }
}

worker_pool::~worker_pool()
{
    if (has_no_threads())
        (void)d_queue.release(); // its locks may be held by threads that are not there
    else
        d_queue->stop();
}

bool worker_pool::has_no_threads() const
{
    return !d_queue || d_queue->forks_at_start != forks;
}

void worker_pool::submit(task& jobs, int count)
{
    if (has_no_threads() || count == 0) {
        for (int job = 0; job < count; ++job)
            jobs.work(job, 0);
        return;
    }
    jobs.d_first = 0;
    jobs.d_unfinished = jobs.d_end = jobs.d_count = count;
    jobs.d_next = nullptr;
    std::unique_lock lock(d_queue->mutex);
    if (d_queue->oldest)
        d_queue->newest->d_next = &jobs;
    else
        d_queue->oldest = &jobs;
    d_queue->newest = &jobs;
    lock.unlock();
    d_queue->wake.notify_all();
}

void worker_pool::finish(task& jobs)
{
    const auto is_done = [&] { return jobs.d_unfinished == 0; };
    if (is_done())
        return;
    const flush_denormals guard;
    if (has_no_threads()) { // forked with jobs under way: any of them may be half done
        submit(jobs, jobs.d_count);
        jobs.d_unfinished = 0;
        return;
    }
    while (!is_done() && d_queue->do_one(0)) {
    }
    wait_briefly(is_done);
    std::unique_lock lock(d_queue->mutex);
    d_queue->done.wait(lock, is_done);
}

} // namespace gr::fading::kernel
