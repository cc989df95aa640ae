/* A loop whose rounds are shared out over threads. */
#pragma once
#include "../float_state.h"
#include "../simd/simd.h"
#include <stdatomic.h>

#include "../system/threads.h"

/* Does round `item` of `job`.  `worker` is below the thread count, and names that thread's scratch.
 */
typedef void task(void *job, size_t item, unsigned worker);

typedef struct {
    task *run;
    void *job;
    size_t count, stride;
    atomic_size_t next;
} shared_loop;

typedef struct {
    shared_loop *loop;
    unsigned number;
    system_thread thread;
} loop_worker;

static void work_on_loop(const loop_worker *worker) {
    shared_loop *loop = worker->loop;
    for (;;) {
        size_t first = atomic_fetch_add(&loop->next, loop->stride);
        if (first >= loop->count) {
            return;
        }
        for (size_t item = first; item < min_size(first + loop->stride, loop->count); item++) {
            loop->run(loop->job, item, worker->number);
        }
    }
}

/* Not every system gives a new thread the floating-point state of its creator. */
static void start_worker(void *worker) {
    enter_default_float_state();
    work_on_loop(worker);
}

/* Runs items 0 to count - 1 in any order.  If a thread cannot start, the others do its share. */
static void parallel_for(unsigned threads, size_t count, task *run, void *job) {
    ASSERT(threads >= 1 && threads <= MAX_THREADS);
    if (threads <= 1 || count <= 1) {
        for (size_t item = 0; item < count; item++) {
            run(job, item, 0);
        }
        return;
    }
    shared_loop loop = {run, job, count, ceil_div(count, (size_t)32 * threads), 0};
    loop_worker workers[MAX_THREADS];
    unsigned started = 1;
    for (; started < threads; started++) {
        loop_worker *worker = &workers[started];
        *worker = (loop_worker){&loop, started, {.run = start_worker, .argument = worker}};
        if (!start_thread(&worker->thread)) {
            break;
        }
    }
    workers[0] = (loop_worker){.loop = &loop, .number = 0};
    work_on_loop(&workers[0]);
    for (unsigned number = 1; number < started; number++) {
        join_thread(&workers[number].thread);
    }
}

/* Starting a thread costs tens of microseconds in each phase, so each must bring enough work. */
enum { LIMBS_PER_THREAD = 1 << 15 };

static unsigned threads_worth_starting(lengths lengths, const options *options) {
    return (unsigned)max_size(
        1, min_size(options->threads, (lengths.an + lengths.bn) / LIMBS_PER_THREAD));
}
