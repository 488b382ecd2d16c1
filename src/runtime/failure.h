/* failure.h: how a decode starts, fails, warns and ends. This is the contract between the two back ends: both call
 * these functions, by these rules, and so print the same lines.
 *
 * A failure has two steps. A runtime function that returns false or NULL has recorded *what* went wrong: every message
 * lives in the runtime. Its caller then says *where*, with formic_blame, and so does each caller on the way out.
 *
 * Place   `file:line:column` of the start of the failing node's span, the file without its folder. For a `where`, the
 *         node is the condition. For the depth limit, it is the name of the instance that is being entered.
 * Offset  Where the failing node started to read. For a `where` that is false, where its field started. An Expr reads
 *         nothing, so it fails wherever the input stands. In bit mode, the byte that holds the next bit. Inside
 *         `stream` it still counts from the start of the input. Inside `decode` it is that of the outermost `decode`,
 *         and the message ends with the offset in the innermost one's data.
 * Path    `.name` for each FIELD around the failure, its condition included, unless its name is just `_`. `[i]` for
 *         each item of a repetition that is a Format: REPLICATE, REPEAT*, UNTIL (not for its terminator), UNFOLD,
 *         SCAN, and a FOR or LIST of Format sort. `is_last` and the test that an item advanced are inside the index;
 *         `goes_on` is outside. Nothing else adds to it: no tuple, variant, spread, call, LOOP or Expr. A long path
 *         keeps its end.
 *
 * A freestanding build keeps the kind and the offset, by the same rules. For the rest it keeps sites (generated.h).
 *
 * Children run first, from left to right, except that a count comes before the format that it governs. Then:
 *
 *   numbers, BYTES, PADDED, SKIP, SLICE, STREAM    formic_need
 *   REPLICATE     before any item, formic_need_items (in bit mode, formic_need_bit_items) with the least width of
 *                 the item, if that is above 0
 *   REPEAT*       formic_bad_bounds if least > most. While below `least`, items are read whatever comes next, and fail
 *                 in their own way. After that it stops at `most`, at the end, or at a contradicted guard. REPEAT and
 *                 REPEAT1 fail with formic_stuck after an item that did not advance; no other repetition does.
 *   UNTIL         tries the terminator, backtracks if it fails, and then reads an item, which fails in its own way
 *   CHOICE        formic_no_branch, if the input ends inside a guard, or selects no branch and there is no default
 *   FIRST         reports the failure of its last branch
 *   SEARCH*       tries each place, the very end included, and then formic_not_found. SEARCH_BACK's window ends where
 *                 the current slice does, and starts no earlier than here.
 *   NOT           formic_unwanted. It undoes what its body emitted and warned; PEEK undoes neither.
 *   MATCH, LET, FOR    formic_no_match, if no pattern fits
 *   `where`, CHECK     formic_unmet, or its kin for a field that is an integer, an enum, a `str` or a `[u8]`;
 *                      or formic_unequal_*, if the condition shows both its sides (elab/analysis/comparison.h)
 *   FAIL, CHECK_WHY    formic_refuse. The `why` of CHECK_WHY and WARN is worked out only if the condition is false.
 *   FORCE         formic_enter, then the body in the stream and slice where the LAZY stood, then formic_leave. A
 *                 failure has the body's offset and place, under the path of the FORCE, and is not remembered.
 *                 A PENDING that has had no SUPPLY fails with formic_refuse, at its own offset and place.
 *
 * Source text in a message is span_excerpt of the condition, or else of the failing node itself.
 *
 * A view first forces every lazy value that it will show, depth first, and blames a failure on the path in the value:
 * record fields and sequence indices. It calls formic_step_down for each value of an infinite type, as `==` does.
 *
 * Limits are never caught by backtracking. Depth counts the open calls of instances that can reach themselves, and
 * open FORCEs: it is exact. Work counts one step for each such call, each turn of a loop (taken at once, where their
 * number is known) and each place searched, one for every 16 bytes that a built-in scans or copies, and 256 for each
 * warning. Memory counts the bytes of the arena. A back end is not charged for loops and values that it does without,
 * so those two limits have the same message in both, but may strike at different places. */
