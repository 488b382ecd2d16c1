/* Records errors, drops those that repeat, and sorts them. */
#include "elab/base/diag.h"

#include <stdlib.h>
#include <string.h>

const char *diag_code_name(DiagCode code) {
    static const char *const names[DIAG_CODE_COUNT] = {
        [DIAG_SYNTAX] = "syntax",
        [DIAG_UNKNOWN_NAME] = "unknown-name",
        [DIAG_DUPLICATE] = "duplicate",
        [DIAG_ARITY] = "arity",
        [DIAG_WRONG_SORT] = "wrong-sort",
        [DIAG_MISMATCH] = "mismatch",
        [DIAG_NO_FIELD] = "no-field",
        [DIAG_LITERAL_RANGE] = "literal-range",
        [DIAG_AMBIGUOUS_TYPE] = "ambiguous-type",
        [DIAG_INFINITE_TYPE] = "infinite-type",
        [DIAG_NON_EXHAUSTIVE] = "non-exhaustive",
        [DIAG_UNREACHABLE] = "unreachable",
        [DIAG_UNKNOWN_LABEL] = "unknown-label",
        [DIAG_OVERLAP] = "overlap",
        [DIAG_NO_PROGRESS] = "no-progress",
        [DIAG_EFFECT] = "effect",
        [DIAG_FUNCTION_VALUE] = "function-value",
        [DIAG_IMPORT] = "import",
        [DIAG_LIMIT] = "limit",
        [DIAG_HOLE] = "hole",
    };
    return names[code];
}

static bool repeats(const void *item, const void *key) {
    const Diag *a = item, *b = key;
    return a->code == b->code && span_equal(a->span, b->span);
}

Diag *diag_error(Diags *diags, DiagCode code, Span span, const char *format, ...) {
    Diag *diag = NEW(diags->arena, Diag);
    *diag = (Diag){.arena = diags->arena, .code = code, .span = span};
    va_list args;
    va_start(args, format);
    diag->message = arena_vprintf(diags->arena, format, args);
    va_end(args);
    diags->reports++;
    uint64_t hash = hash_mix(span.start, (uint64_t)span.end << 32);
    if (!table_find(&diags->seen, hash, repeats, diag)) {
        table_add(diags->arena, &diags->seen, hash, diag);
        VEC_PUSH(diags->arena, &diags->list, diag);
    }
    return diag;
}

void diag_note(Diag *diag, Span span, const char *format, ...) {
    DiagNote note = {.span = span};
    va_list args;
    va_start(args, format);
    note.message = arena_vprintf(diag->arena, format, args);
    va_end(args);
    VEC_PUSH(diag->arena, &diag->notes, note);
}

void diag_help(Diag *diag, const char *format, ...) {
    va_list args;
    va_start(args, format);
    diag->help = arena_vprintf(diag->arena, format, args);
    va_end(args);
}

void diag_fix(Diag *diag, Span span, const char *replacement) {
    diag->fix = (DiagFix){span, replacement};
}

bool diag_suggest(Diag *diag, Span span, const char *name) {
    if (!name)
        return false;
    diag_help(diag, "did you mean `%s`?", name);
    diag_fix(diag, span, name);
    return true;
}

bool diags_want_advice(const Diags *diags) {
    enum { MOST_ADVISED = 100 };
    return diags->list.len <= MOST_ADVISED;
}

static int compare_places(const void *left, const void *right) {
    const Diag *a = *(Diag *const *)left, *b = *(Diag *const *)right;
    if (a->span.source != b->span.source)
        return strcmp(a->span.source ? a->span.source->path : "", b->span.source ? b->span.source->path : "");
    if (a->span.start != b->span.start)
        return a->span.start < b->span.start ? -1 : 1;
    if (a->span.end != b->span.end)
        return a->span.end < b->span.end ? -1 : 1;
    return (int)a->code - (int)b->code;
}

void diags_sort(Diags *diags) {
    if (diags->list.len)
        qsort(diags->list.items, diags->list.len, sizeof(Diag *), compare_places);
}
