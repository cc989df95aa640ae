/* Tells a stack overflow apart from other crashes.  Only the binding uses this file.
 *
 * After watch_stack(flag), a stack overflow in the calling thread sets *flag to 1.  The process
 * then dies of the same signal as it would have without watch_stack(). */
#ifndef SYSTEM_STACK_H
#define SYSTEM_STACK_H

#include <stdint.h>

#if defined(_WIN32)

/* Does nothing, because Windows reports a stack overflow with its own exception code. */
static inline void watch_stack(volatile int64_t *flag) { (void)flag; }

#else
#include <signal.h>
#include <sys/resource.h>

static struct {
    volatile int64_t *flag;
    uintptr_t top, reach;
} watched;

/* Sets the flag if the faulting address is in the watched stack or in the gap below it.  Then
 * raises the signal again. */
static void on_bad_access(int number, siginfo_t *info, void *context) {
    (void)context;
    if (info->si_code > 0 && watched.top - (uintptr_t)info->si_addr < watched.reach) {
        *watched.flag = 1;
    }
    (void)raise(number); /* the handler has been reset */
}

static inline void watch_stack(volatile int64_t *flag) {
    /* A large frame can skip the guard page and fault in the gap that the system keeps below the
     * stack.  So a fault in that gap also counts as an overflow. */
    enum { GAP_BYTES = 100 << 20, HANDLER_STACK_BYTES = 1 << 17 };
    static char handler_stack[HANDLER_STACK_BYTES];
    static const int signals[] = {SIGSEGV, SIGBUS};
    struct rlimit limit;
    struct sigaction action = {0};
    /* Leave an existing handler alone.  A sanitizer installs its own handler and signal stack, and
     * reports a stack overflow itself. */
    if (getrlimit(RLIMIT_STACK, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY ||
        sigaction(SIGSEGV, NULL, &action) != 0 || action.sa_handler != SIG_DFL ||
        sigaltstack(&(stack_t){.ss_sp = handler_stack, .ss_size = sizeof handler_stack}, NULL)) {
        return;
    }
    watched.flag = flag;
    watched.top = (uintptr_t)__builtin_frame_address(0);
    watched.reach = (uintptr_t)limit.rlim_cur + GAP_BYTES;
    action.sa_sigaction = on_bad_access;
    action.sa_flags = (int)(SA_SIGINFO | SA_ONSTACK | SA_RESETHAND);
    for (size_t i = 0; i < sizeof signals / sizeof signals[0]; i++) {
        sigaction(signals[i], &action, NULL);
    }
}

#endif

#endif