#ifndef FORMIC_RUNTIME_FAILURE_H
#define FORMIC_RUNTIME_FAILURE_H

#include "src/runtime/compiler.h"

/* ---- A decode from start to finish ---- */

enum { FORMIC_DEFAULT_DEPTH = 1000 };
/* Three quarters of a thread's stack under musl; or what a microcontroller can spare. */
enum { FORMIC_DEFAULT_STACK = FORMIC_HOSTED ? 96 << 10 : 1 << 10 };

static FORMIC_INLINE formic_depth formic_depth_limit(const formic_ctx *ctx) {
    const formic_count depth = ctx->limits.depth ? ctx->limits.depth : FORMIC_DEFAULT_DEPTH;
    return depth == (formic_depth)depth ? (formic_depth)depth : (formic_depth)-1;
}

/* A small file may well be packed a thousand to one, so its first bytes add much to a default limit. If all did, a
 * megabyte could ask for gigabytes. */
#define FORMIC_FIRST_BYTES (128ul << 10)
enum { FORMIC_STEPS_A_FIRST_BYTE = 2048, FORMIC_MEMORY_A_FIRST_BYTE = 4096, FORMIC_ADDED_BY_A_LATER_BYTE = 128 };
#define FORMIC_LEAST_WORK (1ul << 24)
#define FORMIC_LEAST_MEMORY (256ul << 20)

static FORMIC_INLINE formic_count formic_default_limit(formic_count least, formic_count a_first_byte,
                                                       formic_count size) {
    const formic_count first = size < FORMIC_FIRST_BYTES ? size : FORMIC_FIRST_BYTES, most = (formic_count)-1;
    least += first * a_first_byte;
    return size > most / 2 / FORMIC_ADDED_BY_A_LATER_BYTE ? most
                                                          : least + (size - first) * FORMIC_ADDED_BY_A_LATER_BYTE;
}

static FORMIC_INLINE formic_count formic_work_limit(const formic_ctx *ctx, formic_count size) {
    return ctx->limits.work ? ctx->limits.work
                            : formic_default_limit(FORMIC_LEAST_WORK, FORMIC_STEPS_A_FIRST_BYTE, size);
}

#if FORMIC_HOSTED
/* Sets the limits, and clears the error and the warnings. Returns the start of the input, which is never NULL. */
FORMIC_API const uint8_t *formic_begin(formic_ctx *ctx, const void *data, size_t size);
/* Takes where reading stopped, or NULL after a failure. Fills in `consumed` and `error`, and gives the verdict. */
FORMIC_API bool formic_finish(formic_ctx *ctx, const uint8_t *at);
#define formic_begin_counting formic_begin
#else
/* A failure that has been dealt with makes way for the next. */
static FORMIC_INLINE void formic_clear_fault(formic_ctx *ctx) {
    memset(&ctx->fault, 0, sizeof ctx->fault);
}

/* This sets no limits, for a spec whose work is linear in its input. Any other calls formic_begin_counting. */
static FORMIC_INLINE const uint8_t *formic_begin(formic_ctx *ctx, const void *data, size_t size) {
    const uint8_t *start = data ? data : (const void *)ctx;
    ctx->input.start = ctx->input.zero = start;
    ctx->input.end = start + size;
    ctx->input.base = 0;
    ctx->is_confined = false;
    ctx->stream = &ctx->input;
    ctx->work_left = (formic_count)-1;
    ctx->warnings.len = 0;
    formic_clear_fault(ctx);
    return start;
}

FORMIC_API const uint8_t *formic_begin_counting(formic_ctx *ctx, const void *data, size_t size);

static FORMIC_INLINE bool formic_finish(formic_ctx *ctx, const uint8_t *at) {
    ctx->consumed = 0;
    if (!at)
        return false;
    ctx->consumed = (size_t)(at - ctx->input.start);
    ctx->error.kind = FORMIC_OK;
    ctx->stack_floor = UINTPTR_MAX;
    return true;
}
#endif
/* The same for what follows a decode, such as forcing: `consumed` stays. */
FORMIC_API bool formic_conclude(formic_ctx *ctx, bool ok);

