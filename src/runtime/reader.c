/* reader.c: a step reads the caller's piece in place while it can. Bytes that must outlast their piece are held in the
 * arena, which the reader has to itself. Held bytes are never overwritten, so values may point to them, and the
 * collector takes them back with all else that the state no longer reaches. */
#include "src/runtime/reader.h"

#include "src/runtime/references.h"
#include "src/runtime/sites.h"

enum { FORMIC_LEAST_TAKEN = FORMIC_HOSTED ? 256 : 16 };
/* In bytes. */
#define FORMIC_LONG_ELEMENT (1ul << 20)
/* In steps. Only a state that holds its parts very many times over takes more. */
#define FORMIC_LONGEST_WALK (1ul << 28)
/* In bytes: how much of an element may be read in vain, beyond twice its size, before tries are spaced out. */
#define FORMIC_FREE_RETRIES (1ul << 22)

void formic_reader_open(formic_reader *reader, formic_ctx *ctx, const formic_steps *steps, void *state, void *turn,
                        void *head) {
    *reader = (formic_reader){ctx, steps, state, turn, head, .origin = ctx->origin, .last = FORMIC_ITEM};
    formic_reset(ctx);
    formic_begin(ctx, NULL, 0);
    memset(state, 0, formic_state_layout(steps)->size);
    if (head)
        memset(head, 0, formic_event_layout(steps, FORMIC_EVENT_HEAD)->size);
}

/* ---- Memory ---- */

static size_t reader_roots(formic_reader *reader, formic_roots roots[3]) {
    roots[0] = (formic_roots){&formic_layouts[FORMIC_KIND_BYTES], &reader->held, 1};
    roots[1] = (formic_roots){formic_state_layout(reader->steps), reader->state, 1};
    roots[2] = (formic_roots){formic_event_layout(reader->steps, FORMIC_EVENT_HEAD), reader->head, 1};
    return reader->head ? 3 : 2;
}

/* The bytes of an element are limited only if the caller has set a limit. */
static size_t reader_most_held(const formic_reader *reader) {
#if FORMIC_HOSTED
    uint64_t limit = reader->ctx->limits.memory;
    return limit > 0 && limit < SIZE_MAX ? (size_t)limit : SIZE_MAX;
#else
    (void)reader;
    return SIZE_MAX;
#endif
}

static void reader_may_allocate(formic_reader *reader) {
#if FORMIC_HOSTED
    reader->ctx->active.memory = UINT64_MAX;
    formic_arena_begin(reader->ctx);
#else
    (void)reader;
#endif
}

static void reader_collect(formic_reader *reader) {
    formic_ctx *ctx = reader->ctx;
    if (formic_allocated(ctx) < reader->due || ctx->warnings.len || reader->steps->keeps_values)
        return;
    formic_roots roots[3];
    formic_region all = {.buffer = NULL};
    ctx->warnings.items = NULL;
    ctx->warning_capacity = 0;
    ctx->input.end = ctx->input.start;
    reader_may_allocate(reader);
    uint64_t cost = formic_compact(ctx, &all, roots, reader_roots(reader, roots), true).cost;
    reader->due = (formic_count)formic_next_due(ctx, cost);
}

/* Copies the bytes of the piece that the state points to. */
static bool reader_detach(formic_reader *reader) {
    formic_roots roots[3];
    formic_references list = {reader->ctx, .most_steps = FORMIC_LONGEST_WALK};
    for (size_t i = 0, count = reader_roots(reader, roots); i < count; i++)
        if (!formic_references_add(&list, roots[i]))
            return false;
    if (!formic_references_close(&list))
        return false;
    size_t last = formic_references_from(&list, reader->fed.data + reader->fed.len);
    for (size_t first = formic_references_from(&list, reader->fed.data), next; first < last; first = next) {
        formic_bytes run = formic_references_run(&list, first, 1, &next);
        uint8_t *copy = formic_alloc(reader->ctx, run.len, 1);
        if (!copy)
            return false;
        formic_references_move(&list, first, next, run, memcpy(copy, run.data, run.len));
    }
    return true;
}

/* The room for a long element grows where it is, and so leaves no copies behind. */
static bool reader_make_room(formic_reader *reader, size_t len) {
    formic_ctx *ctx = reader->ctx;
    reader_may_allocate(reader);
    uint64_t room = len + formic_allowance(ctx, len < FORMIC_LEAST_TAKEN ? FORMIC_LEAST_TAKEN : len);
    room = reader->needed >= len && reader->needed < room ? reader->needed : room;
    size_t capacity = reader->owns_held ? reader->held.len : 0;
    uint8_t *held = formic_grow(ctx, reader->owns_held ? (void *)reader->held.data : NULL, &capacity, room, 1);
    if (!held)
        return false;
    if (!reader->owns_held && reader->held_len > 0)
        memcpy(held, reader->held.data, reader->held_len);
    reader->held = (formic_bytes){held, capacity};
    reader->owns_held = true;
    return true;
}

