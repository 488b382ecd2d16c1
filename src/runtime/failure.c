/* failure.c: records what went wrong, in a hosted build. Nothing is spelt out here: report.c does that, for the
 * failures that last. */
#include "src/runtime/failure.h"

#if FORMIC_HOSTED

bool formic_fail(formic_ctx *ctx, formic_error_kind kind, const formic_message *message) {
    ctx->fault.message = *message;
    return formic_begin_fault(&ctx->fault, kind);
}

bool formic_reject(formic_ctx *ctx, const char *why) {
    size_t len = strlen(why);
    char *copy = formic_allocate(ctx, len + 1);
    return copy && formic_refuse(ctx, (formic_str){memcpy(copy, why, len + 1), len});
}

bool formic_limit_reached(formic_ctx *ctx, const char *name, const char *unit, uint64_t limit) {
    const char *prefix = ctx->limit_prefix ? ctx->limit_prefix : "limits.";
    const char *format =
        *prefix ? "the $t limit of $a $u$p was reached; raise it with `$s$t`" : "the $t limit of $a $u$p was reached";
    formic_message message = {format, limit, .text = name, .edge = unit,
                              .x = {(const uint8_t *)prefix, strlen(prefix)}};
    return formic_fail(ctx, FORMIC_LIMIT, &message);
}

bool formic_out_of_work(formic_ctx *ctx) {
    return formic_limit_reached(ctx, "work", "step", ctx->active.work);
}

bool formic_too_deep(formic_ctx *ctx) {
    return formic_limit_reached(ctx, "depth", "level", ctx->active.depth);
}

bool formic_out_of_stack(formic_ctx *ctx) {
    ctx->active.depth -= ctx->depth_left;
    ctx->depth_left = 0;
    formic_too_deep(ctx);
    ctx->fault.message.format = ctx->stack_size
                                    ? "the depth limit of $a level$p was reached, as the stack is full"
                                    : "the depth limit of $a level$p was reached, as `stack_size` is not set";
    return false;
}

#endif
