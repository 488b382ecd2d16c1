/* Asks for a large stack, and halves it until the system agrees. */
#include "src/driver/worker.h"

#include <unistd.h>

#include "src/driver/session.h"

enum { SMALLEST_STACK = 8 << 20 };

bool worker_start(pthread_t *thread, void *(*run)(void *), void *data) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    bool started = false;
    for (size_t size = SESSION_STACK_SIZE; !started && size >= SMALLEST_STACK; size /= 2)
        started =
            pthread_attr_setstacksize(&attributes, size) == 0 && pthread_create(thread, &attributes, run, data) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

size_t worker_cores(void) {
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    return cores > 1 ? (size_t)cores : 1;
}
