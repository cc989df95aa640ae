/* Parallel loops, whose iterations are divided among a team of threads.
 *
 * Starting a thread takes about 50 microseconds, and a product has up to a dozen loops.  So the
 * threads are started only once for each product.  The loops follow each other closely, so between
 * loops the threads do not sleep: they only yield the processor. */
#pragma once
#include <stdatomic.h>

#include "../float_state.h"
#include "../simd/simd.h"
#include "../system/threads.h"

/* Runs iteration `item` of `job`.  `worker` is the number of the calling thread, below the team's
 * size.  A task uses that number to find the thread's own scratch. */
typedef void task(void *job, size_t item, unsigned worker);

typedef struct thread_team thread_team;

typedef struct {
    thread_team *team;
    unsigned number;
    system_thread thread;
} team_member;

/* A loop is cut into chunks of iterations.  The chunk numbers do not restart for a new loop: if one
 * loop had chunks 0 to 63, the next starts at 64.  A thread claims a chunk by incrementing `taken`,
 * and only then reads `loop`.  That is safe because `loop` does not change until all its chunks are
 * done. */
struct thread_team {
    unsigned size; /* includes the thread that started the team */
    struct {
        task *run;
        void *job;
        size_t count, chunk_size, first_chunk;
    } loop;
    atomic_size_t offered, taken, done;
    atomic_bool dismissed;
    team_member members[MAX_THREADS];
};

/* Claims and runs chunks until every chunk of the current loop has been claimed. */
static void do_offered_chunks(thread_team *team, unsigned worker) {
    size_t chunk = atomic_load(&team->taken);
    while (chunk < atomic_load(&team->offered)) {
        if (atomic_compare_exchange_weak(&team->taken, &chunk, chunk + 1)) {
            size_t first = (chunk - team->loop.first_chunk) * team->loop.chunk_size;
            size_t end = min_size(first + team->loop.chunk_size, team->loop.count);
            for (size_t item = first; item < end; item++) {
                team->loop.run(team->loop.job, item, worker);
            }
            atomic_fetch_add(&team->done, 1);
            chunk = atomic_load(&team->taken);
        }
    }
}

/* Runs chunks as they are offered, until stop_team().  This is a team member's main function. */
static void serve_team(void *argument) {
    const team_member *member = argument;
    enter_default_float_state(); /* on some systems a new thread does not inherit the state */
    while (!atomic_load(&member->team->dismissed)) {
        do_offered_chunks(member->team, member->number);
        yield_thread();
    }
}

static void start_members(thread_team *team, unsigned size) {
    atomic_init(&team->offered, 0);
    atomic_init(&team->taken, 0);
    atomic_init(&team->done, 0);
    atomic_init(&team->dismissed, false);
    for (; team->size < size; team->size++) {
        team_member *member = &team->members[team->size];
        *member = (team_member){team, team->size, {.run = serve_team, .argument = member}};
        if (!start_thread(&member->thread)) {
            break;
        }
    }
}

/* Starts a team of `size` threads, counting the caller.  If a thread cannot start, the team is
 * smaller.  `*team` must stay at the same address until stop_team(). */
INLINE void start_team(thread_team *team, unsigned size) {
    ASSERT(size >= 1 && size <= MAX_THREADS);
    team->size = 1;
    if (size > 1) {
        start_members(team, size);
    }
}

INLINE void stop_team(thread_team *team) {
    for (unsigned number = 1; number < team->size; number++) {
        atomic_store(&team->dismissed, true);
        join_thread(&team->members[number].thread);
    }
}

/* Runs items 0 to count - 1 in any order.  Without a team, the calling thread does them all. */
static void parallel_for(thread_team *team, size_t count, task *run, void *job) {
    if (!team || team->size == 1 || count <= 1) {
        for (size_t item = 0; item < count; item++) {
            run(job, item, 0);
        }
        return;
    }
    enum { CHUNKS_PER_THREAD = 32 }; /* with small chunks, a slow thread delays the end little */
    team->loop.run = run;
    team->loop.job = job;
    team->loop.count = count;
    team->loop.chunk_size = ceil_div(count, (size_t)CHUNKS_PER_THREAD * team->size);
    team->loop.first_chunk = atomic_load(&team->offered);
    size_t end = team->loop.first_chunk + ceil_div(count, team->loop.chunk_size);
    atomic_store(&team->offered, end);
    do_offered_chunks(team, 0);
    while (atomic_load(&team->done) < end) {
        yield_thread();
    }
}

/* Each thread needs this much work to repay the cost of starting it and of moving data between
 * caches. */
enum { LIMBS_PER_THREAD = 1 << 15 };

static unsigned threads_worth_starting(lengths lengths, const options *options) {
    return (unsigned)max_size(
        1, min_size(options->threads, (lengths.an + lengths.bn) / LIMBS_PER_THREAD));
}
