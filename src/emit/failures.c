/* Failures and warnings (src/runtime/failure.h). The path to each place in a function is known but for its indices,
 * so nothing keeps track of it while all goes well: each way out spells its own. */
#include <string.h>

#include "src/emit/emitter.h"
#include "src/runtime/formic.h"

/* The runtime keeps only the end of a long path. */
enum { LONGEST_PATH = 2 * FORMIC_PATH_SIZE };

void path_enter(Emitter *e, Name field, Code index) {
    Path *step = NEW(e->arena, Path);
    *step = (Path){e->path, field, index};
    e->path = step;
}

void path_leave(Emitter *e) {
    e->path = e->path->outer;
}

static bool is_variable(const Path *step) {
    return !step->field && (*step->index < '0' || *step->index > '9');
}

static void spell_path(Text *text, Text *indices, const Path *step, const Path *base, size_t len) {
    if (step == base || len > LONGEST_PATH)
        return;
    size_t own = step->field ? strlen(step->field) + 1 : 3;
    spell_path(text, indices, step->outer, base, len + own);
    if (is_variable(step))
        text_printf(indices, ", %s", step->index);
    if (!step->field) {
        text_printf(text, "[%s]", is_variable(step) ? "#" : step->index);
        return;
    }
    text_add(text, ".");
    for (const char *c = step->field + (own > LONGEST_PATH ? own - LONGEST_PATH : 0); *c; c++) {
        text_add(text, *c == '#' || *c == '\\' ? "\\" : "");
        text_append(text, c, 1);
    }
}

Code path_text(Emitter *e, const Path *path, const Path *base) {
    Text text = {.arena = e->arena}, indices = {.arena = e->arena};
    spell_path(&text, &indices, path, base, 0);
    return text_string(&text);
}

/* The last arguments of formic_blame, or NULL if the path is empty. */
static Code path_arguments(Emitter *e, const Path *base) {
    Text text = {.arena = e->arena}, indices = {.arena = e->arena};
    spell_path(&text, &indices, e->path, base, 0);
    return text.len ? CODE(e, "%s%s", static_text(e->unit, text_string(&text)), text_string(&indices)) : NULL;
}

const char *field_name(const Emitter *e, const char *otherwise) {
    return e->path && e->path->field ? e->path->field : otherwise;
}

Code place_of(Emitter *e, Span span) {
    return span.source ? static_text(e->unit, span_place(e->arena, span)) : "NULL";
}

Code excerpt_of(Emitter *e, const Typed *node) {
    return static_text(e->unit, span_excerpt(e->arena, node->span));
}

/* ---- Failures ---- */

/* Passes on the failure that the runtime has recorded. `at` and the span say where it is, unless they are empty. */
static void fail_at(Emitter *e, Span span, Code at) {
    here(e);
    e->fails = true;
    Code path = path_arguments(e, e->handler.base);
    bool says_nothing = !path && !span.source && code_is(at, "NULL");
    Code arguments = CODE(e, "(ctx, %s, %s, %s)", at, place_of(e, span), path ? path : "NULL");
    if (!e->handler.label) {
        jump(e, "%s%s%s", e->failure_opening, says_nothing ? "NULL" : CODE(e, "FORMIC_BLAME%s", arguments),
             e->failure_closing);
        return;
    }
    if (!says_nothing)
        statement(e, "formic_blame%s;", arguments);
    jump(e, "goto %s;", e->handler.label);
}

void require_at(Emitter *e, Span span, Code at, Code call) {
    here(e);
    body_open(&e->body, STATEMENT_IF, code_not(e->arena, call));
    fail_at(e, span, at);
    body_close(&e->body);
}

void require(Emitter *e, const Typed *node, const char *format, ...) {
    va_list args;
    va_start(args, format);
    Code call = arena_vprintf(e->arena, format, args);
    va_end(args);
    require_at(e, node->span, here(e), call);
}

void reject_if(Emitter *e, Span span, Code at, Code wrong, Code record) {
    if (code_is(wrong, "false"))
        return;
    here(e);
    bool always = code_is(wrong, "true");
    if (!always)
        body_open(&e->body, STATEMENT_IF, wrong);
    if (e->handler.is_silent) {
        jump(e, "goto %s;", e->handler.label);
    } else {
        statement(e, "%s;", record);
        fail_at(e, span, at);
    }
    if (!always)
        body_close(&e->body);
}

/* ---- Warnings ---- */

Code placing_warnings(Emitter *e, bool may_warn, Code result, Code call) {
    here(e);
    if (!may_warn || !e->path)
        return result ? CODE(e, "(%s = %s)", result, call) : call;
    Code earlier = body_declare(&e->body, "size_t", "warnings", "ctx->warnings.len");
    if (result)
        store(e, result, call);
    else
        result = body_declare(&e->body, "bool", "ok", call);
    body_open(&e->body, STATEMENT_IF, CODE(e, "ctx->warnings.len > %s", earlier));
    statement(e, "formic_warnings_within(ctx, %s, %s);", earlier, path_arguments(e, NULL));
    body_close(&e->body);
    return result;
}

void demote(Emitter *e, const Typed *node) {
    require(e, node, "formic_demote(ctx)");
    if (e->path)
        statement(e, "formic_warnings_within(ctx, ctx->warnings.len - 1, %s);", path_arguments(e, NULL));
}