#if FORMIC_HOSTED
/* The limit is blamed on the place that the last try was waiting at. */
static bool reader_refuse_element(formic_reader *reader) {
    formic_ctx *ctx = reader->ctx;
    formic_fault waiting = ctx->fault;
    formic_limit_reached(ctx, "memory", "byte", ctx->limits.memory);
    waiting.kind = FORMIC_LIMIT;
    waiting.message = ctx->fault.message;
    ctx->fault = reader->needed ? waiting : ctx->fault;
    return false;
}
#endif

/* Moves bytes from the piece to those that are held. */
static bool reader_take(formic_reader *reader, size_t size) {
    size_t len = reader->held_len + size;
#if FORMIC_HOSTED
    if (len > reader_most_held(reader) || reader->needed > reader_most_held(reader))
        return reader_refuse_element(reader);
#endif
    if (len > reader->held.len && !reader_make_room(reader, len))
        return false;
    if (size > 0)
        memcpy((uint8_t *)reader->held.data + reader->held_len, reader->piece.data, size);
    reader->held_len = len;
    reader->piece = (formic_bytes){size ? reader->piece.data + size : reader->piece.data, reader->piece.len - size};
    return true;
}

static formic_event reader_at_limit(formic_reader *reader) {
    formic_ctx *ctx = reader->ctx;
    if (ctx->fault.kind != FORMIC_LIMIT)
        formic_out_of_memory(ctx);
    ctx->stream = &ctx->input;
#if FORMIC_HOSTED
    ctx->origin = ctx->fault.located ? ctx->origin : reader->origin + reader->offset;
    formic_blame(ctx, ctx->input.zero, "", NULL);
#else
    ctx->origin = reader->origin + reader->offset;
    formic_blame_site(ctx, ctx->input.zero, 0);
#endif
    formic_conclude(ctx, false);
    return reader->last = FORMIC_FAILED;
}

/* Afterwards the caller may do what it likes with the piece. */
static bool reader_let_go(formic_reader *reader) {
    reader_may_allocate(reader);
    if (!reader_take(reader, reader->piece.len) || (reader->is_attached && !reader_detach(reader)))
        return false;
    reader->fed = reader->piece = (formic_bytes){NULL, 0};
    reader->is_attached = false;
    return true;
}

/* ---- Input ---- */

void formic_reader_feed(formic_reader *reader, const void *data, size_t size) {
    if (reader->fed.len > 0 && size > 0 && !reader_let_go(reader))
        reader_at_limit(reader);
    if (size > 0)
        reader->fed = reader->piece = (formic_bytes){data, size};
    reader->has_ended |= size == 0;
    reader->may_be_last = size < reader->last_size;
    reader->last_size = size;
    reader->is_idle = false;
}

void formic_reader_skip(formic_reader *reader, size_t size) {
    reader->to_skip += size;
    reader->needed = 0;
    reader->wasted = reader->idle_work = 0;
    formic_conclude(reader->ctx, true);
    bool is_past_end = size > 0 && reader->has_ended && formic_reader_unread(reader) == 0;
    reader->last = reader->last != FORMIC_FAILED ? reader->last : is_past_end ? FORMIC_DONE : FORMIC_ITEM;
}

static bool reader_reads_held(const formic_reader *reader) {
    return reader->held_len > 0 || reader->steps->keeps_input;
}

/* Passes over bytes that are held, or else over those of the piece. */
static void reader_advance(formic_reader *reader, size_t size) {
    reader->offset += size;
    reader->owns_held &= !reader_reads_held(reader);
    if (size == 0)
        return;
    if (reader->steps->keeps_input) {
        reader->held_read += size;
    } else if (reader->held_len == 0) {
        reader->piece = (formic_bytes){reader->piece.data + size, reader->piece.len - size};
    } else {
        reader->held = (formic_bytes){reader->held.data + size, reader->held.len - size};
        reader->held_len -= size;
    }
    /* Once all that is held came from this piece, it can be read in place again. */
    if (!reader->steps->keeps_input && reader->held_len > 0 &&
        reader->held_len <= reader->fed.len - reader->piece.len) {
        reader->piece = (formic_bytes){reader->piece.data - reader->held_len, reader->piece.len + reader->held_len};
        reader->held_len = 0;
    }
#if FORMIC_HOSTED
    /* The room after a long element would keep all of that from being taken back. */
    if (size >= FORMIC_LONG_ELEMENT && !reader->steps->keeps_input && reader->held.data) {
        reader->held = (formic_bytes){reader->held_len ? reader->held.data : NULL, reader->held_len};
        reader->owns_held = false;
        reader->due -= reader->due < size ? reader->due : size;
    }
#endif
}

