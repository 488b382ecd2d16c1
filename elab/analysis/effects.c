/* Finds the effects of each instance, as a least fixed point, and reports those that are not allowed where they are. */
#include "elab/analysis/effects.h"

#include <string.h>

#include "elab/syntax/load.h"

/* Not an effect of the language: it marks a look at `pos` or `remaining`, for Instance.uses_input. */
#define LOOKS_AT_INPUT ((Effects)1 << 63)

enum { LONGEST_CHAIN = 8 };

static bool conversion_may_fail(const Type *from, const Type *to) {
    if (type_is_integer(from) && type_is_integer(to))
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

Effects effects_of_node(const Typed *typed) {
    Effects effects = own_effects(typed);
    for (size_t i = 0; i < typed->count; i++)
        effects |= effects_of_node(typed->children[i]) & passed_from(typed, i);
    return typed->cannot_fail ? effects & ~(Effects)EFFECT_FAIL : effects;
}

typedef struct Caller {
    Instance *instance;
    const struct Caller *next;
} Caller;

typedef struct {
    Program *program;
    Diags *diags;
    Arena scratch;
    Effects *of_node;       /* by Typed.id */
    const Caller **callers; /* by Instance.id */
    Instance *instance;
} Inference;

static Effects gather(Inference *in, const Typed *typed) {
    Effects effects = own_effects(typed);
    for (size_t i = 0; i < typed->count; i++)
        effects |= gather(in, typed->children[i]) & passed_from(typed, i);
    return in->of_node[typed->id] = typed->cannot_fail ? effects & ~(Effects)EFFECT_FAIL : effects;
}

/* The way to where an effect arises: the calls on it, and then that node. */
typedef struct {
    VEC(const Typed *) steps;
    Map entered;
} Chain;

static bool find_source(Inference *in, const Typed *typed, Effects effect, Chain *chain) {
    if (!(in->of_node[typed->id] & effect))
        return false;
    for (size_t i = 0; i < typed->count; i++)
        if ((passed_from(typed, i) & effect) && find_source(in, typed->children[i], effect, chain))
            return true;
    if (!(own_effects(typed) & effect))
        return false;
    VEC_PUSH(&in->scratch, &chain->steps, typed);
    const Instance *callee = typed->prim == PRIM_CALL ? typed->as.instance : NULL;
    if (!callee || !callee->body)
        return true;
    if (!map_get(&chain->entered, callee)) {
        map_put(&in->scratch, &chain->entered, callee, callee);
        if (find_source(in, callee->body, effect, chain))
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
static Diag *report(Inference *in, const Typed *typed, Effects effect, const char *problem, const Typed **source) {
    Chain chain = {0};
    find_source(in, typed, effect, &chain);
    const Typed *first = chain.steps.len ? chain.steps.items[0] : typed;
    Arena *arena = in->diags->arena;
    Diag *diag = diag_error(in->diags, DIAG_EFFECT, first->span, "`%s` %s, %s", span_excerpt(arena, first->span),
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

/* A number whose bytes come in the order of the bits is the same number in bit mode. */
static void advise_bytes_among_bits(Inference *in, Diag *diag, const Typed *source, Order bit_order) {
    const PrimRow *row = prim_row(source->prim);
    const char *text = span_text(&in->scratch, diag->span);
    bool is_integer = row->reads == READS_FIXED && !(row->flags & RULE_SYNTAX) && type_is_integer(source->type);
    if (is_integer && span_equal(source->span, diag->span) && (!row->byte_order || row->byte_order == bit_order)) {
        const char *bits = arena_printf(&in->scratch, "%sbits(%u)", type_in(source->type, SET_SIGNED) ? "signed_" : "",
                                        row->width * 8);
        diag_help(diag, "in bit mode, read `%s`; or go to the next whole byte with `aligned(%s)`", bits, row->name);
        diag_fix(diag, diag->span, "%s", bits);
    } else if (source->prim == PRIM_BYTE_SET && text[strspn(text, "0123456789")] == 0 && text[0] != '0') {
        diag_help(diag, "a field of so many bits is `bits(%s)`", text);
        diag_fix(diag, diag->span, "bits(%s)", text);
    } else if (strcmp(text, "align(8)") == 0) {
        diag_help(diag, "`align` counts bytes; in bit mode, `aligned(())` goes to the next whole byte");
        diag_fix(diag, diag->span, "aligned(())");
    } else {
        diag_help(diag, "in bit mode, `aligned` goes to the next whole byte, and reads bytes from there");
        diag_fix(diag, diag->span, "aligned(%s)", text);
    }
}

static void report_forbidden(Inference *in, const Typed *typed, const Typed *child, Effects effect) {
    const char *name = prim_row(typed->prim)->name;
    const Typed *source;
    Diag *diag = report(in, child, effect,
                        arena_printf(&in->scratch, "which is not allowed directly inside `%s`", name), &source);
    if (effect == EFFECT_READ)
        advise_bytes_among_bits(in, diag, source, prim_row(typed->prim)->bit_order);
    else if (effect == EFFECT_BITS)
        diag_help(diag, "`%s` works on bytes: put `msb_first(...)` or `lsb_first(...)` inside it", name);
    else
        diag_help(diag, "it runs later, when the output is gone: put an `output(...)` of its own inside it");
}

static void check_forbidden(Inference *in, const Typed *typed) {
    for (size_t i = 0; i < typed->count; i++) {
        Effects forbidden = in->of_node[typed->children[i]->id] & prim_row(typed->prim)->forbids;
        if (forbidden)
            report_forbidden(in, typed, typed->children[i], lowest(forbidden));
        check_forbidden(in, typed->children[i]);
    }
}

/* The prelude's bounds are taken on trust, even when it is checked as a file like any other. */
static bool is_trusted(Inference *in, const Def *def) {
    return strcmp(def->module->source->text, bundled_source(&in->scratch, "prelude")->text) == 0;
}

static void check_bound(Inference *in, const Instance *instance) {
    const Term *bound = instance->def->decl->bound;
    if (!bound || !span_equal(instance->span, instance->def->span))
        return;
    Effects allowed = effects_of_bound(in->program, in->program->is_draft ? NULL : in->diags, bound);
    Effects beyond = instance->effects & ~allowed & ~LOOKS_AT_INPUT;
    if (instance->def->is_undecided) /* Whether a number can fail depends on its type. */
        beyond &= ~(Effects)EFFECT_FAIL;
    if (!beyond || is_trusted(in, instance->def))
        return;
    const char *names = effects_text(in->program, lowest(beyond));
    const Typed *source;
    Diag *diag =
        report(in, instance->body, lowest(beyond),
               arena_printf(&in->scratch, "but the bound of `%s` does not allow `%s`", instance->name, names), &source);
    diag_note(diag, bound->span, "this is the bound");
    diag_help(diag, "if that is meant, add it to the bound");
    diag_fix(diag, bound->span, "! {%s}", effects_text(in->program, allowed | beyond));
}

static void find_callers(Inference *in, const Typed *typed) {
    if (typed->prim == PRIM_CALL) {
        Caller *caller = NEW(&in->scratch, Caller);
        *caller = (Caller){in->instance, in->callers[typed->as.instance->id]};
        in->callers[typed->as.instance->id] = caller;
    }
    for (size_t i = 0; i < typed->count; i++)
        find_callers(in, typed->children[i]);
}

/* Gathers each instance, callees first as far as their order allows, and again whenever a callee gains an effect. */
static void solve(Inference *in) {
    Program *program = in->program;
    in->of_node = NEW_ARRAY(&in->scratch, Effects, program->node_count);
    in->callers = NEW_ARRAY(&in->scratch, const Caller *, program->instances.len);
    bool *is_queued = NEW_ARRAY(&in->scratch, bool, program->instances.len);
    Instances queue = {0};
    VEC_RESERVE(&in->scratch, &queue, program->instances.len);
    for (size_t i = program->instances.len; i-- > 0;) {
        in->instance = program->instances.items[i];
        if (in->instance->body) {
            find_callers(in, in->instance->body);
            VEC_PUSH(&in->scratch, &queue, in->instance);
            is_queued[i] = true;
        } else {
            in->instance->effects = effects_of_extern(program, in->instance->def);
        }
    }
    VEC_EACH (i, queue) {
        Instance *instance = queue.items[i];
        Effects effects = gather(in, instance->body);
        is_queued[instance->id] = false;
        if (!(effects & ~instance->effects))
            continue;
        instance->effects |= effects;
        for (const Caller *caller = in->callers[instance->id]; caller; caller = caller->next)
            if (!is_queued[caller->instance->id]) {
                is_queued[caller->instance->id] = true;
                VEC_PUSH(&in->scratch, &queue, caller->instance);
            }
    }
}

static void finish(Inference *in) {
    VEC_EACH (i, in->program->instances) {
        Instance *instance = in->program->instances.items[i];
        instance->uses_input = instance->kind == INSTANCE_FORMAT || (instance->effects & LOOKS_AT_INPUT);
        instance->effects &= ~LOOKS_AT_INPUT;
    }
    arena_free(&in->scratch);
}

void effects_infer(Program *program, Diags *diags) {
    Inference in = {.program = program, .diags = diags};
    solve(&in);
    VEC_EACH (i, program->instances)
        if (program->instances.items[i]->body) {
            check_forbidden(&in, program->instances.items[i]->body);
            check_bound(&in, program->instances.items[i]);
        }
    finish(&in);
}

/* The innermost block of a tree that holds a node, or NULL. Sets `*holds` if the tree holds it at all. */
static const Typed *block_around(const Typed *tree, const Typed *node, bool *holds) {
    const Typed *block = NULL;
    *holds = tree == node;
    for (size_t i = 0; !*holds && i < tree->count; i++)
        block = block_around(tree->children[i], node, holds);
    return *holds && !block && tree->prim == PRIM_BLOCK ? tree : block;
}

/* Puts each run of bit fields, in the block that holds `source`, into bit mode. */
static void wrap_bit_fields(Inference *in, Diag *diag, const Typed *source) {
    const Typed *block = NULL;
    bool holds = false;
    for (size_t i = 0; !holds && i < in->program->instances.len; i++)
        if (in->program->instances.items[i]->body)
            block = block_around(in->program->instances.items[i]->body, source, &holds);
    /* An item that has an error of its own may be a bit field too. */
    for (size_t i = 0; block && i < block->count; i++)
        if (block->children[i]->prim == PRIM_FIELD && block->children[i]->children[0]->prim == PRIM_HOLE)
            return;
    const Typed *first = NULL, *last = NULL;
    for (size_t i = 0; block && block->span.source == diag->span.source && i <= block->count; i++) {
        Effects effects = i < block->count ? in->of_node[block->children[i]->id] : EFFECT_READ;
        if (!(effects & EFFECT_READ) && (effects & EFFECT_BITS) && block->children[i]->prim != PRIM_RESULT) {
            last = block->children[i];
            first = first ? first : last;
        } else if ((effects & EFFECT_READ) && first && first == last && first->prim == PRIM_FIELD &&
                   first->children[0]->prim == PRIM_FLAG) {
            diag_help(diag,
                      "a whole byte that is true or false is `u8 as bool`; one bit goes inside `..msb_first({ ... })`");
            diag_fix(diag, first->children[0]->span, "u8 as bool");
            first = NULL;
        } else if ((effects & EFFECT_READ) && first) {
            diag_fix(diag, span_before(first->span), "..msb_first({ ");
            diag_fix(diag, span_after(last->span), " })");
            first = NULL;
        }
    }
}

static void report_unhandled(Inference *in, const Instance *start, Effects effect) {
    const Typed *source;
    const char *problem = effect == EFFECT_ENDIAN ? "and none is set"
                          : effect == EFFECT_BITS ? "but is not in bit mode"
                                                  : "but is not inside an `output`";
    Diag *diag = report(in, start->body, effect, problem, &source);
    const PrimRow *row = prim_row(source->prim);
    if (effect == EFFECT_BITS) {
        diag_help(diag, "put the bit fields inside `..msb_first({ ... })`, or `..lsb_first({ ... })` if the lowest bit "
                        "comes first; the dots keep them in the record");
        wrap_bit_fields(in, diag, source);
    } else if (effect == EFFECT_EMIT) {
        diag_help(diag, "put it inside `output(...)`, which yields the bytes that are emitted");
    } else if (row->reads != READS_FIXED) {
        diag_help(diag, "put it inside `big_endian(...)` or `little_endian(...)`");
    } else {
        diag_help(diag,
                  "write `%sle` or `%sbe`, or put the whole format inside `little_endian(...)` or `big_endian(...)`",
                  row->name, row->name);
        diag_fix(diag, source->span, "%sle", row->name);
    }
}

void effects_check_start(Program *program, Diags *diags, const Instance *start) {
    if (!(start->effects & EFFECTS_UNHANDLED))
        return;
    Inference in = {.program = program, .diags = diags};
    solve(&in);
    for (Effects left = start->effects & EFFECTS_UNHANDLED; left; left &= left - 1)
        report_unhandled(&in, start, lowest(left));
    finish(&in);
}
