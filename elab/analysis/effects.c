#include "elab/analysis/effects.h"

#include <stdlib.h>
#include <string.h>

#include "src/syntax/load.h"

/* Not an effect of the language: it marks a look at `pos` or `remaining`, for Instance.uses_input. */
#define LOOKS_AT_INPUT ((Effects)1 << 63)

enum { BUILT_IN_COUNT = 6, MOST_EFFECTS = 63, LONGEST_CHAIN = 8 };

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

/* The effects that a bound lists. With `diags`, it reports a name that is none. */
static Effects bound_of(const Program *program, Diags *diags, const Term *bound) {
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

static bool conversion_may_fail(const Type *from, const Type *to) {
    bool from_integer = type_in(from, SET_INTEGER) || from->kind == TYPE_ENUM;
    bool to_integer = type_in(to, SET_INTEGER) || to->kind == TYPE_ENUM;
    if (from_integer && to_integer)
        return !base_in(from->base, base_narrower(to->base));
    if (type_in(from, BASE_BIT(BASE_CHAR)))
        return base_bits(to->base) < 32;
    if (type_in(to, SET_FLOAT))
        return type_in(from, BASE_BIT(BASE_F64));
    if (type_in(to, BASE_BIT(BASE_CHAR)))
        return !type_in(from, BASE_BIT(BASE_U8));
    return type_in(from, SET_NUMBER);
}

static Effects own_effects(const Typed *typed) {
    const PrimRow *row = prim_row(typed->prim);
    if (typed->prim == PRIM_CALL)
        return typed->as.instance->kind == INSTANCE_CONST ? 0 : typed->as.instance->effects;
    if (typed->prim == PRIM_FIELD)
        return typed->count > 1 ? EFFECT_FAIL : 0;
    if (typed->prim == PRIM_CONVERT)
        return conversion_may_fail(typed->children[0]->type, typed->type) ? EFFECT_FAIL : 0;
    if ((row->flags & RULE_ARITHMETIC) && type_in(typed->type, SET_FLOAT) && typed->prim != PRIM_DIVIDE)
        return 0;
    return row->effects | (row->flags & RULE_POSITION ? LOOKS_AT_INPUT : 0);
}

/* The effects that a node lets through from a child. What it forbids is reported there, and goes no further. */
static Effects passed_from(const Typed *typed, size_t index) {
    const PrimRow *row = prim_row(typed->prim);
    bool is_kept = (row->flags & RULE_KEEPS_LAST) && index + 1 == typed->count;
    return ~((is_kept ? 0 : row->handles) | row->forbids);
}

typedef VEC(Instance *) Instances;

typedef struct {
    Program *program;
    Diags *diags;
    Arena scratch;
    Effects *of_node;   /* by Typed.id */
    Instances *callers; /* by Instance.id */
    Instance *instance;
} Analysis;

static Effects gather(Analysis *a, const Typed *typed) {
    Effects effects = own_effects(typed);
    for (size_t i = 0; i < typed->count; i++)
        effects |= gather(a, typed->children[i]) & passed_from(typed, i);
    return a->of_node[typed->id] = typed->cannot_fail ? effects & ~(Effects)EFFECT_FAIL : effects;
}

/* The way to where an effect arises: the calls on it, and then that node. */
typedef struct {
    VEC(const Typed *) steps;
    Map entered;
} Chain;

static bool find_source(Analysis *a, const Typed *typed, Effects effect, Chain *chain) {
    if (!(a->of_node[typed->id] & effect))
        return false;
    for (size_t i = 0; i < typed->count; i++)
        if ((passed_from(typed, i) & effect) && find_source(a, typed->children[i], effect, chain))
            return true;
    if (!(own_effects(typed) & effect))
        return false;
    VEC_PUSH(&a->scratch, &chain->steps, typed);
    const Instance *callee = typed->prim == PRIM_CALL ? typed->as.instance : NULL;
    if (!callee || !callee->body)
        return true;
    if (!map_get(&chain->entered, callee)) {
        map_put(&a->scratch, &chain->entered, callee, callee);
        if (find_source(a, callee->body, effect, chain))
            return true;
    }
    chain->steps.len--;
    return false;
}

static const char *what_it_does(Effects effect) {
    switch (effect) {
    case EFFECT_BITS: return "reads bits";
    case EFFECT_EMIT: return "emits bytes";
    case EFFECT_ENDIAN: return "needs a byte order";
    case EFFECT_FAIL: return "can fail";
    case EFFECT_READ: return "reads whole bytes";
    case EFFECT_SEEK: return "seeks";
    default: return "calls the host program";
    }
}

/* Reports the lowest of `effects` where it enters `typed`, with the chain of calls that brings it. */
static Diag *report(Analysis *a, const Typed *typed, Effects effect, const char *problem, const Typed **source) {
    Chain chain = {0};
    find_source(a, typed, effect, &chain);
    const Typed *first = chain.steps.len ? chain.steps.items[0] : typed;
    Arena *arena = a->diags->arena;
    Diag *diag = diag_error(a->diags, DIAG_EFFECT, first->span, "`%s` %s, %s", span_excerpt(arena, first->span),
                            what_it_does(effect), problem);
    for (size_t i = 1; i < chain.steps.len; i++) {
        const Typed *step = chain.steps.items[i];
        if (i + 1 == chain.steps.len)
            diag_note(diag, step->span, "because `%s` %s", span_excerpt(arena, step->span), what_it_does(effect));
        else if (i < LONGEST_CHAIN)
            diag_note(diag, step->span, "it uses `%s`", step->as.instance->name);
    }
    *source = chain.steps.len ? chain.steps.items[chain.steps.len - 1] : typed;
    return diag;
}

static Effects lowest(Effects effects) {
    return effects & -effects;
}

static void report_forbidden(Analysis *a, const Typed *typed, const Typed *child, Effects effect) {
    const char *name = prim_row(typed->prim)->name;
    const Typed *source;
    Diag *diag =
        report(a, child, effect, arena_printf(&a->scratch, "which is not allowed directly inside `%s`", name), &source);
    if (effect == EFFECT_READ)
        diag_help(diag, "in bit mode, read `bits(8)`; or go to the next whole byte with `aligned(%s)`",
                  span_excerpt(&a->scratch, source->span));
    else if (effect == EFFECT_BITS)
        diag_help(diag, "`%s` works on bytes: put `msb_first(...)` or `lsb_first(...)` inside it", name);
    else
        diag_help(diag, "it runs later, when the output is gone: put an `output(...)` of its own inside it");
}

static void check_forbidden(Analysis *a, const Typed *typed) {
    for (size_t i = 0; i < typed->count; i++) {
        Effects forbidden = a->of_node[typed->children[i]->id] & prim_row(typed->prim)->forbids;
        if (forbidden)
            report_forbidden(a, typed, typed->children[i], lowest(forbidden));
        check_forbidden(a, typed->children[i]);
    }
}

/* The prelude's bounds are taken on trust, even when it is checked as a file like any other. */
static bool is_trusted(Analysis *a, const Def *def) {
    return strcmp(def->module->source->text, bundled_source(&a->scratch, "prelude")->text) == 0;
}

static void check_bound(Analysis *a, const Instance *instance) {
    const Term *bound = instance->def->decl->bound;
    if (!bound || !span_equal(instance->span, instance->def->span))
        return;
    Effects allowed = bound_of(a->program, a->program->is_draft ? NULL : a->diags, bound),
            beyond = instance->effects & ~allowed & ~LOOKS_AT_INPUT;
    if (instance->def->is_undecided) /* Whether a number can fail depends on its type. */
        beyond &= ~(Effects)EFFECT_FAIL;
    if (!beyond || is_trusted(a, instance->def))
        return;
    const char *names = effects_text(a->program, lowest(beyond));
    const Typed *source;
    Diag *diag =
        report(a, instance->body, lowest(beyond),
               arena_printf(&a->scratch, "but the bound of `%s` does not allow `%s`", instance->name, names), &source);
    diag_note(diag, bound->span, "this is the bound");
    diag_help(diag, "if that is meant, add it to the bound");
    diag_fix(diag, bound->span, arena_printf(a->diags->arena, "! {%s}", effects_text(a->program, allowed | beyond)));
}

static void find_callers(Analysis *a, const Typed *typed) {
    if (typed->prim == PRIM_CALL)
        VEC_PUSH(&a->scratch, &a->callers[typed->as.instance->id], a->instance);
    for (size_t i = 0; i < typed->count; i++)
        find_callers(a, typed->children[i]);
}

/* Gathers each instance, callees first as far as their order allows, and again whenever a callee gains an effect. */
static void solve(Analysis *a) {
    Program *program = a->program;
    a->of_node = NEW_ARRAY(&a->scratch, Effects, program->node_count);
    a->callers = NEW_ARRAY(&a->scratch, Instances, program->instances.len);
    bool *is_queued = NEW_ARRAY(&a->scratch, bool, program->instances.len);
    Instances queue = {0};
    for (size_t i = program->instances.len; i-- > 0;) {
        a->instance = program->instances.items[i];
        const Term *bound = a->instance->def->decl->bound;
        if (a->instance->body) {
            find_callers(a, a->instance->body);
            VEC_PUSH(&a->scratch, &queue, a->instance);
            is_queued[i] = true;
        } else {
            a->instance->effects = bound ? bound_of(program, NULL, bound) : effect_named(program, DEFAULT_EXTERN);
        }
    }
    VEC_EACH (i, queue) {
        Instance *instance = queue.items[i];
        Effects effects = gather(a, instance->body);
        is_queued[instance->id] = false;
        if (!(effects & ~instance->effects))
            continue;
        instance->effects |= effects;
        Instances callers = a->callers[instance->id];
        VEC_EACH (j, callers)
            if (!is_queued[callers.items[j]->id]) {
                is_queued[callers.items[j]->id] = true;
                VEC_PUSH(&a->scratch, &queue, callers.items[j]);
            }
    }
}

static void finish(Analysis *a) {
    VEC_EACH (i, a->program->instances) {
        Instance *instance = a->program->instances.items[i];
        instance->uses_input = instance->kind == INSTANCE_FORMAT || (instance->effects & LOOKS_AT_INPUT);
        instance->effects &= ~LOOKS_AT_INPUT;
    }
    arena_free(&a->scratch);
}

void effects_infer(Program *program, Diags *diags) {
    Analysis a = {.program = program, .diags = diags};
    solve(&a);
    VEC_EACH (i, program->instances)
        if (program->instances.items[i]->body) {
            check_forbidden(&a, program->instances.items[i]->body);
            check_bound(&a, program->instances.items[i]);
        }
    finish(&a);
}

static void report_unhandled(Analysis *a, const Instance *start, Effects effect) {
    const Typed *source;
    const char *problem = effect == EFFECT_ENDIAN ? "and none is set"
                          : effect == EFFECT_BITS ? "but is not in bit mode"
                                                  : "but is not inside an `output`";
    Diag *diag = report(a, start->body, effect, problem, &source);
    const PrimRow *row = prim_row(source->prim);
    if (effect == EFFECT_BITS) {
        diag_help(diag, "put the bit fields inside `msb_first({ ... })` or `lsb_first({ ... })`");
    } else if (effect == EFFECT_EMIT) {
        diag_help(diag, "put it inside `output(...)`, which yields the bytes that are emitted");
    } else if (row->reads != READS_FIXED) {
        diag_help(diag, "put it inside `big_endian(...)` or `little_endian(...)`");
    } else {
        diag_help(diag,
                  "write `%sle` or `%sbe`, or put the whole format inside `little_endian(...)` or `big_endian(...)`",
                  row->name, row->name);
        diag_fix(diag, source->span, arena_printf(a->diags->arena, "%sle", row->name));
    }
}

void effects_check_start(Program *program, Diags *diags, const Instance *start) {
    if (!(start->effects & EFFECTS_UNHANDLED))
        return;
    Analysis a = {.program = program, .diags = diags};
    solve(&a);
    for (Effects left = start->effects & EFFECTS_UNHANDLED; left; left &= left - 1)
        report_unhandled(&a, start, lowest(left));
    finish(&a);
}
