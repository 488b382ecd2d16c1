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
 *   `where`, CHECK     formic_unmet, or its kin for a field that is an integer, an enum, a `str` or a `[u8]`
 *   FAIL, CHECK_WHY    formic_refuse. The `why` of CHECK_WHY and WARN is worked out only if the condition is false.
 *   FORCE         formic_enter, then the body in the stream and slice where the LAZY stood, then formic_leave. A
 *                 failure has the body's offset and place, under the path of the FORCE, and is not remembered.
 *                 A PENDING that has had no SUPPLY fails with formic_refuse, at its own offset and place.
 *
 * Source text in a message is span_excerpt of the condition, or else of the failing node itself.
 *
 * A view first forces every lazy value that it will show, depth first, and blames a failure on the path in the value:
 * record fields and sequence indices. It calls formic_descend for each value of an infinite type, as `==` does.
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

/* Sets the limits, and clears the error and the warnings. Returns the start of the input, which is never NULL. */
FORMIC_API const uint8_t *formic_begin(formic_ctx *ctx, const void *data, size_t size);
/* Takes where reading stopped, or NULL after a failure. Fills in `consumed` and `error`, and gives the verdict. */
FORMIC_API bool formic_finish(formic_ctx *ctx, const uint8_t *at);
/* The same for what follows a decode, such as forcing: `consumed` stays. */
FORMIC_API bool formic_conclude(formic_ctx *ctx, bool ok);

/* A lazy value that fails has no value, even if it was supplied with one on the way. */
static FORMIC_INLINE bool formic_force(formic_lazy *lazy) {
    bool (*read)(formic_ctx *, formic_lazy *) = lazy->read;
    if (!read || read(lazy->ctx, lazy))
        return true;
    lazy->read = read;
    return false;
}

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

/* ---- What. Each returns false. ---- */

/* In the format, `$a` and `$b` are unsigned and `$A` and `$B` signed; `$h` and `$H` are both in hex; `$f` is `a` as the
 * bits of a double, and `$p` an "s" unless `a` is 1; `$t` is `text`; `$x` and `$y` quote bytes, and `$s` is `x` as
 * text. `$e` is the end of `edge`, or of the input if there is none; `$E` says that something is before that edge. */
FORMIC_API FORMIC_COLD bool formic_fail(formic_ctx *ctx, formic_error_kind kind, const formic_message *message);
/* What ends at `end`, as a message calls it; or NULL, if that is the input. */
FORMIC_API const char *formic_edge(const formic_ctx *ctx, const uint8_t *end);
/* For a read that ran into `end`. Only at the end of the input is that FORMIC_CUT_SHORT: no slice grows with it. */
FORMIC_API FORMIC_COLD bool formic_run_out(formic_ctx *ctx, const uint8_t *end, formic_message *message);
/* For a message with no more than two numbers. */
FORMIC_API FORMIC_COLD bool formic_invalid(formic_ctx *ctx, const char *format, uint64_t a, uint64_t b);
FORMIC_API FORMIC_COLD bool formic_refuse(formic_ctx *ctx, formic_str why);
FORMIC_API FORMIC_COLD bool formic_unmet(formic_ctx *ctx, const char *condition);
FORMIC_API FORMIC_COLD bool formic_unmet_unsigned(formic_ctx *ctx, const char *condition, uint64_t found);
FORMIC_API FORMIC_COLD bool formic_unmet_signed(formic_ctx *ctx, const char *condition, int64_t found);
FORMIC_API FORMIC_COLD bool formic_unmet_bytes(formic_ctx *ctx, const char *condition, const void *found, size_t len);
/* `cut_short` says that some branch's guard was not contradicted by the bytes that are there. */
FORMIC_API FORMIC_COLD bool formic_no_branch(formic_ctx *ctx, const char *choice, const uint8_t *at, const uint8_t *end,
                                             bool cut_short);
FORMIC_API FORMIC_COLD bool formic_not_found(formic_ctx *ctx, const char *search);
FORMIC_API FORMIC_COLD bool formic_unwanted(formic_ctx *ctx, const char *negation);
FORMIC_API FORMIC_COLD bool formic_no_match(formic_ctx *ctx);
FORMIC_API FORMIC_COLD bool formic_stuck(formic_ctx *ctx);
FORMIC_API FORMIC_COLD bool formic_bad_bounds(formic_ctx *ctx, uint64_t least, uint64_t most);

/* ---- Limits ---- */

FORMIC_API FORMIC_COLD bool formic_out_of_work(formic_ctx *ctx);
FORMIC_API FORMIC_COLD bool formic_too_deep(formic_ctx *ctx);
/* The depth limit may be set higher than the stack can go. It is then the depth that was reached. */
FORMIC_API FORMIC_COLD bool formic_out_of_stack(formic_ctx *ctx);
FORMIC_API FORMIC_COLD bool formic_may_go_deeper(formic_ctx *ctx);

static FORMIC_INLINE bool formic_spend(formic_ctx *ctx, uint64_t steps) {
    if (FORMIC_UNLIKELY(steps > ctx->work_left)) {
        formic_out_of_work(ctx);
        return false;
    }
    ctx->work_left -= steps;
    return true;
}

static FORMIC_INLINE bool formic_spend_on_bytes(formic_ctx *ctx, uint64_t size) {
    return formic_spend(ctx, size / 16);
}

/* After a failure there is no need to leave: formic_backtrack and formic_conclude restore the depth. */
static FORMIC_INLINE bool formic_enter(formic_ctx *ctx) {
    if (FORMIC_UNLIKELY(ctx->depth_left <= ctx->depth_watched) && !formic_may_go_deeper(ctx))
        return false;
    ctx->depth_left--;
    return formic_spend(ctx, 1);
}

static FORMIC_INLINE void formic_leave(formic_ctx *ctx) {
    ctx->depth_left++;
}

/* Steps into a value that lies inside `level` others of infinite types. One call may build several of those, so they
 * may nest eight times as deep as calls. */
FORMIC_API bool formic_descend(formic_ctx *ctx, uint64_t level);

/* ---- Backtracking and warnings ---- */

/* What to go back to. The cursor and the output are the back end's to keep. */
typedef struct {
    const formic_stream *stream;
    uint64_t depth_left;
    size_t warnings;
} formic_mark;

static FORMIC_INLINE formic_mark formic_mark_here(const formic_ctx *ctx) {
    return (formic_mark){ctx->stream, ctx->depth_left, ctx->warnings.len};
}

static FORMIC_INLINE void formic_rewind(formic_ctx *ctx, formic_mark mark) {
    ctx->stream = mark.stream;
    ctx->depth_left = mark.depth_left;
    ctx->warnings.len = mark.warnings;
}

/* Catches a failure, unless it is a limit. */
static FORMIC_INLINE bool formic_backtrack(formic_ctx *ctx, formic_mark mark) {
    formic_rewind(ctx, mark);
    return ctx->fault.kind != FORMIC_LIMIT;
}

/* Turns the failure, once it has been blamed, into a warning. WARN is formic_refuse, formic_blame and this; RECOVER is
 * formic_backtrack and this. Fails if memory runs out. */
FORMIC_API FORMIC_COLD bool formic_demote(formic_ctx *ctx);

#endif