/* A lazy value that fails has no value, even if it was supplied with one on the way. */
static FORMIC_INLINE bool formic_force(formic_lazy *lazy) {
    bool (*read)(formic_ctx *, formic_lazy *) = lazy->read;
    if (!read)
        return true;
    formic_ctx *ctx = lazy->ctx;
    bool was_confined = ctx->is_confined;
    ctx->forced++;
    ctx->is_confined = lazy->is_confined;
    bool ok = read(ctx, lazy);
    ctx->is_confined = was_confined;
    lazy->read = ok ? NULL : read;
    return ok;
}

#if FORMIC_HOSTED
/* ---- Where ---- */

/* Gives the failure its offset and place, unless it has them or they are NULL, and puts `path` before its path. In
 * `path`, such as ".chunks[#].crc", each `#` takes a uint64_t argument, and `\` makes the next character plain.
 * `at` must lie in the current stream. Returns NULL. */
FORMIC_API FORMIC_COLD const uint8_t *formic_blame(formic_ctx *ctx, const uint8_t *at, const char *place,
                                                   const char *path, ...);
/* Puts `.name` before the failure's path, and before those of the warnings from index `first` on. */
FORMIC_API FORMIC_COLD void formic_blame_field(formic_ctx *ctx, const char *name);
FORMIC_API FORMIC_COLD void formic_warnings_in_field(formic_ctx *ctx, size_t first, const char *name);
/* Puts `path`, as formic_blame takes it, before the paths of the warnings from index `first` on. */
FORMIC_API FORMIC_COLD void formic_warnings_within(formic_ctx *ctx, size_t first, const char *path, ...);
#endif

/* ---- What. Each returns false. ---- */

/* In the format, `$a` and `$b` are unsigned and `$A` and `$B` signed; `$h` and `$H` are both in hex; `$f` and `$F` take
 * them as the bits of a double, and `$p` an "s" unless `a` is 1; `$t` is `text`; `$x` and `$y` quote bytes, and `$s` is
 * `x` as text. `$u` is `edge` itself. `$e` is the end of `edge`, or of the input if there is none; `$E` says that
 * something is before that edge. */
#if FORMIC_HOSTED
FORMIC_API FORMIC_COLD bool formic_fail(formic_ctx *ctx, formic_error_kind kind, const formic_message *message);

/* Sets all but the message. */
static FORMIC_INLINE bool formic_begin_fault(formic_fault *fault, formic_error_kind kind) {
    fault->kind = kind;
    fault->place = NULL;
    fault->site = 0;
    fault->located = false;
    fault->path_len = 0;
    return false;
}
#else
FORMIC_RECORDER bool formic_fail(formic_ctx *ctx, formic_error_kind kind, const formic_message *message) {
    (void)message;
    if (kind != FORMIC_INVALID)
        ctx->fault.kind = kind;
    return false;
}
#endif

/* What ends at `end`, as a message calls it; or NULL, if that is the input. */
static FORMIC_INLINE const char *formic_edge(const formic_ctx *ctx, const uint8_t *end) {
    return ctx->stream->anchor ? "data" : end != ctx->input.end || ctx->is_confined ? "slice" : NULL;
}

/* Whether the end that a read would meet here may yet move. */
static FORMIC_INLINE bool formic_is_open(const formic_ctx *ctx) {
    return ctx->more && !ctx->is_confined && ctx->stream == &ctx->input;
}

/* Whether the failure that is on its way out only says that more input is needed. Nothing may catch that. */
static FORMIC_INLINE bool formic_is_undecided(const formic_ctx *ctx) {
#if FORMIC_HOSTED
    return ctx->needed != 0;
#else
    return ctx->fault.ran_into && formic_is_open(ctx);
#endif
}

