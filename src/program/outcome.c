/* outcome.c: whether an input is accepted, and what is said about it on standard error. */
#include <inttypes.h>
#include <stdlib.h>

#include "src/program/program.h"

bool formic_outcome_accepts(const formic_outcome *outcome, const formic_ctx *ctx) {
    return ctx->error.kind == FORMIC_OK && !outcome->reason[0] && !(outcome->strict && ctx->warnings.len);
}

static void report_warnings_as_errors(formic_ctx *ctx, const char *name, FILE *err) {
    formic_error error = ctx->error;
    size_t count = ctx->warnings.len;
    ctx->warnings.len = 0;
    for (size_t i = 0; i < count; i++) {
        ctx->error = ctx->warnings.items[i];
        formic_report(ctx, name, err);
    }
    ctx->error = error;
    formic_report(ctx, name, err);
    ctx->warnings.len = count;
}

bool formic_outcome_is_silent(const formic_outcome *outcome, const formic_ctx *ctx) {
    bool mentions_rest = outcome->notes_rest && ctx->consumed < outcome->size;
    return formic_outcome_accepts(outcome, ctx) && !mentions_rest && !ctx->warnings.len;
}

void formic_note_rest(const char *name, uint64_t left, uint64_t offset, FILE *err) {
    fprintf(err, "%s: note: %" PRIu64 " byte%s left over, from byte %" PRIu64 "\n", name, left,
            left == 1 ? " is" : "s are", offset);
}

void formic_outcome_report(const formic_outcome *outcome, formic_ctx *ctx, FILE *out, FILE *err) {
    if (formic_outcome_is_silent(outcome, ctx) || ferror(out) || fflush(out) != 0)
        return;
    if (outcome->strict)
        report_warnings_as_errors(ctx, outcome->name, err);
    else
        formic_report(ctx, outcome->name, err);
    size_t left = outcome->size - ctx->consumed;
    if (outcome->notes_rest && left > 0 && formic_outcome_accepts(outcome, ctx))
        formic_note_rest(outcome->name, left, ctx->origin + ctx->consumed, err);
    if (outcome->reason[0]) {
        char *reason = formic_plain_text(outcome->reason);
        fprintf(err, "%s: error: nothing is selected: %s\n", outcome->name, reason ? reason : "");
        free(reason);
    }
}