/* Holds enough of the piece for a further try, and at least twice as much as the last one had. */
static bool reader_top_up(formic_reader *reader) {
    size_t size = reader->piece.len, held = reader->held_len;
    if (!reader->steps->keeps_input) {
        size_t lacking = reader->needed > held ? reader->needed - held : 0, wanted = lacking > held ? lacking : held;
        size = !held || !reader->needed ? 0 : wanted + FORMIC_LEAST_TAKEN < size ? wanted + FORMIC_LEAST_TAKEN : size;
        size_t room = reader_most_held(reader) - held;
        size = room > 0 && room < size ? room : size;
        /* The element may need far less than this, and the caller's memory may hold no more. */
        size = reader->ctx->memory ? (size_t)formic_allowance(reader->ctx, size) : size;
    }
    return size == 0 || reader_take(reader, size);
}

/* The bytes that a step would be given. */
static size_t reader_available(const formic_reader *reader) {
    return reader_reads_held(reader) ? reader->held_len - reader->held_read : reader->piece.len;
}

/* ---- Steps ---- */

/* Whether a failure might not have been one, or might have had other words, with more input. */
static bool reader_is_undecided(const formic_ctx *ctx) {
#if FORMIC_HOSTED
    return ctx->needed || (ctx->error.kind == FORMIC_INVALID && ctx->fault.message.is_provisional);
#else
    return formic_is_undecided(ctx);
#endif
}

static void reader_keep_warnings(formic_ctx *ctx, size_t count) {
    ctx->warnings.len = count;
#if FORMIC_HOSTED
    ctx->warnings_finished = count;
#endif
}

/* A read that reaches past the end of its slice is settled at that end. */
static size_t reader_needed(const formic_reader *reader) {
    const formic_ctx *ctx = reader->ctx;
    size_t has = formic_left(ctx->input.start, ctx->input.end);
#if FORMIC_HOSTED
    if (ctx->needed)
        return reader->owed && ctx->needed - has > reader->owed ? has + (size_t)reader->owed : ctx->needed;
#endif
    return has + 1;
}

/* Returns how many bytes the step read, or SIZE_MAX. Warnings add up over the steps of one call. Work does over the
 * steps that read nothing, of which there could otherwise be no end. */
static size_t reader_step(formic_reader *reader, bool more) {
    formic_ctx *ctx = reader->ctx;
    formic_bytes input =
        reader_reads_held(reader) ? (formic_bytes){reader->held.data, reader->held_len} : reader->piece;
    size_t warnings = ctx->warnings.len;
    formic_count base = reader->offset - reader->held_read;
    ctx->more = more;
    ctx->origin = reader->origin + base;
    const uint8_t *start = formic_begin_counting(ctx, input.data, input.len), *at = start + reader->held_read;
    ctx->input.base = base;
    ctx->owed = reader->withheld ? FORMIC_NEVER_PAID : 0;
    reader_keep_warnings(ctx, warnings);
    formic_count work = ctx->work_left;
    ctx->work_left = work > reader->idle_work ? work - reader->idle_work : 0;
    const uint8_t *next = NULL;
    if (formic_spend(ctx, 1))
        next = reader->steps->step(ctx, at, start + input.len, reader->steps, reader->state, reader->turn);
    else
        reader_at_limit(reader);
    reader->owed = ctx->owed;
    bool ok = reader->last != FORMIC_FAILED && formic_finish(ctx, next);
    reader->needed = !ok && more && reader_is_undecided(ctx) ? reader_needed(reader) - reader->held_read : 0;
    if (reader->needed)
        reader_keep_warnings(ctx, warnings);
    ctx->more = false;
    if (reader->needed)
        formic_conclude(ctx, true);
    if (ok)
        reader->idle_work = next == at ? work - ctx->work_left : 0;
    return ok ? (size_t)(next - at) : SIZE_MAX;
}

/* A whole decode checks the size of a slice or of `[F; n]` before it looks inside. So a failure in there is withheld
 * until the bytes have come, which are not kept. If they never do, the step is taken again, to fail for that. */
static void reader_fail(formic_reader *reader) {
    formic_ctx *ctx = reader->ctx;
    bool is_sure = !reader->owed || reader->withheld || ctx->error.kind == FORMIC_LIMIT;
    reader->withheld = is_sure ? FORMIC_OK : ctx->error.kind;
    reader->to_skip = is_sure ? 0 : reader_available(reader) + reader->owed;
    reader->last = is_sure ? FORMIC_FAILED : reader->last;
    ctx->error.kind = is_sure ? ctx->error.kind : FORMIC_OK;
}

