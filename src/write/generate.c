/* The search for valid inputs. */
#include "src/write/generate.h"

#include <string.h>

enum {
    MOST_CHOICES = 4096,
    MOST_PARENTS = 2048,
    RECENT_FINDS = 8,
    PATIENCE = 3000,     /* tries with nothing new, beside one for each input that is wanted */
    TRIES_FOR_ONE = 200, /* valid input, on average */
    TRIES_FOR_FIRST = 20000,
    MOST_REPEATS = 500,        /* in a row, after which the format is taken to have no other inputs */
    TRIES_FOR_A_LIMIT = 20,    /* what a try counts for that runs into one */
    WORK_TO_SPARE = 4,         /* most tries may take this many times the mean work of a valid input... */
    TRIES_FOR_A_LONG = 32,     /* ...and one in so many may take the most */
    RUNS_FOR_AN_OVERRUN = 200, /* that holds only while more than one in so many of those runs into a limit */
    MOST_SHRINKS = 4000,
};

typedef struct {
    Kit *kit;
    Arena *arena;
    uint64_t random;
    Reread reread;
    bool *covered, *explored; /* by node id: what valid inputs have reached, and what any have */
    Table seen;
    Inputs novel, warned;
    Inputs fresh, mutated; /* the others. The fresh are more varied, and as likely as the spec makes them. */
    VEC(formic_bytes) parents;
    size_t runs, long_runs, overruns;
    size_t tries, last_novel, repeats;
    uint64_t work, valid; /* the steps that it took to make the valid inputs, and their number */
} InputSearch;

/* SplitMix64. */
static uint64_t next_random(InputSearch *s, uint64_t bound) {
    uint64_t z = s->random += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return (z ^ z >> 31) % bound;
}

static void add_random(InputSearch *s, Text *choices, size_t count) {
    for (size_t i = 0; i < count; i++)
        text_append(choices, &(uint8_t){(uint8_t)next_random(s, 256)}, 1);
}

/* What was found last was hardest to find, and has been varied least. */
static formic_bytes choose_parent(InputSearch *s) {
    size_t recent = s->novel.len < RECENT_FINDS ? s->novel.len : RECENT_FINDS;
    return recent && next_random(s, 2) ? s->novel.items[s->novel.len - 1 - next_random(s, recent)].choices
                                       : s->parents.items[next_random(s, s->parents.len)];
}

/* Changes a few choices, and perhaps all from some point on, to new ones or to those of another input. */
static void mutate(InputSearch *s, Text *choices) {
    formic_bytes parent = choose_parent(s);
    formic_bytes other = s->parents.items[next_random(s, s->parents.len)];
    size_t cut = next_random(s, parent.len + 1), from = next_random(s, other.len + 1), kind = next_random(s, 6);
    text_append(choices, parent.data, cut);
    add_random(s, choices, kind == 0 ? 1 + next_random(s, 128) : kind == 1 ? 1 + next_random(s, 4) : 0);
    if (kind == 2)
        text_append(choices, other.data + from, other.len - from);
    else if (kind > 0)
        text_append(choices, parent.data + cut, parent.len - cut);
    add_random(s, choices, next_random(s, 2) * 16);
    for (size_t i = kind > 2 && choices->len ? 1 + next_random(s, 3) : 0; i > 0; i--)
        choices->data[next_random(s, choices->len)] = (char)next_random(s, 256);
    choices->len = choices->len < MOST_CHOICES ? choices->len : MOST_CHOICES;
}

/* Gives the input that the choices make, and how many of them that took. Returns NULL if it is valid. */
static const char *make_input(Kit *kit, Arena *arena, const Text *choices, Reread *reread, Input *input) {
    Product product = kit_run(kit, arena, WRITER_GENERATOR, choices);
    if (product.status != STATUS_OK)
        return product.problem;
    *input =
        (Input){product.bytes, {(const uint8_t *)text_string(choices), kit->runners[WRITER_GENERATOR].ctx.consumed}};
    memset(kit->reached, 0, kit->node_count);
    reread->ctx.limits = (formic_limits){.work = 1 << 18, .memory = 1 << 24};
    if (!kit_decode(kit, arena, product.bytes, reread))
        return reread->problem;
    return reread->left_over ? "bytes are left over" : NULL;
}

