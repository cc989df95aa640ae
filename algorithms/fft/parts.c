/* The FFT between its first pass and its last.  The first pass leaves 3, 5, 7 or 8 parts (see
 * outer_passes.c), and this file walks the tree of each part, on one thread or several. */
#pragma once
#include "outer_passes.c"

typedef struct {
    const fft_plan *plan;
    vcomplex *x, *y; /* y is NULL if there is no second operand */
    const tree_walk *walk;
} parts_job;

INLINE size_t block_of_part(const fft_plan *plan, size_t part) {
    return plan->radix == 8 ? 8 * (size_t)RIGHT_ANGLE_BLOCK + part : RIGHT_ANGLE_BLOCK;
}

/* Whole parts are too coarse to share out: three parts would keep two threads busy for only three
 * quarters of the time.  So the threads share one more pass, which is cut into eight *pieces* for
 * each part.  That pass splits each part into eight blocks, and the threads then take whole
 * blocks. */
enum { BLOCKS_OF_PART = 8, LEVELS_OF_PASS = 3 };

INLINE size_t block_size(const fft_plan *plan) {
    return part_points(plan) / LANES / BLOCKS_OF_PART;
}

/* Returns the index of the vector at which piece `item` of the shared pass starts. */
INLINE size_t start_of_piece(const fft_plan *plan, size_t item) {
    size_t part = item / BLOCKS_OF_PART, piece = item % BLOCKS_OF_PART;
    return part * part_points(plan) / LANES + piece * block_size(plan) / BLOCKS_OF_PART;
}

static void split_piece(void *argument, size_t item, unsigned worker) {
    (void)worker;
    const parts_job *job = argument;
    size_t start = start_of_piece(job->plan, item), stride = block_size(job->plan);
    const root_powers *w = &tabled_roots[block_of_part(job->plan, item / BLOCKS_OF_PART)].own;
    fft_split(job->x + start, stride, stride / BLOCKS_OF_PART, w, BLOCKS_OF_PART);
    if (job->y && job->walk->splits_y) {
        fft_split(job->y + start, stride, stride / BLOCKS_OF_PART, w, BLOCKS_OF_PART);
    }
}

static void walk_block(void *argument, size_t item, unsigned worker) {
    (void)worker;
    const parts_job *job = argument;
    size_t start = item * block_size(job->plan);
    size_t b = BLOCKS_OF_PART * block_of_part(job->plan, item / BLOCKS_OF_PART);
    walk_tree(job->x + start, job->y ? job->y + start : NULL, b + item % BLOCKS_OF_PART,
              job->plan->levels - LEVELS_OF_PASS, job->walk);
}

static void join_piece(void *argument, size_t item, unsigned worker) {
    (void)worker;
    const parts_job *job = argument;
    size_t start = start_of_piece(job->plan, item), stride = block_size(job->plan);
    const root_powers *w = &tabled_roots[block_of_part(job->plan, item / BLOCKS_OF_PART)].own;
    fft_join(job->x + start, stride, stride / BLOCKS_OF_PART, w, BLOCKS_OF_PART);
}

/* Applies `walk` to the tree of every part, on the team's threads if it can.  The passes are the
 * same on any number of threads, and so is their error. */
static void walk_parts(const fft_setup *setup, vcomplex *x, vcomplex *y, const tree_walk *walk) {
    const fft_plan *plan = &setup->plan;
    if (!setup->team || setup->team->size == 1 || radix_for(plan->levels) != BLOCKS_OF_PART) {
        for (size_t part = 0, start = 0; part < plan->radix; part++) {
            walk_tree(x + start, y ? y + start : NULL, block_of_part(plan, part), plan->levels,
                      walk);
            start += part_points(plan) / LANES;
        }
        return;
    }
    parts_job job = {plan, x, y, walk};
    size_t count = plan->radix * BLOCKS_OF_PART;
    parallel_for(setup->team, count, split_piece, &job);
    parallel_for(setup->team, count, walk_block, &job);
    if (walk->joins) {
        parallel_for(setup->team, count, join_piece, &job);
    }
}
