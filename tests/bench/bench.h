/* bench.h: what the decoders that are measured beside Formic's have in common. */
#ifndef FORMIC_BENCH_BENCH_H
#define FORMIC_BENCH_BENCH_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline _Noreturn void fail(const char *message) {
    fprintf(stderr, "bench: %s\n", message);
    exit(EXIT_FAILURE);
}

static inline double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

typedef struct {
    const uint8_t *data;
    size_t size;
} Bytes;

/* One reservation of address space; only the pages in use cost memory. */
typedef struct {
    uint8_t *next, *end;
} Arena;

typedef struct {
    const char *workload, *name;
    /* Takes the arena by value, so every run reuses the same memory. */
    const void *(*decode)(Bytes in, Arena arena);
    void (*mix)(uint32_t *sum, const void *tree); /* NULL if its values have another shape than the spec's */
    /* If not NULL, the tree starts with the Bytes that were inflated, which the spec has in a field of this name. */
    const char *inflated;
} Rival;

/* Each ends with a zeroed entry. */
extern const Rival baselines[], libraries[];

/* ---- The checksum of a tree: FNV-1a over its numbers, bytes, lengths and labels, in the order of the spec ---- */

static const uint32_t FNV_BASIS = 2166136261u, FNV_PRIME = 16777619u;

static inline void mix(uint32_t *sum, uint64_t number) {
    for (int shift = 0; shift < 64; shift += 16)
        *sum = (*sum ^ (uint16_t)(number >> shift)) * FNV_PRIME;
}

static inline void mix_real(uint32_t *sum, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    mix(sum, bits);
}

static inline void mix_bytes(uint32_t *sum, Bytes bytes) {
    mix(sum, bytes.size);
    for (size_t i = 0; i < bytes.size; i++)
        *sum = (*sum ^ bytes.data[i]) * FNV_PRIME;
}

static inline void mix_label(uint32_t *sum, const char *label) {
    mix_bytes(sum, (Bytes){(const uint8_t *)label, strlen(label)});
}

#define MIX_FIELDS(sum, ...)                                                                                           \
    do {                                                                                                               \
        const uint64_t numbers[] = {__VA_ARGS__};                                                                      \
        for (size_t number = 0; number < COUNT(numbers); number++)                                                     \
            mix(sum, numbers[number]);                                                                                 \
    } while (0)

#endif