/* Says that, if the end may move, it is not worth trying again until `size` more bytes have come. */
static FORMIC_INLINE void formic_needs(formic_ctx *ctx, uint64_t size) {
#if FORMIC_HOSTED
    size_t has = (size_t)(ctx->input.end - ctx->input.start);
    if (formic_is_open(ctx))
        ctx->needed = size < SIZE_MAX - has ? has + (size_t)size : SIZE_MAX;
#else
    (void)ctx, (void)size;
#endif
}

/* For a read that ran into `end`. Only at the end of the input is that FORMIC_CUT_SHORT: no slice grows with it. */
FORMIC_RECORDER bool formic_run_out(formic_ctx *ctx, const uint8_t *end, formic_message *message) {
#if FORMIC_HOSTED
    message->edge = formic_edge(ctx, end);
    formic_needs(ctx, 1);
    return formic_fail(ctx, message->edge ? FORMIC_INVALID : FORMIC_CUT_SHORT, message);
#else
    (void)message;
    ctx->fault.ran_into = end;
    return false;
#endif
}

/* For a message with no more than two numbers. */
FORMIC_RECORDER bool formic_invalid(formic_ctx *ctx, const char *format, uint64_t a, uint64_t b) {
    return formic_fail(ctx, FORMIC_INVALID, &(formic_message){.format = format, .a = a, .b = b});
}

FORMIC_RECORDER bool formic_refuse_saying(formic_ctx *ctx, formic_str why) {
    return formic_fail(ctx, FORMIC_INVALID,
                       &(formic_message){.format = "$s", .x = {(const uint8_t *)why.data, why.len}});
}

/* An encoder often gives up a branch with no message, so that is quick. */
static FORMIC_INLINE bool formic_refuse(formic_ctx *ctx, formic_str why) {
#if FORMIC_HOSTED
    if (why.len == 0) {
        ctx->fault.message.format = "";
        return formic_begin_fault(&ctx->fault, FORMIC_INVALID);
    }
#endif
    return formic_refuse_saying(ctx, why);
}

FORMIC_RECORDER bool formic_fail_quoting(formic_ctx *ctx, const char *format, const char *source, uint64_t found) {
    return formic_fail(ctx, FORMIC_INVALID, &(formic_message){.format = format, .text = source, .a = found});
}

FORMIC_RECORDER bool formic_unmet(formic_ctx *ctx, const char *condition) {
    return formic_fail_quoting(ctx, "expected `$t` to hold", condition, 0);
}

FORMIC_RECORDER bool formic_unmet_unsigned(formic_ctx *ctx, const char *condition, uint64_t found) {
    return formic_fail_quoting(ctx, found < 10 ? "expected `$t`, found $a" : "expected `$t`, found $a ($h)", condition,
                               found);
}

FORMIC_RECORDER bool formic_unmet_signed(formic_ctx *ctx, const char *condition, int64_t found) {
    return formic_fail_quoting(ctx, "expected `$t`, found $A", condition, (uint64_t)found);
}

FORMIC_RECORDER bool formic_unmet_bytes(formic_ctx *ctx, const char *condition, const void *found, size_t len) {
    formic_message message = {.format = "expected `$t`, found $x", .text = condition, .x = {found, len}};
    return formic_fail(ctx, FORMIC_INVALID, &message);
}

/* For a condition `a == b` that shows both sides. */
FORMIC_RECORDER bool formic_fail_comparing(formic_ctx *ctx, const char *format, const char *condition, uint64_t found,
                                           uint64_t expected) {
    return formic_fail(ctx, FORMIC_INVALID,
                       &(formic_message){.format = format, .text = condition, .a = found, .b = expected});
}

FORMIC_RECORDER bool formic_unequal_unsigned(formic_ctx *ctx, const char *condition, uint64_t found,
                                             uint64_t expected) {
    const char *format = found < 10 && expected < 10 ? "expected `$t`, found $a instead of $b"
                                                     : "expected `$t`, found $a ($h) instead of $b ($H)";
    return formic_fail_comparing(ctx, format, condition, found, expected);
}