static bool reaches_more(const InputSearch *s, bool *known) {
    const bool *reached = s->kit->reached, *end = reached + s->kit->node_count;
    bool is_new = false;
    for (const bool *at = reached; (at = memchr(at, true, (size_t)(end - at))); at++) {
        is_new |= !known[at - reached];
        known[at - reached] = true;
    }
    return is_new;
}

static bool has_bytes(const void *item, const void *key) {
    const formic_bytes *a = item, *b = key;
    return a->len == b->len && memcmp(a->data, b->data, a->len) == 0;
}

static formic_bytes lasting(Arena *arena, formic_bytes bytes) {
    return (formic_bytes){(const uint8_t *)arena_copy(arena, bytes.data, bytes.len), bytes.len};
}

static void consider(InputSearch *s, Input input, bool is_mutated, size_t count) {
    uint64_t hash = hash_bytes(input.bytes.data, input.bytes.len);
    bool has_warnings = s->reread.ctx.warnings.len > 0, is_novel = !has_warnings && reaches_more(s, s->covered);
    Inputs *list = has_warnings ? &s->warned : is_novel ? &s->novel : is_mutated ? &s->mutated : &s->fresh;
    bool is_repeat = table_find(&s->seen, hash, has_bytes, &input.bytes) != NULL;
    s->repeats = is_repeat ? s->repeats + 1 : 0;
    if (is_repeat || (!is_novel && list->len >= count))
        return;
    formic_bytes *bytes = NEW(s->arena, formic_bytes);
    *bytes = lasting(s->arena, input.bytes);
    input = (Input){*bytes, lasting(s->arena, input.choices)};
    table_add(s->arena, &s->seen, hash, bytes);
    VEC_PUSH(s->arena, list, input);
    if (is_novel)
        s->last_novel = s->tries;
    if (is_novel || (s->parents.len < MOST_PARENTS && s->parents.len < 2 * s->novel.len + 1))
        VEC_PUSH(s->arena, &s->parents, input.choices);
}

/* A recursive format may grow without end, and a few such tries would take most of the time. */
static uint64_t work_for_a_try(const InputSearch *s) {
    bool runs_away = s->overruns * RUNS_FOR_AN_OVERRUN > s->long_runs && s->valid >= TRIES_FOR_A_LONG;
    bool is_long = !runs_away || s->runs % TRIES_FOR_A_LONG == 0;
    uint64_t work = is_long ? MOST_GENERATOR_WORK : WORK_TO_SPARE * (s->work / s->valid + 16);
    return work < MOST_GENERATOR_WORK ? work : MOST_GENERATOR_WORK;
}

static bool is_done(const InputSearch *s, size_t count) {
    size_t found = s->novel.len + s->fresh.len + s->mutated.len;
    if (found >= count)
        return s->novel.len >= count || s->tries - s->last_novel > (count < PATIENCE / 4 ? 4 * count : PATIENCE);
    return s->repeats > MOST_REPEATS || s->tries > TRIES_FOR_FIRST + TRIES_FOR_ONE * found;
}

