/* Failures and warnings (src/runtime/failure.h). The path to each place in a function is known but for its indices,
 * so nothing keeps track of it while all goes well: each way out spells its own. */
#include <inttypes.h>
#include <string.h>

#include "src/emit/emitter.h"
#include "src/runtime/formic.h"

/* The runtime keeps only the end of a long path. */
enum { LONGEST_PATH = 2 * FORMIC_PATH_SIZE };

void path_enter(Emitter *e, Name field, Code index) {
    BlamePath *step = NEW(e->arena, BlamePath);
    *step = (BlamePath){e->path, field, index};
    e->path = step;
}

void path_leave(Emitter *e) {
    e->path = e->path->outer;
}

static void spell_path(Text *text, Codes *indices, const BlamePath *step, const BlamePath *base, size_t len) {
    if (step == base || len > LONGEST_PATH)
        return;
    size_t own = step->field ? strlen(step->field) + 1 : 3;
    spell_path(text, indices, step->outer, base, len + own);
    if (step->field) {
        text_add(text, ".");
        for (const char *c = step->field + (own > LONGEST_PATH ? own - LONGEST_PATH : 0); *c; c++)
            text_printf(text, "%s%c", *c == '#' || *c == '\\' ? "\\" : "", *c);
    } else if (step->index->kind == C_INTEGER) {
        text_printf(text, "[%" PRIu64 "]", step->index->as.integer.value);
    } else {
        text_add(text, "[#]");
        bool is_counter =
            step->index->kind == C_VARIABLE && c_equal(step->index->as.variable->type, NAME(text, "formic_count"));
        VEC_PUSH(text->arena, indices, is_counter ? step->index : CAST(text, C_UINT64, step->index));
    }
}

const BlamePath *path_up_to_index(const Emitter *e, const BlamePath *path) {
    while (path != e->handler.base && (path->field || path->index->kind == C_INTEGER))
        path = path->outer;
    return path;
}

const char *path_text(Emitter *e, const BlamePath *path, const BlamePath *base) {
    Text text = {.arena = e->arena};
    spell_path(&text, &(Codes){0}, path, base, 0);
    return text_string(&text);
}

/* Gives a call its last arguments: the site of a span with the path from `base`, and the indices in that path. */
static Code with_site(Emitter *e, Code call, Span span, const BlamePath *base) {
    Text text = {.arena = e->arena};
    Codes indices = {0};
    spell_path(&text, &indices, e->path, base, 0);
    Code path = static_text(e->unit, text_string(&text)), row = CALL(e, "FORMIC_CALLER", path);
    if (span.source)
        row = CALL(e, "FORMIC_SITE", location_of(e, span), path, static_text(e->unit, span_excerpt(e->arena, span)));
    call = c_append(e->arena, call, span.source || text.len ? sites_add(e->unit, BRACES(e, row)) : C_ZERO);
    VEC_EACH (i, indices)
        call = c_append(e->arena, call, indices.items[i]);
    return call;
}

const char *field_name(const Emitter *e, const char *otherwise) {
    return e->path && e->path->field ? e->path->field : otherwise;
}

Code location_of(Emitter *e, Span span) {
    return span.source ? static_text(e->unit, span_place(e->arena, span)) : C_NULL;
}

Code excerpt_of(Emitter *e, const Typed *node) {
    return static_text(e->unit, span_excerpt(e->arena, node->span));
}

/* ---- Failures ---- */

/* Passes on the failure that the runtime has recorded. `at` and the span say where it is, unless they are empty. */
static void fail_at(Emitter *e, Span span, Code at) {
    here(e);
    e->fails = true;
    bool says_nothing = e->path == e->handler.base && !span.source && at == C_NULL;
    bool gives_cursor = e->returns_cursor || e->epilogue;
    const char *blame = e->handler.label ? "FORMIC_BLAME" : gives_cursor ? "FORMIC_STOP" : "FORMIC_FAIL";
    Code outcome = gives_cursor ? C_NULL : C_FALSE;
    if (!says_nothing)
        outcome = with_site(e, RUNTIME(e, blame, at), span, e->handler.base);
    if (!e->handler.label) {
        jump(e, STATEMENT_RETURN, e->epilogue ? c_append(e->arena, e->epilogue, outcome) : outcome);
        return;
    }
    if (!says_nothing)
        perform(e, outcome);
    jump(e, STATEMENT_GOTO, e->handler.label);
}

void require_at(Emitter *e, Span span, Code at, Code call) {
    here(e);
    body_open(&e->body, STATEMENT_IF, NOT(e, call));
    fail_at(e, span, at);
    body_close(&e->body);
}

void require(Emitter *e, const Typed *node, Code call) {
    require_at(e, node->span, here(e), call);
}

const char *spend_function(const Emitter *e) {
    return e->unit->is_linear ? "formic_tally" : "formic_spend";
}

void spend(Emitter *e, const Typed *node, Code steps) {
    REQUIRE(e, node, spend_function(e), steps);
}

void spend_on_bytes(Emitter *e, const Typed *node, Code size) {
    REQUIRE(e, node, e->unit->is_linear ? "formic_tally_bytes" : "formic_spend_on_bytes", size);
}

void reject_if(Emitter *e, Span span, Code at, Code wrong, Code record) {
    if (wrong == C_FALSE)
        return;
    here(e);
    bool always = wrong == C_TRUE;
    if (!always)
        body_open(&e->body, STATEMENT_IF, wrong);
    if (e->handler.is_silent) {
        if (e->handler.may_wait)
            perform(e, record);
        jump(e, STATEMENT_GOTO, e->handler.label);
    } else {
        perform(e, record);
        fail_at(e, span, at);
    }
    if (!always)
        body_close(&e->body);
}

/* ---- Warnings ---- */

Code placing_warnings(Emitter *e, bool may_warn, Code result, Code call) {
    here(e);
    if (!may_warn || !e->path)
        return result ? BINARY(e, result, C_ASSIGN, call) : call;
    result = result ? result : declare(e, C_BOOL, "ok", C_FALSE);
    perform(e, with_site(e, RUNTIME(e, "FORMIC_WITHIN", BINARY(e, result, C_ASSIGN, call)), (Span){0}, NULL));
    return result;
}

void warn(Emitter *e, const Typed *node, Code record) {
    e->fails = true;
    perform(e, with_site(e, RUNTIME(e, "FORMIC_WARN", record, here(e)), node->span, NULL));
}

void demote(Emitter *e, const Typed *node) {
    REQUIRE(e, node, "formic_demote");
    Code last = BINARY(e, MEMBER(e, ARROW(e, e->ctx, "warnings"), "len"), C_SUBTRACT, INTEGER(e, 1));
    if (e->path)
        perform(e, with_site(e, RUNTIME(e, "FORMIC_WARNINGS_AT", last), (Span){0}, NULL));
}