/* Keeps what a step yielded, and returns the tag of its event. */
static size_t reader_accept(formic_reader *reader, size_t size, void *item) {
    formic_value turn = {reader->steps->turn, reader->turn};
    formic_value state = formic_part_of(turn, 0), event = formic_part_of(turn, 1);
    size_t tag = formic_tag_of(event);
    void *place = tag == FORMIC_EVENT_ITEM ? item : tag == FORMIC_EVENT_HEAD ? reader->head : NULL;
    memcpy(reader->state, state.at, state.layout->size);
    if (place)
        memcpy(place, formic_part_of(event, tag).at, formic_part_of(event, tag).layout->size);
    reader->is_attached |= !reader_reads_held(reader) && reader->fed.len > 0;
    reader->wasted = 0;
    reader_advance(reader, size);
    return tag;
}

/* An element is read again from its start at each try. So that a long one costs only a few times its size, its tries
 * are spaced out, unless the caller has nothing more to feed. A few more are kept for where that is likely. */
static bool reader_should_wait(formic_reader *reader) {
    size_t available = reader_available(reader);
    uint64_t allowed = FORMIC_FREE_RETRIES + (reader->may_be_last ? 6 : 2) * (uint64_t)available;
    bool is_costly = reader->wasted > allowed && !reader->is_idle;
    reader->is_putting_off = is_costly && reader->needed <= available;
    return reader->to_skip > 0 || reader->needed > available || reader->steps->keeps_values || is_costly;
}

/* The caller's memory may be full of what is no longer needed. So a failure for want of it is taken back, with its
 * warnings, unless it comes just after a collection. */
static bool reader_retries(formic_reader *reader, size_t warnings, bool is_retry) {
    formic_ctx *ctx = reader->ctx;
    if (ctx->error.kind != FORMIC_LIMIT || !ctx->memory)
        return false;
    reader->due = 0;
    reader->held.len = reader->held_len;
    reader->owns_held &= reader->held_len > 0;
    if (is_retry)
        return false;
    reader_keep_warnings(ctx, warnings);
    formic_conclude(ctx, true);
    reader->last = FORMIC_ITEM;
    return true;
}

formic_event formic_reader_next(formic_reader *reader, void *item) {
    reader_keep_warnings(reader->ctx, 0);
    for (bool is_retry = false; reader->last != FORMIC_DONE && reader->last != FORMIC_FAILED;) {
        reader_collect(reader);
        bool has_room = reader_top_up(reader);
        size_t available = reader_available(reader), warnings = reader->ctx->warnings.len;
        size_t size = reader->to_skip < available ? (size_t)reader->to_skip : available;
        bool has_more_here = reader_reads_held(reader) && reader->piece.len > 0;
        if (!has_room) {
            reader_at_limit(reader);
        } else if (size > 0) {
            reader->to_skip -= size;
            reader_advance(reader, size);
        } else if (reader->withheld && reader->to_skip == 0) {
            reader->ctx->error.kind = reader->withheld;
            reader->withheld = FORMIC_OK;
            reader->last = FORMIC_FAILED;
        } else if (!reader->has_ended && !has_more_here && reader_should_wait(reader)) {
            reader->is_idle = true;
            if (reader_let_go(reader))
                return FORMIC_MORE;
            reader_at_limit(reader);
        } else if ((size = reader_step(reader, !reader->has_ended || has_more_here)) == SIZE_MAX) {
            reader->wasted += available;
            if (!reader->needed)
                reader_fail(reader);
        } else if ((size = reader_accept(reader, size, item)) == FORMIC_EVENT_ITEM) {
            return FORMIC_ITEM;
        } else if (size == FORMIC_EVENT_DONE) {
            reader->last = FORMIC_DONE;
        }
        is_retry = reader_retries(reader, warnings, is_retry);
    }
    return reader->last;
}

#if FORMIC_HOSTED
bool formic_within_item(const formic_reader *reader, size_t first, bool ok) {
    formic_value turn = {reader->steps->turn, reader->turn};
    for (size_t i = 0; turn.layout->count > 2 && i < formic_items_of(formic_part_of(turn, 2)).len; i++) {
        formic_value level = formic_item_of(formic_part_of(turn, 2), i);
        formic_bytes name = formic_items_of(formic_part_of(level, 0));
        char text[FORMIC_PATH_SIZE];
        snprintf(text, sizeof text, "%.*s", (int)name.len, (const char *)name.data);
        formic_within(reader->ctx, name.len ? text : NULL, *(const uint64_t *)formic_part_of(level, 1).at, first, ok);
    }
    return ok;
}
#endif