FORMIC_RECORDER bool formic_unequal_signed(formic_ctx *ctx, const char *condition, int64_t found, int64_t expected) {
    return formic_fail_comparing(ctx, "expected `$t`, found $A instead of $B", condition, (uint64_t)found,
                                 (uint64_t)expected);
}

FORMIC_RECORDER bool formic_unequal_reals(formic_ctx *ctx, const char *condition, double found, double expected) {
    uint64_t a, b;
    memcpy(&a, &found, sizeof a);
    memcpy(&b, &expected, sizeof b);
    return formic_fail_comparing(ctx, "expected `$t`, found $f instead of $F", condition, a, b);
}

FORMIC_RECORDER bool formic_unequal_bytes(formic_ctx *ctx, const char *condition, const void *found, size_t found_len,
                                          const void *expected, size_t expected_len) {
    formic_message message = {.text = condition, .x = {found, found_len}, .y = {expected, expected_len}};
    message.format = "expected `$t`, found $x instead of $y";
    return formic_fail(ctx, FORMIC_INVALID, &message);
}

/* `cut_short` says that some branch's guard was not contradicted by the bytes that are there. */
FORMIC_RECORDER bool formic_no_branch(formic_ctx *ctx, const char *choice, const uint8_t *at, const uint8_t *end,
                                      bool cut_short) {
    size_t left = (size_t)(end - at);
    formic_message message = {.format = "expected `$t`, found $x", .text = choice, .x = {at, left < 8 ? left : 8}};
    message.is_provisional = left < 8 && formic_is_open(ctx);
    if (!cut_short)
        return formic_fail(ctx, FORMIC_INVALID, &message);
    message.format = left ? "expected `$t`, found $x and then $e" : "expected `$t`, found $e";
    if (!formic_edge(ctx, end))
        message.format = left ? "expected more, found $x and then $e" : "expected more, found $e";
    return formic_run_out(ctx, end, &message);
}

FORMIC_RECORDER bool formic_not_found(formic_ctx *ctx, const uint8_t *end) {
    formic_message message = {.edge = formic_edge(ctx, end)};
    if (formic_is_open(ctx))
        return formic_run_out(ctx, end, &(formic_message){.format = "the search has found nothing yet"});
    message.format = message.edge ? "the search found nothing$E"
                                  : "the input ends early, or is of another format: the search found nothing";
    return formic_fail(ctx, FORMIC_INVALID, &message);
}

FORMIC_RECORDER bool formic_unwanted(formic_ctx *ctx, const char *negation) {
    return formic_fail_quoting(ctx, "expected `$t`, found what it rules out", negation, 0);
}

FORMIC_RECORDER bool formic_no_match(formic_ctx *ctx) {
    return formic_invalid(ctx, "no pattern matches the value", 0, 0);
}

FORMIC_RECORDER bool formic_stuck(formic_ctx *ctx) {
    return formic_invalid(ctx, "the repeated item read nothing, so it would repeat for ever", 0, 0);
}

FORMIC_RECORDER bool formic_bad_bounds(formic_ctx *ctx, uint64_t least, uint64_t most) {
    return formic_invalid(ctx, "expected at least $a item$p, but also at most $b", least, most);
}

/* ---- Limits ---- */

#if FORMIC_HOSTED
/* The message gives the limit in its unit, and says how to raise it. */
FORMIC_API FORMIC_COLD bool formic_limit_reached(formic_ctx *ctx, const char *name, const char *unit, uint64_t limit);
FORMIC_API FORMIC_COLD bool formic_out_of_work(formic_ctx *ctx);
FORMIC_API FORMIC_COLD bool formic_too_deep(formic_ctx *ctx);
/* The depth limit may be set higher than the stack can go. It is then the depth that was reached. */
FORMIC_API FORMIC_COLD bool formic_out_of_stack(formic_ctx *ctx);
FORMIC_API FORMIC_COLD bool formic_out_of_memory(formic_ctx *ctx);
#else
FORMIC_RECORDER bool formic_at_limit(formic_ctx *ctx) {
    return formic_fail(ctx, FORMIC_LIMIT, NULL);
}
#define formic_out_of_work formic_at_limit
#define formic_too_deep formic_at_limit
#define formic_out_of_stack formic_at_limit
#define formic_out_of_memory formic_at_limit
#endif

