/* Cuts small allocations from blocks, one after another. A large one gets a block of its own. */
#include "elab/base/arena.h"

#include <stdalign.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Under AddressSanitizer a gap follows each allocation, so that it sees one being overrun. */
#ifdef __has_feature
#define HAS_FEATURE(name) __has_feature(name)
#else
#define HAS_FEATURE(name) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || HAS_FEATURE(address_sanitizer)
#include <sanitizer/asan_interface.h>
enum { GAP = 8 };
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
enum { GAP = 0 };
#endif

struct ArenaBlock {
    ArenaBlock *previous;
    size_t size; /* of its data */
    max_align_t data[];
};

enum {
    SMALLEST_BLOCK = 64 << 10,
    LARGEST_SHARING = SMALLEST_BLOCK / 4,
    SMALLEST_MAPPED = 512 << 10,
    LARGEST_BLOCK = 32 << 20,
    HUGE_PAGE = 2 << 20,
    EXIT_OUT_OF_MEMORY = 2
};

static _Noreturn void out_of_memory(void) {
    fputs("formic: out of memory\n", stderr);
    exit(EXIT_OUT_OF_MEMORY);
}

void prefer_huge_pages(void *start, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t before = -(uintptr_t)start % HUGE_PAGE;
    if (size >= before + HUGE_PAGE)
        madvise((char *)start + before, (size - before) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)start, (void)size;
#endif
}

/* A large block comes straight from the system, since malloc would hold on to it once it is freed. */
static bool is_mapped(size_t size) {
    return size >= SMALLEST_MAPPED && GAP == 0;
}

static void free_block(ArenaBlock *block) {
    if (is_mapped(block->size))
        munmap(block, sizeof *block + block->size);
    else
        free(block);
}

static char *add_block(Arena *arena, size_t size) {
    ArenaBlock *block =
        is_mapped(size) ? mmap(NULL, sizeof *block + size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                        : calloc(1, sizeof *block + size);
    if (!block || block == MAP_FAILED)
        out_of_memory();
    *block = (ArenaBlock){arena->blocks, size};
    arena->blocks = block;
    arena->size += size;
    prefer_huge_pages(block, size);
    return (char *)block->data;
}

void *arena_alloc(Arena *arena, size_t size) {
    if (size > SIZE_MAX / 2)
        out_of_memory();
    if (size > LARGEST_SHARING)
        return add_block(arena, size);
    /* The size of a type is a multiple of its alignment. */
    size_t padded = size + GAP + -(size + GAP) % alignof(void *);
    size_t skipped = size % alignof(max_align_t) == 0 ? -(uintptr_t)arena->next % alignof(max_align_t) : 0;
    if (skipped + padded >= arena->room) {
        skipped = 0;
        /* Blocks grow with the arena, so that a large one asks the system for memory less often. */
        arena->room = SMALLEST_BLOCK;
        while (arena->room < arena->size / 8 && arena->room < LARGEST_BLOCK)
            arena->room *= 2;
        arena->next = add_block(arena, arena->room);
    }
    char *memory = arena->next + skipped;
    arena->next = memory + padded;
    arena->room -= skipped + padded;
    ASAN_POISON_MEMORY_REGION(memory + size, padded - size);
    return memory;
}

void *arena_array(Arena *arena, size_t count, size_t item_size) {
    if (item_size && count > SIZE_MAX / item_size)
        out_of_memory();
    return arena_alloc(arena, count * item_size);
}

char *arena_copy(Arena *arena, const void *data, size_t size) {
    char *copy = arena_alloc(arena, size + 1);
    if (size)
        memcpy(copy, data, size);
    return copy;
}

void arena_release(Arena *arena, void *memory, size_t size) {
    for (ArenaBlock **link = &arena->blocks; size > LARGEST_SHARING && *link; link = &(*link)->previous)
        if ((void *)(*link)->data == memory) {
            ArenaBlock *block = *link;
            *link = block->previous;
            arena->size -= size;
            free_block(block);
            return;
        }
}

void arena_free(Arena *arena) {
    while (arena->blocks) {
        ArenaBlock *previous = arena->blocks->previous;
        free_block(arena->blocks);
        arena->blocks = previous;
    }
    *arena = (Arena){0};
}
