/* Records errors and warnings, drops those that repeat, and sorts them. */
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
        [DIAG_UNBOUNDED] = "unbounded",
        [DIAG_UNWRITABLE] = "unwritable",
        [DIAG_DROPPED] = "dropped",
        [DIAG_READS_NOTHING] = "reads-nothing",
        [DIAG_OVERFLOW] = "overflow",
        [DIAG_LOOKALIKE] = "lookalike",
        [DIAG_ALWAYS_FAILS] = "always-fails",
    };
    return names[code];
}

static bool repeats(const void *item, const void *key) {
    const Diag *a = item, *b = key;
    return a->code == b->code && span_equal(a->span, b->span);
}

PRINTF_LIKE(5, 0)
static Diag *record(Diags *diags, DiagList *list, DiagCode code, Span span, const char *format, va_list args) {
    Diag *diag = NEW(diags->arena, Diag);
    *diag = (Diag){diags->arena, code, span, .message = arena_vprintf(diags->arena, format, args)};
    uint64_t hash = hash_mix(span.start, (uint64_t)span.end << 32);
    if (!table_find(&diags->seen, hash, repeats, diag)) {
        table_add(diags->arena, &diags->seen, hash, diag);
        VEC_PUSH(diags->arena, list, diag);
    }
    return diag;
}

Diag *diag_error(Diags *diags, DiagCode code, Span span, const char *format, ...) {
    va_list args;
    va_start(args, format);
    Diag *diag = record(diags, &diags->list, code, span, format, args);
    va_end(args);
    diags->reports++;
    return diag;
}

Diag *diag_warning(Diags *diags, DiagCode code, Span span, const char *format, ...) {
    va_list args;
    va_start(args, format);
    Diag *diag = record(diags, &diags->warnings, code, span, format, args);
    va_end(args);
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

void diag_fix(Diag *diag, Span span, const char *format, ...) {
    size_t at = diag->fix.len;
    while (at > 0 && diag->fix.items[at - 1].span.end > span.start)
        at--;
    if (at < diag->fix.len && diag->fix.items[at].span.start < span.end)
        return;
    va_list args;
    va_start(args, format);
    Edit edit = {span, arena_vprintf(diag->arena, format, args)};
    va_end(args);
    VEC_PUSH(diag->arena, &diag->fix, edit);
    memmove(&diag->fix.items[at + 1], &diag->fix.items[at], (diag->fix.len - 1 - at) * sizeof edit);
    diag->fix.items[at] = edit;
}

Edit edits_join(Arena *arena, const Edit *edits, size_t count) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            text_add(&text, span_text(arena, span_between(edits[i - 1].span, edits[i].span)));
        text_add(&text, edits[i].replacement);
    }
    return (Edit){span_join(edits[0].span, edits[count - 1].span), text_string(&text)};
}

bool diag_suggest(Diag *diag, Span span, const char *name) {
    if (!name)
        return false;
    diag_help(diag, "did you mean `%s`?", name);
    diag_fix(diag, span, "%s", name);
    return true;
}

bool diags_want_advice(const Diags *diags) {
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

static void sort(DiagList *list) {
    if (list->len)
        qsort(list->items, list->len, sizeof(Diag *), compare_places);
}

void diags_sort(Diags *diags) {
    sort(&diags->list);
    sort(&diags->warnings);
}

DiagList diags_all(const Diags *diags) {
    DiagList all = {0};
    VEC_EACH (i, diags->list)
        VEC_PUSH(diags->arena, &all, diags->list.items[i]);
    VEC_EACH (i, diags->warnings)
        VEC_PUSH(diags->arena, &all, diags->warnings.items[i]);
    return all;
}
