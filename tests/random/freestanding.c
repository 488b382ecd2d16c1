/* Takes the place of formic_main in a decoder that was made with --main, and built freestanding. For each file it
 * prints the value, through the JSON writer of a hosted runtime, and the warnings and the error as STEM_error_text
 * gives them. Then it decodes the file again, and prints a "fault" line if _validate disagrees, or if too little memory
 * gives anything but the limit. */
#define FORMIC_HOSTED 0

#include <stdio.h>
#include <stdlib.h>

#include "src/runtime/walk.h"

enum { MOST_WORK = 1 << 20, MOST_DEPTH = 4, MOST_MEMORY = 1 << 22, MOST_INPUT = 1 << 16, STACK = 1 << 20 };

size_t random_error_text(const formic_error *error, char *text, size_t size);
bool hosted_print_json(formic_value value, FILE *out) __asm__("formic_print_json");

static bool force(formic_value value) {
    const formic_layout *layout = value.layout;
    if (!layout || !layout->holds_lazy)
        return true;
    switch (layout->kind) {
    case FORMIC_KIND_UNION: return force(formic_part_of(value, formic_tag_of(value)));
    case FORMIC_KIND_OPTION: return !formic_is_present(value) || force(formic_part_of(value, 0));
    case FORMIC_KIND_LAZY: return formic_force_one(value) && force(formic_part_of(value, 0));
    default: break;
    }
    bool is_sequence = layout->kind == FORMIC_KIND_SEQ;
    for (size_t i = 0; i < (is_sequence ? formic_items_of(value).len : formic_shown(layout)); i++)
        if (!force(is_sequence ? formic_item_of(value, i) : formic_part_of(value, i)))
            return false;
    return true;
}

static void report(const char *name, const char *severity, const formic_error *error) {
    char text[1024];
    random_error_text(error, text, sizeof text);
    fprintf(stderr, "%s: %s: %s\n", name, severity, text);
}

static formic_ctx context_in(void *memory, size_t size) {
    return (formic_ctx){.limits = {MOST_DEPTH, MOST_WORK}, .memory = memory, .memory_size = size, .stack_size = STACK};
}

static bool same_end(const formic_ctx *a, const formic_ctx *b) {
    return a->error.kind == b->error.kind && a->consumed == b->consumed && a->warnings.len == b->warnings.len &&
           (a->error.kind == FORMIC_OK || a->error.offset == b->error.offset);
}

static void try_again(const formic_program *program, const char *name, formic_bytes input, const formic_ctx *expected) {
    void *value = malloc(program->layout->size);
    bool lacks_memory = true;
    for (size_t size = 0; lacks_memory && size < MOST_MEMORY; size += 7 + size / 4) {
        uint8_t *memory = malloc(size + 1);
        formic_ctx ctx = context_in(memory + 1, size);
        program->decode(&ctx, input.data, input.len, value);
        lacks_memory = ctx.error.kind == FORMIC_LIMIT;
        if (!lacks_memory && !same_end(expected, &ctx))
            fprintf(stderr, "%s: fault: it ends otherwise in %zu bytes of memory\n", name, size);
        formic_reset(&ctx);
        program->validate(&ctx, input.data, input.len);
        if (ctx.error.kind != FORMIC_LIMIT && !same_end(expected, &ctx))
            fprintf(stderr, "%s: fault: _validate ends otherwise\n", name);
        free(memory);
    }
    free(value);
}

/* In memory of just its size, so that a sanitizer sees any read past it. */
static formic_bytes load(const char *name) {
    FILE *file = fopen(name, "rb");
    uint8_t *data = malloc(MOST_INPUT);
    if (!file || !data)
        abort();
    size_t size = fread(data, 1, MOST_INPUT, file);
    fclose(file);
    return (formic_bytes){realloc(data, size), size};
}

int formic_main(const formic_program *program, int argc, char **argv) {
    void *memory = malloc(MOST_MEMORY), *at = malloc(program->layout->size);
    formic_ctx ctx = context_in(memory, MOST_MEMORY); /* It is used again and again, as a caller's would be. */
    for (int i = 1; i < argc; i++) {
        formic_bytes input = load(argv[i]);
        formic_value value = {program->layout, at};
        bool ok = program->decode(&ctx, input.data, input.len, at);
        if (ctx.error.kind != FORMIC_LIMIT)
            try_again(program, argv[i], input, &ctx);
        if (ok && formic_conclude(&ctx, force(value)) && hosted_print_json(value, stdout))
            putchar('\n');
        for (size_t j = 0; j < ctx.warnings.len; j++)
            report(argv[i], "warning", &ctx.warnings.items[j]);
        if (ctx.error.kind != FORMIC_OK)
            report(argv[i], "error", &ctx.error);
        formic_reset(&ctx);
        free((void *)input.data);
    }
    free(at);
    free(memory);
    return EXIT_SUCCESS;
}
