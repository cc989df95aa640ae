/* Starting a thread, letting another one run, and waiting for a thread's end. */
#ifndef SYSTEM_THREADS_H
#define SYSTEM_THREADS_H

#include <stdbool.h>
#include <stddef.h>

#if defined(_WIN32)
#include "windows_api.h"

#include <process.h>
typedef HANDLE thread_handle;
#else
#include <pthread.h>
#include <sched.h>
typedef pthread_t thread_handle;
#endif

/* A thread that calls run(argument).  The struct must stay at the same address until the thread has
 * been joined. */
typedef struct {
    void (*run)(void *);
    void *argument;
    thread_handle handle;
} system_thread;

#if defined(_WIN32)

static inline unsigned thread_main(void *self) {
    const system_thread *thread = self;
    thread->run(thread->argument);
    return 0;
}

static inline bool start_thread(system_thread *thread) {
    thread->handle = (HANDLE)_beginthreadex(NULL, 0, thread_main, thread, 0, NULL);
    return thread->handle != NULL;
}

static inline void yield_thread(void) { SwitchToThread(); }

static inline void join_thread(const system_thread *thread) {
    WaitForSingleObject(thread->handle, INFINITE);
    CloseHandle(thread->handle);
}

#else

static inline void *thread_main(void *self) {
    const system_thread *thread = self;
    thread->run(thread->argument);
    return NULL;
}

static inline bool start_thread(system_thread *thread) {
    return pthread_create(&thread->handle, NULL, thread_main, thread) == 0;
}

static inline void yield_thread(void) { sched_yield(); }

static inline void join_thread(const system_thread *thread) { pthread_join(thread->handle, NULL); }

#endif

#endif
