/* worker.h: threads with a stack that is deep enough for a session. */
#ifndef FORMIC_DRIVER_WORKER_H
#define FORMIC_DRIVER_WORKER_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

/* Starts `run(data)` with a stack of SESSION_STACK_SIZE, or the largest that the system allows. The caller joins the
 * thread. Returns false if there can be no thread at all. */
bool worker_start(pthread_t *thread, void *(*run)(void *), void *data);
/* How many workers can run at once: at least 1. */
size_t worker_cores(void);

#endif
