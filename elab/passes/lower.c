/* Runs the passes in order, and tidies up after each. */
#include <string.h>

#include "elab/analysis/graph.h"
#include "elab/analysis/verify.h"
#include "elab/passes/pass.h"

static const struct {
    PassInfo info;
    void (*run)(Program *program, Goals goals);
} PASSES[PASS_COUNT] = {
#define PASS(id, name, is_optional) {{#name, is_optional}, pass_##name},
#include "elab/passes/passes.def"
};

PassInfo pass_info(Pass pass) {
    return PASSES[pass].info;
}

Pass pass_named(const char *name) {
    Pass pass = 0;
    while (pass < PASS_COUNT && strcmp(PASSES[pass].info.name, name) != 0)
        pass++;
    return pass;
}

PassSet passes_optional(void) {
    PassSet optional = 0;
    for (Pass pass = 0; pass < PASS_COUNT; pass++)
        optional |= (PassSet)PASSES[pass].info.is_optional << pass;
    return optional;
}

PassSet passes_after(Pass pass) {
    return ~((2u << pass) - 1);
}

const char *passes_text(Arena *arena, PassSet passes) {
    Text text = {.arena = arena};
    for (Pass pass = 0; pass < PASS_COUNT; pass++)
        if (passes >> pass & 1)
            text_printf(&text, "%s%s", text.len ? ", " : "", PASSES[pass].info.name);
    return text_string(&text);
}

/* Keeps the instances that the goals reach, callees first. */
static void tidy(Program *program, Goals goals) {
    Instances roots = {0};
    VEC_EACH (i, goals)
        VEC_PUSH(program->arena, &roots, goals.items[i].lowered);
    Instances reached = instances_reached(program->arena, program, roots);
    program->instances.len = reached.len;
    VEC_EACH (i, reached) {
        program->instances.items[i] = reached.items[i];
        reached.items[i]->id = (uint32_t)i;
    }
}

Program *lower(Arena *arena, const Program *checked, Goals goals, PassSet skipped) {
    Program *program = NEW(arena, Program);
    *program = (Program){
        .arena = arena,
        .types = checked->types,
        .source = checked->source,
        .stem = checked->stem,
        .extern_effects.items = checked->extern_effects.items,
        .extern_effects.len = checked->extern_effects.len,
    };
    for (Pass pass = 0; pass < PASS_COUNT; pass++) {
        if ((skipped | checked->skipped_passes) >> pass & 1)
            continue;
        PASSES[pass].run(program, goals);
        tidy(program, goals);
        if (checked->verifier_rules)
            verify_or_abort(program, checked->verifier_rules, PASSES[pass].info.name);
    }
    return program;
}
