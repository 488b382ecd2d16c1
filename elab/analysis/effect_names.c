/* Between effects and their names: the built-in ones, and those that the `extern fn`s of a spec bring. */
#include "elab/analysis/effects.h"

#include <stdlib.h>
#include <string.h>

enum { BUILT_IN_COUNT = 6, MOST_EFFECTS = 63 };

static const char DEFAULT_EXTERN[] = "extern";

static const char *name_at(const Program *program, size_t bit) {
    return bit < BUILT_IN_COUNT ? effect_name((Effects)1 << bit) : program->extern_effects.items[bit - BUILT_IN_COUNT];
}

static size_t known_count(const Program *program) {
    return BUILT_IN_COUNT + program->extern_effects.len;
}

static Effects effect_named(const Program *program, const char *name) {
    for (size_t bit = 0; bit < known_count(program); bit++)
        if (strcmp(name_at(program, bit), name) == 0)
            return (Effects)1 << bit;
    return 0;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

const char *effects_text(const Program *program, Effects effects) {
    const char *names[MOST_EFFECTS];
    size_t count = 0;
    for (size_t bit = 0; bit < known_count(program); bit++)
        if (effects >> bit & 1)
            names[count++] = name_at(program, bit);
    qsort(names, count, sizeof *names, compare_names);
    Text text = {.arena = program->arena};
    for (size_t i = 0; i < count; i++)
        text_printf(&text, "%s%s", i ? ", " : "", names[i]);
    return text_string(&text);
}

static void declare(Program *program, Diags *diags, const char *name, Span span) {
    Effects known = effect_named(program, name);
    if (known && known < EFFECT_FIRST_EXTERN && known != EFFECT_FAIL)
        diag_error(diags, DIAG_EFFECT, span, "an `extern fn` sees only its arguments, so it cannot have `%s`", name);
    else if (!known && known_count(program) == MOST_EFFECTS)
        diag_error(diags, DIAG_LIMIT, span, "a spec may name %d effects of its own", MOST_EFFECTS - BUILT_IN_COUNT);
    else if (!known)
        VEC_PUSH(program->arena, &program->extern_effects, name);
}

void effects_declare(Program *program, Diags *diags, const Module *module) {
    VEC_EACH (i, module->defs) {
        const Decl *decl = module->defs.items[i]->decl;
        if (!decl->is_extern || decl->kind != DEF_FN)
            continue;
        if (!decl->bound)
            declare(program, diags, DEFAULT_EXTERN, decl->name_span);
        for (size_t j = 0; decl->bound && j < decl->bound->children.len; j++)
            declare(program, diags, decl->bound->children.items[j]->name, decl->bound->children.items[j]->span);
    }
}

Effects effects_of_bound(const Program *program, Diags *diags, const Term *bound) {
    Effects effects = 0;
    VEC_EACH (i, bound->children) {
        const Term *name = bound->children.items[i];
        Effects effect = effect_named(program, name->name);
        effects |= effect;
        if (effect || !diags)
            continue;
        Suggestion suggestion = {.wanted = name->name};
        for (size_t bit = 0; bit < known_count(program); bit++)
            suggestion_offer(&suggestion, name_at(program, bit));
        if (suggestion.best) {
            diag_suggest(diag_error(diags, DIAG_UNKNOWN_NAME, name->span, "there is no effect named `%s`", name->name),
                         name->span, suggestion.best);
            effects |= effect_named(program, suggestion.best);
        }
    }
    return effects;
}

Effects effects_of_extern(const Program *program, const Def *def) {
    return def->decl->bound ? effects_of_bound(program, NULL, def->decl->bound) : effect_named(program, DEFAULT_EXTERN);
}
