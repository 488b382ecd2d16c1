/* Holds what a spec does to what one directive says, and words the difference. */
#include "src/runner/case.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "src/json/json.h"
#include "src/runner/snapshot.h"

/* ---- Errors and types ---- */

static bool announces(const Subject *subject, const Case *c, const Diag *diag) {
    const Source *source = diag->span.source;
    return source && source == subject->session.source && source_position(source, diag->span.start).line == c->line &&
           strcmp(diag_code_name(diag->code), c->expected) == 0;
}

const char *case_check_errors(Subject *subject, const Suite *suite) {
    Session *session = &subject->session;
    Diags surprises = {.arena = &session->arena};
    VEC_EACH (i, session->diags.list) {
        bool announced = false;
        VEC_EACH (j, suite->errors)
            announced |= announces(subject, &suite->errors.items[j], session->diags.list.items[i]);
        if (!announced)
            VEC_PUSH(&session->arena, &surprises.list, session->diags.list.items[i]);
    }
    if (surprises.list.len == 0)
        return session->problem;
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (out) {
        diags_print(&surprises, out, false);
        fclose(out);
    }
    const char *why = arena_printf(&session->arena, "the spec has unexpected errors\n%s", text ? text : "");
    free(text);
    return why;
}

static const char *run_error(Arena *arena, const Subject *subject, const Case *c) {
    VEC_EACH (i, subject->session.diags.list)
        if (announces(subject, c, subject->session.diags.list.items[i]))
            return NULL;
    Suggestion suggestion = {.wanted = c->expected};
    for (int code = 0; code < DIAG_CODE_COUNT; code++) {
        if (strcmp(diag_code_name((DiagCode)code), c->expected) == 0)
            return arena_printf(arena, "no error[%s] is reported on this line", c->expected);
        suggestion_offer(&suggestion, diag_code_name((DiagCode)code));
    }
    const char *hint = suggestion.best ? arena_printf(arena, "; did you mean `%s`?", suggestion.best) : "";
    return arena_printf(arena, "there is no error code `%s`%s", c->expected, hint);
}

static bool same_but_for_spaces(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, " \t");
        b += strspn(b, " \t");
        if (*a != *b || !*a)
            return *a == *b;
    }
}

static const char *run_printed(Arena *arena, const Case *c, const char *what, const char *found) {
    if (!found)
        return arena_printf(arena, "the spec has no format, fn or const named `%s`", c->subject);
    if (same_but_for_spaces(c->expected, found))
        return NULL;
    return arena_printf(arena, "%s\n  expected: %s\n  found:    %s", what, c->expected, found);
}

/* ---- Values ---- */

/* `source` names where `expected` came from. */
static const char *compare_json(Arena *arena, const char *source, const char *expected, const char *found) {
    const char *why = NULL;
    const Json *wanted = json_parse(arena, source, expected, &why);
    const Json *got = wanted ? json_parse(arena, "the output", found, &why) : NULL;
    Text text = {.arena = arena};
    return got && json_differences(&text, "the value", wanted, got) ? text_string(&text) : why;
}

static const char *verdict_of(bool accepted) {
    return accepted ? "accepts" : "rejects";
}

static const char *compare_native(Arena *arena, const Subject *subject, formic_file input, const Outcome *reference) {
    Outcome native = outcome_native(arena, subject->native, NULL, input, subject->options->timeout);
    if (native.crash)
        return arena_printf(arena, "generated C crashed: %s\n%s", native.crash, native.messages);
    if (reference->hit_limit && !native.accepted && strstr(native.messages, "limit"))
        return NULL;
    if (native.accepted != reference->accepted || strcmp(native.messages, reference->messages) != 0)
        return arena_printf(arena, "the back ends disagree\nthe interpreter %s it\n%sgenerated C %s it\n%s",
                            verdict_of(reference->accepted), reference->messages, verdict_of(native.accepted),
                            native.messages);
    if (strcmp(native.json, reference->json) != 0) {
        const char *why = compare_json(arena, "the interpreter's output", reference->json, native.json);
        return arena_printf(arena, "generated C prints other JSON than the interpreter\n%s",
                            why ? why : "the value is the same, but spelt in another way");
    }
    native = outcome_native(arena, subject->native, "--validate", input, subject->options->timeout);
    if (native.crash)
        return arena_printf(arena, "_validate crashed: %s\n%s", native.crash, native.messages);
    bool is_faithful = native.accepted == reference->validates &&
                       (native.accepted || strcmp(native.messages, reference->messages) == 0);
    if (!is_faithful)
        return arena_printf(arena, "_validate disagrees\n_decode %s it\n%s_validate %s it\n%s",
                            verdict_of(reference->validates), reference->messages, verdict_of(native.accepted),
                            native.messages);
    return NULL;
}