Inputs generate_inputs(Kit *kit, Arena *arena, size_t count, uint64_t seed, const char **problem) {
    InputSearch s = {.kit = kit,
                     .arena = arena,
                     .random = seed,
                     .covered = NEW_ARRAY(arena, bool, kit->node_count),
                     .explored = NEW_ARRAY(arena, bool, kit->node_count)};
    for (; !is_done(&s, count); s.tries++, s.runs++) {
        Arena scratch = {0};
        Text choices = {.arena = &scratch};
        Input input = {0};
        bool is_mutated = s.parents.len && next_random(&s, 3);
        if (is_mutated)
            mutate(&s, &choices);
        else
            add_random(&s, &choices, (size_t)16 << next_random(&s, 6));
        kit->generator_work = work_for_a_try(&s);
        const char *why = make_input(kit, &scratch, &choices, &s.reread, &input);
        const formic_ctx *maker = &kit->runners[WRITER_GENERATOR].ctx;
        bool is_long = kit->generator_work == MOST_GENERATOR_WORK;
        bool is_overrun =
            why && is_long && (maker->error.kind == FORMIC_LIMIT || s.reread.ctx.error.kind == FORMIC_LIMIT);
        s.tries += is_overrun ? TRIES_FOR_A_LIMIT : 0;
        s.overruns += is_overrun;
        s.long_runs += is_long;
        s.work += why ? 0 : kit->generator_work - maker->work_left;
        s.valid += !why;
        /* An input that fails further on than any before is a step toward one that does not fail. */
        if (input.choices.data && reaches_more(&s, s.explored) && (why || s.reread.ctx.warnings.len))
            VEC_PUSH(arena, &s.parents, lasting(arena, input.choices));
        if (!why)
            consider(&s, input, is_mutated, count);
        else if (!*problem || (s.tries & (s.tries + 1)) == 0)
            *problem = arena_printf(arena, "%s", why);
        arena_free(&scratch);
    }
    kit->generator_work = MOST_GENERATOR_WORK;
    formic_free(&s.reread.ctx);
    Inputs all = s.novel.len ? s.novel : s.warned;
    for (size_t i = 0; i < s.fresh.len + s.mutated.len && all.len < count; i++)
        VEC_PUSH(arena, &all, i < s.fresh.len ? s.fresh.items[i] : s.mutated.items[i - s.fresh.len]);
    for (size_t i = 0; all.len > 0 && all.len < count; i++) {
        Input repeat = all.items[i];
        VEC_PUSH(arena, &all, repeat);
    }
    return all;
}

/* ---- Shrinking ---- */

typedef struct {
    Kit *kit;
    Arena *arena;
    Fault *fault;
    void *context;
    Input best;
    Reread reread;
    size_t tries;
} Shrinker;

/* Tries the choices with a run of them taken out, or made zero. */
static bool try_without(Shrinker *s, size_t start, size_t size, bool zeroes) {
    Arena scratch = {0};
    Text choices = {.arena = &scratch};
    formic_bytes old = s->best.choices;
    text_append(&choices, old.data, start);
    text_append(&choices, NEW_ARRAY(&scratch, uint8_t, size), zeroes ? size : 0);
    text_append(&choices, old.data + start + size, old.len - start - size);
    Input input = {0};
    bool is_better = (!zeroes || memcmp(choices.data, old.data, old.len) != 0) && s->tries++ < MOST_SHRINKS &&
                     !make_input(s->kit, &scratch, &choices, &s->reread, &input) &&
                     input.bytes.len <= s->best.bytes.len && s->fault(s->context, input.bytes);
    if (is_better)
        s->best = (Input){lasting(s->arena, input.bytes), lasting(s->arena, input.choices)};
    arena_free(&scratch);
    return is_better;
}

formic_bytes shrink_input(Kit *kit, Arena *arena, Input input, Fault *fault, void *context) {
    Shrinker s = {.kit = kit, .arena = arena, .fault = fault, .context = context, .best = input};
    for (bool has_shrunk = true; has_shrunk;) {
        has_shrunk = false;
        for (size_t size = s.best.choices.len; size > 0; size /= 2)
            for (size_t start = 0; start + size <= s.best.choices.len; start += size)
                has_shrunk |= try_without(&s, start, size, false) || try_without(&s, start, size, true);
    }
    formic_free(&s.reread.ctx);
    return s.best.bytes;
}
