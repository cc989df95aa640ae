/* Loops whose rounds are shared out over a team of threads.
 *
 * Starting a thread takes about 50 microseconds, and a product has up to a dozen loops.  So the
 * threads are started once for a product.  Between its loops, which follow each other closely, they
 * only yield the processor. */
#pragma once
#include <stdatomic.h>

#include "../float_state.h"
#include "../simd/simd.h"
#include "../system/threads.h"

/* Does round `item` of `job`.  `worker` is below the team's size, and names that thread's scratch.
 */
typedef void task(void *job, size_t item, unsigned worker);

typedef struct thread_team thread_team;

typedef struct {
    thread_team *team;
    unsigned number;
    system_thread thread;
} team_member;

/* A loop is cut into chunks, which are numbered on from one loop to the next.  A thread takes a
 * chunk by raising `taken`.  Only then does it read the loop, which stays until all its chunks are
 * done. */
struct thread_team {
    unsigned size; /* with the thread that started the team */
    struct {
        task *run;
        void *job;
        size_t count, chunk_size, first_chunk;
    } loop;
    atomic_size_t offered, taken, done;
    atomic_bool dismissed;
    team_member members[MAX_THREADS];
};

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

static void serve_team(void *argument) {
    const team_member *member = argument;
    enter_default_float_state(); /* not every system passes that on to a new thread */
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

/* If a thread cannot start, the team is smaller.  It must stay where it is until stop_team(). */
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
    enum { CHUNKS_PER_THREAD = 32 }; /* so that a slow thread holds up little at the end */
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

/* A thread must bring enough work to be worth its start, and the moving of data between caches. */
enum { LIMBS_PER_THREAD = 1 << 15 };

static unsigned threads_worth_starting(lengths lengths, const options *options) {
    return (unsigned)max_size(
        1, min_size(options->threads, (lengths.an + lengths.bn) / LIMBS_PER_THREAD));
}
