/* failure.c: records what went wrong. Nothing is spelt out here: report.c does that, for the failures that last. */
#include "src/runtime/failure.h"

bool formic_fail(formic_ctx *ctx, formic_error_kind kind, const formic_message *message) {
    formic_fault *fault = &ctx->fault;
    fault->kind = kind;
    fault->message = *message;
    fault->place = NULL;
    fault->located = false;
    fault->path_len = 0;
    return false;
}

const char *formic_edge(const formic_ctx *ctx, const uint8_t *end) {
    return ctx->stream->decoded ? "data" : end != ctx->input.end ? "slice" : NULL;
}

bool formic_run_out(formic_ctx *ctx, const uint8_t *end, formic_message *message) {
    message->edge = formic_edge(ctx, end);
    return formic_fail(ctx, message->edge ? FORMIC_INVALID : FORMIC_CUT_SHORT, message);
}

bool formic_invalid(formic_ctx *ctx, const char *format, uint64_t a, uint64_t b) {
    return formic_fail(ctx, FORMIC_INVALID, &(formic_message){.format = format, .a = a, .b = b});
}

static bool fail_quoting(formic_ctx *ctx, const char *format, const char *source, uint64_t found) {
    return formic_fail(ctx, FORMIC_INVALID, &(formic_message){.format = format, .text = source, .a = found});
}

bool formic_refuse(formic_ctx *ctx, formic_str why) {
    return formic_fail(ctx, FORMIC_INVALID,
                       &(formic_message){.format = "$s", .x = {(const uint8_t *)why.data, why.len}});
}

bool formic_reject(formic_ctx *ctx, const char *why) {
    size_t len = strlen(why);
    char *copy = formic_allocate(ctx, len + 1);
    return copy && formic_refuse(ctx, (formic_str){memcpy(copy, why, len + 1), len});
}

bool formic_unmet(formic_ctx *ctx, const char *condition) {
    return fail_quoting(ctx, "expected `$t` to hold", condition, 0);
}

bool formic_unmet_unsigned(formic_ctx *ctx, const char *condition, uint64_t found) {
    return fail_quoting(ctx, found < 10 ? "expected `$t`, found $a" : "expected `$t`, found $a ($h)", condition, found);
}

bool formic_unmet_signed(formic_ctx *ctx, const char *condition, int64_t found) {
    return fail_quoting(ctx, "expected `$t`, found $A", condition, (uint64_t)found);
}

bool formic_unmet_bytes(formic_ctx *ctx, const char *condition, const void *found, size_t len) {
    formic_message message = {.format = "expected `$t`, found $x", .text = condition, .x = {found, len}};
    return formic_fail(ctx, FORMIC_INVALID, &message);
}

bool formic_no_branch(formic_ctx *ctx, const char *choice, const uint8_t *at, const uint8_t *end, bool cut_short) {
    size_t left = (size_t)(end - at);
    formic_message message = {.format = "expected `$t`, found $x", .text = choice, .x = {at, left < 8 ? left : 8}};
    if (!cut_short)
        return formic_fail(ctx, FORMIC_INVALID, &message);
    message.format = left ? "expected `$t`, found $x and then $e" : "expected `$t`, found $e";
    return formic_run_out(ctx, end, &message);
}

bool formic_not_found(formic_ctx *ctx, const char *search) {
    return fail_quoting(ctx, "`$t` found nothing", search, 0);
}

bool formic_unwanted(formic_ctx *ctx, const char *negation) {
    return fail_quoting(ctx, "expected `$t`, found what it rules out", negation, 0);
}

bool formic_no_match(formic_ctx *ctx) {
    return formic_invalid(ctx, "no pattern matches the value", 0, 0);
}

bool formic_stuck(formic_ctx *ctx) {
    return formic_invalid(ctx, "the repeated item read nothing, so it would repeat for ever", 0, 0);
}

bool formic_bad_bounds(formic_ctx *ctx, uint64_t least, uint64_t most) {
    return formic_invalid(ctx, "expected at least $a item$p, but also at most $b", least, most);
}

bool formic_out_of_work(formic_ctx *ctx) {
    formic_message message = {.format = "the work limit of $a step$p was reached", .a = ctx->active.work};
    return formic_fail(ctx, FORMIC_LIMIT, &message);
}

bool formic_too_deep(formic_ctx *ctx) {
    formic_message message = {.format = "the depth limit of $a level$p was reached", .a = ctx->active.depth};
    return formic_fail(ctx, FORMIC_LIMIT, &message);
}

bool formic_out_of_stack(formic_ctx *ctx) {
    ctx->active.depth -= ctx->depth_left;
    ctx->depth_left = ctx->depth_watched = 0;
    return formic_too_deep(ctx);
}

bool formic_may_go_deeper(formic_ctx *ctx) {
#if FORMIC_GNU
    uintptr_t here = (uintptr_t)__builtin_frame_address(0); /* A sanitizer may keep locals off the stack. */
#else
    uintptr_t here = (uintptr_t)&here;
#endif
    if (ctx->depth_left == 0)
        return formic_too_deep(ctx);
    if (ctx->depth_left == ctx->depth_watched)
        ctx->stack_mark = here;
    uintptr_t used = here < ctx->stack_mark ? ctx->stack_mark - here : here - ctx->stack_mark;
    return used < (ctx->stack_size ? ctx->stack_size : (size_t)4 << 20) || formic_out_of_stack(ctx);
}

bool formic_descend(formic_ctx *ctx, uint64_t level) {
    return level / 8 < ctx->active.depth ? formic_spend(ctx, 1) : formic_too_deep(ctx);
}
