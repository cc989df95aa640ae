/* The assertions are on, and can fail: each call here breaks a contract, in a child process. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: the name is reserved for just this */

#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

enum { N = 40, ROOM = 1 << 16 };

/* Squares N limbs, with the result `distance` limbs after the operand. */
static void square(const kernel_set *set, const algorithm *row, options q, size_t distance) {
    static limb numbers[3 * N], scratch[ROOM];
    q.threads = 1;
    q.tuning.dyadic_rows = 1;
    q.tuning.dyadic_row[0] = (dyadic_row){384, {DYADIC_CLASSIC, 0}, 1};
    set->multiply(numbers + distance, numbers, N, NULL, N, scratch, &q, row);
}

static void overlap_the_operand(const kernel_set *set) {
    square(set, find_row(set, "classic"), (options){0}, N - 1);
}

static void force_too_large_a_k(const kernel_set *set) {
    square(set, find_row(set, "ssa"), (options){.k = set->ssa_max_k((lengths){N, N, true}) + 1}, N);
}

static void force_too_wide_digits(const kernel_set *set) {
    square(set, find_row(set, "ntt"), (options){.ntt_width = set->ntt_width(N) + 1}, N);
}

static plan plan_too_little(lengths lengths, const options *options, const algorithm *self) {
    (void)options;
    (void)self;
    return (plan){.scratch = lengths.an / 2, .threads = 1};
}

static void use_more_scratch_than_planned(const kernel_set *set) {
    algorithm row = *find_row(set, "karatsuba");
    row.plan = plan_too_little;
    square(set, &row, (options){0}, N);
}

static void expect_abort(const kernel_set *set, void call(const kernel_set *),
                         const char *condition) {
    int ends[2], status = 0;
    pid_t child = fflush(NULL) == 0 && pipe(ends) == 0 ? fork() : -1;
    if (child < 0) {
        abort();
    }
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        dup2(ends[1], STDERR_FILENO);
        call(set);
        _exit(0);
    }
    close(ends[1]);
    char message[1000] = "";
    size_t length = 0;
    for (ssize_t got = 1; got > 0; length += got > 0 ? (size_t)got : 0) {
        got = read(ends[0], message + length, sizeof message - 1 - length);
    }
    close(ends[0]);
    waitpid(child, &status, 0);
    expect(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT &&
               strstr(message, "broken contract") && strstr(message, condition),
           "no assertion of `%s` failed; the child said: %s", condition, message);
}

void check_contracts(const kernel_set *set) {
    expect_abort(set, overlap_the_operand, "apart");
    expect_abort(set, force_too_large_a_k, "ssa_max_k");
    expect_abort(set, force_too_wide_digits, "ntt_width");
    expect_abort(set, use_more_scratch_than_planned, "scratch_holds");
}
