/* The cases that write: the three directives, and the laws on inputs that are generated. */
#include <string.h>

#include "src/driver/terminal.h"
#include "src/runner/case.h"
#include "src/runner/outcome.h"
#include "src/write/audit.h"
#include "src/write/edit.h"
#include "src/write/encode.h"
#include "src/write/generate.h"

static const char *hex_of(Arena *arena, formic_bytes bytes) {
    Text text = {.arena = arena};
    for (size_t i = 0; i < bytes.len; i++)
        text_printf(&text, "%02x", bytes.data[i]);
    return text_string(&text);
}

static bool are_same_bytes(formic_bytes a, formic_bytes b) {
    return a.len == b.len && (a.len == 0 || memcmp(a.data, b.data, a.len) == 0);
}

/* ---- Directives ---- */

static Product edit_of(Kit *kit, Arena *arena, const Case *c) {
    static const char deletion[] = "--delete ";
    Change change = {CHANGE_DELETE, c->subject + strlen(deletion), NULL};
    const char *problem = string_starts_with(c->subject, deletion) ? NULL : change_parse(arena, c->subject, &change);
    return problem ? refusal(problem)
                   : edit_file(kit, arena, (formic_bytes){c->data, c->size}, (Changes){&change, 1, 1});
}

static const char *run_directive(Kit *kit, Arena *arena, const Case *c) {
    const char *problem = NULL;
    if (c->kind != CASE_EDIT && kit->writing->obstacles.len)
        return arena_printf(arena, "the spec cannot be written: %s", kit->writing->obstacles.items[0].message);
    if (c->kind != CASE_EDIT && !json_parse(arena, "the value", c->subject, &problem))
        return problem;
    Product product = c->kind == CASE_EDIT ? edit_of(kit, arena, c) : encode_json(kit, arena, "the value", c->subject);
    if (product.status == STATUS_USAGE)
        return product.problem;
    if (c->kind == CASE_REFUSE)
        return product.status == STATUS_OK ? arena_printf(arena, "it was encoded, as %s", hex_of(arena, product.bytes))
                                           : NULL;
    if (product.status != STATUS_OK)
        return arena_printf(arena, "it was refused\n%s", product.problem);
    return are_same_bytes(product.bytes, c->product)
               ? NULL
               : arena_printf(arena, "the bytes differ\n  expected: %s\n  found:    %s", hex_of(arena, c->product),
                              hex_of(arena, product.bytes));
}

/* ---- The laws ---- */

/* Encoding checks the first law by itself. */
static const char *break_laws(Kit *kit, Arena *arena, formic_bytes input, const char *json, formic_bytes *encoded) {
    Product product = encode_json(kit, arena, "the value", json);
    const char *hex = hex_of(arena, input), *problem = NULL;
    if (product.status != STATUS_OK)
        return arena_printf(arena, "what was decoded cannot be encoded: %s\n//! encode %s => %s", product.problem, json,
                            hex);
    if (encoded->data && !are_same_bytes(*encoded, product.bytes))
        return arena_printf(arena, "generated C encodes a value otherwise than the interpreter\n//! encode %s => %s",
                            json, hex_of(arena, *encoded));
    *encoded = product.bytes;
    Change change = {CHANGE_SET, "", json_parse(arena, "the value", json, &problem)};
    product = edit_file(kit, arena, input, (Changes){&change, 1, 1});
    if (product.status != STATUS_OK || !are_same_bytes(product.bytes, input))
        return arena_printf(arena, "an edit to the value that is there %s%s\n//! edit %s with =%s => %s",
                            product.problem ? "is refused: " : "changes bytes", product.problem ? product.problem : "",
                            hex, json, hex);
    return NULL;
}

static const char *judge_input(Arena *arena, Subject *subject, formic_bytes input) {
    Kit *kit = &subject->kit;
    Outcome outcome =
        outcome_interpreted(arena, subject->interpreter, (formic_file){.data = input.data, .size = input.len});
    const char *json = arena_copy(arena, outcome.json, strcspn(outcome.json, "\n"));
    const char *why = subject->native ? case_compare_back_ends(arena, subject, input) : NULL;
    why = why ? why : audit_proof(kit, arena, input);
    if (why)
        return arena_printf(arena, "%s\n//! decode %s => %s", why, hex_of(arena, input), json);
    formic_bytes encoded = {0};
    for (int is_native = 0; !why && is_native <= subject->options->native; is_native++) {
        kit->is_native = is_native;
        why = break_laws(kit, arena, input, json, &encoded);
    }
    kit->is_native = false;
    return why;
}

static bool is_faulty(void *subject, formic_bytes input) {
    Arena scratch = {0};
    bool is_so = judge_input(&scratch, subject, input) != NULL;
    arena_free(&scratch);
    return is_so;
}

/* A spec that has no inputs to try is not wrong for that. */
static const char *run_generated(Arena *arena, Subject *subject) {
    Kit *kit = &subject->kit;
    const char *problem = kit->writing->obstacles.len ? kit->writing->obstacles.items[0].message : NULL;
    Inputs inputs = problem ? (Inputs){0} : generate_inputs(kit, arena, subject->options->generate, 0, &problem);
    if (!inputs.len)
        fprintf(stderr, "%s: note: no input was generated: %s\n", terminal_line(arena, subject->session.source->path),
                terminal_line(arena, problem));
    VEC_EACH (i, inputs)
        if (is_faulty(subject, inputs.items[i].bytes))
            return judge_input(arena, subject, shrink_input(kit, arena, inputs.items[i], is_faulty, subject));
    return NULL;
}

const char *case_run_writing(Arena *arena, Subject *subject, const Case *c) {
    Kit *kit = &subject->kit;
    if (!kit->session)
        return "a spec with errors cannot write";
    if (c->kind == CASE_GENERATE)
        return run_generated(arena, subject);
    const char *why = run_directive(kit, arena, c);
    if (why || !subject->options->native)
        return why;
    kit->is_native = true;
    why = run_directive(kit, arena, c);
    kit->is_native = false;
    return why ? arena_printf(arena, "in generated C, %s", why) : NULL;
}