const char *case_compare_back_ends(Arena *arena, const Subject *subject, formic_bytes input) {
    formic_file file = {.data = input.data, .size = input.len};
    Outcome outcome = outcome_interpreted(arena, subject->interpreter, file);
    return subject->native ? compare_native(arena, subject, file, &outcome) : NULL;
}

static bool lies_within(const char *path, const char *field) {
    size_t size = strlen(field);
    return strncmp(path, field, size) == 0 && (!path[size] || path[size] == '.' || path[size] == '[');
}

static const char *judge_rejection(Arena *arena, const Case *c, const Outcome *outcome) {
    if (outcome->accepted)
        return arena_printf(arena, "it was accepted, as %.200s", outcome->json);
    if (c->expected && !lies_within(outcome->path, c->expected))
        return arena_printf(arena, "it was rejected, but not in %s\n%s", c->expected, outcome->messages);
    return NULL;
}

static const char *run_input(Arena *arena, const Subject *subject, const Case *c, formic_file input,
                             const char **written) {
    if (!subject->interpreter)
        return "a spec with errors cannot decode";
    Outcome outcome = outcome_interpreted(arena, subject->interpreter, input);
    const char *why = NULL;
    if (c->kind == CASE_REJECT || c->kind == CASE_REJECT_SAMPLE)
        why = judge_rejection(arena, c, &outcome);
    else if (!outcome.accepted)
        why = arena_printf(arena, "it was rejected\n%s", outcome.messages);
    else if (c->kind == CASE_DECODE)
        why = compare_json(arena, "what follows `=>`", c->expected, outcome.json);
    if (!why && subject->native)
        why = compare_native(arena, subject, input, &outcome);
    if (why || c->kind != CASE_SAMPLE)
        return why;
    /* A format that follows offsets may have read it all, wherever it stops. */
    if (subject->session.program->start->effects & EFFECT_SEEK)
        outcome.left_over = 0;
    return snapshot_check(arena, subject->session.source->path, c, &outcome, subject->options->update, written);
}

static const char *run_sample(Arena *arena, const Subject *subject, const Case *c, const char **written) {
    formic_file input;
    if (!formic_file_load(&input, c->subject))
        return arena_printf(arena, "cannot read it: %s", strerror(errno));
    const char *why = run_input(arena, subject, c, input, written);
    formic_file_unload(&input);
    return why;
}

const char *case_run(Arena *arena, Subject *subject, const Case *c, const char **written) {
    switch (c->kind) {
    case CASE_CHECKS: return NULL;
    case CASE_INVALID: return c->expected;
    case CASE_ERROR: return run_error(arena, subject, c);
    case CASE_TYPE: return run_printed(arena, c, "the type differs", session_type(&subject->session, c->subject));
    case CASE_EFFECTS:
        return run_printed(arena, c, "the effects differ", session_effects(&subject->session, c->subject));
    case CASE_DECODE:
    case CASE_REJECT: return run_input(arena, subject, c, (formic_file){.data = c->data, .size = c->size}, written);
    case CASE_ENCODE:
    case CASE_REFUSE:
    case CASE_EDIT:
    case CASE_GENERATE: return case_run_writing(arena, subject, c);
    case CASE_SAMPLE:
    case CASE_REJECT_SAMPLE: return run_sample(arena, subject, c, written);
    }
    abort();
}