static FORMIC_INLINE bool formic_spend(formic_ctx *ctx, uint64_t steps) {
    if (FORMIC_UNLIKELY(steps > ctx->work_left)) {
        formic_out_of_work(ctx);
        return false;
    }
    ctx->work_left -= (formic_count)steps;
    return true;
}

static FORMIC_INLINE bool formic_spend_on_bytes(formic_ctx *ctx, uint64_t size) {
    return formic_spend(ctx, size / 16);
}

/* Where the stack stands, as a number that falls as it grows. */
static FORMIC_INLINE uintptr_t formic_stack_level(void) {
#if FORMIC_GNU
    uintptr_t here = (uintptr_t)__builtin_frame_address(0); /* A sanitizer may keep locals off the stack. */
#else
    uintptr_t here = (uintptr_t)&here;
#endif
#ifdef __hppa__
    here = ~here;
#endif
    return here;
}

/* The stack is measured from where recursion begins. */
FORMIC_PRIVATE FORMIC_COLD bool formic_may_go_deeper(formic_ctx *ctx) {
    uintptr_t here = formic_stack_level(), size = ctx->stack_size ? ctx->stack_size : FORMIC_DEFAULT_STACK;
    if (ctx->depth_left == 0)
        return formic_too_deep(ctx);
    if (ctx->stack_floor != UINTPTR_MAX)
        return formic_out_of_stack(ctx);
    ctx->stack_floor = here > size ? here - size : 0;
    return true;
}

/* After a failure there is no need to leave: formic_backtrack and formic_conclude restore the depth. */
static FORMIC_INLINE bool formic_enter(formic_ctx *ctx) {
    if (FORMIC_UNLIKELY(ctx->depth_left == 0 || formic_stack_level() < ctx->stack_floor) && !formic_may_go_deeper(ctx))
        return false;
    ctx->depth_left--;
    return formic_spend(ctx, 1);
}

static FORMIC_INLINE void formic_leave(formic_ctx *ctx) {
    ctx->depth_left++;
}

/* ---- Backtracking and warnings ---- */

/* What to go back to. The cursor and the output are the back end's to keep. */
typedef struct {
    const formic_stream *stream;
    formic_depth depth_left;
    size_t warnings;
    bool is_confined;
} formic_mark;

static FORMIC_INLINE formic_mark formic_mark_here(const formic_ctx *ctx) {
    return (formic_mark){ctx->stream, ctx->depth_left, ctx->warnings.len, ctx->is_confined};
}

static FORMIC_INLINE void formic_rewind(formic_ctx *ctx, formic_mark mark) {
    ctx->stream = mark.stream;
    ctx->depth_left = mark.depth_left;
    ctx->warnings.len = mark.warnings;
    ctx->is_confined = mark.is_confined;
}

static FORMIC_INLINE bool formic_forget_failure(formic_ctx *ctx) {
    if (ctx->fault.kind == FORMIC_LIMIT)
        return false;
#if !FORMIC_HOSTED
    formic_clear_fault(ctx);
#endif
    return true;
}

/* Catches a failure, unless it is a limit or more input would settle it. */
static FORMIC_INLINE bool formic_catch(formic_ctx *ctx) {
    return !formic_is_undecided(ctx) && formic_forget_failure(ctx);
}

/* The same, where the context may have changed since the mark. */
static FORMIC_INLINE bool formic_backtrack(formic_ctx *ctx, formic_mark mark) {
    if (formic_is_undecided(ctx))
        return false;
    formic_rewind(ctx, mark);
    return formic_forget_failure(ctx);
}

/* Turns the failure, once it has been blamed, into a warning. WARN is formic_refuse, formic_blame and this; RECOVER is
 * formic_backtrack and this. Fails if memory runs out. */
FORMIC_API FORMIC_COLD bool formic_demote(formic_ctx *ctx);

#endif
