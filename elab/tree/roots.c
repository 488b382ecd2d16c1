/* Starts elaboration: an instance for each definition of the spec, and then the bodies of all that those reach. */
#include "elab/tree/elaborator.h"

enum { SCRATCH_WORTH_FREEING = 1 << 20 };

Elaborator *elaborator_new(Arena *tables, Program *program, Infer *solved, Rules *rules) {
    Elaborator *el = NEW(tables, Elaborator);
    *el = (Elaborator){
        .arena = program->arena,
        .tables = tables,
        .diags = rules->context->diags,
        .rules = rules,
        .solved = solved,
        .program = program,
        .types = program->types,
        .has_errors = rules->context->diags->reports > 0,
        .gave_up = infer_gave_up(solved),
    };
    el->root_frame = el->root_scope.frame = frame_root(el);
    for (UVar var = 0; var < infer_node_count(solved); var++) {
        const Node *node = infer_typing(solved, var)->node;
        el->use_count += node->prim == PRIM_DEF || (prim_row(node->prim)->flags & RULE_DEFERS);
    }
    return el;
}

void elaborator_free(Elaborator *el) {
    arena_free(&el->scratch);
}

bool elaborator_gave_up(const Elaborator *el) {
    return el->gave_up;
}

/* A definition that gives a function is inlined wherever it is used. By itself, it does only what comes before. */
static Typed *elaborate_up_to_function(Elaborator *el, const Node *body, Scope *scope) {
    Lets lets = {0};
    argument_of(el, body, scope, &lets);
    el->at.instance->type = type_make(el->types, TYPE_TUPLE, NULL);
    return inside_lets(lets, typed_hole(el, body->sort, el->at.instance->type, body->span));
}

static void clear_scratch(Elaborator *el) {
    if (el->scratch.size > SCRATCH_WORTH_FREEING)
        arena_free(&el->scratch);
}

static void drain(Elaborator *el) {
    while (el->next_pending < el->pending.len && !el->gave_up) {
        el->at = el->pending.items[el->next_pending++];
        Instance *instance = el->at.instance;
        Scope *scope = scope_inside(el, el->at.scope);
        el->byte_order = instance->byte_order;
        el->bit_order = instance->bit_order;
        el->field = NULL;
        bool gives_function = instance->type->kind == TYPE_FUNCTION && instance->kind != INSTANCE_FORMAT;
        if (gives_function)
            instance->kind = INSTANCE_FN;
        instance->body = gives_function ? elaborate_up_to_function(el, el->at.body, scope)
                                        : elaborate_as(el, el->at.body, scope, instance->type);
        precompute(el);
        clear_scratch(el);
    }
    arena_release(el->tables, el->pending.items, el->pending.capacity * sizeof(Pending));
    el->pending = (Pendings){0};
    el->next_pending = 0;
}

static bool is_static(Elaborator *el, const Binding *param) {
    return param->sort == SORT_FORMAT || utype_find(param->type)->kind == UTYPE_FORALL ||
           (ground(el, el->root_frame, param->type)->holds & HOLDS_FUNCTION);
}

bool elaborator_is_first_order(Elaborator *el, const Def *def) {
    VEC_EACH (i, def->params)
        if (is_static(el, def->params.items[i]))
            return false;
    return !(ground(el, el->root_frame, def_result_type(def))->holds & HOLDS_FUNCTION);
}

/* Any number suits a parameter at its widest type. Of any other, only a use in the spec tells what it is meant to be.
 */
static const Type *root_type(Elaborator *el, const Def *def) {
    const Type *by_default = ground(el, el->root_frame, def->type), *used = map_get(&el->first_use, def);
    if (!used || def->kind != DEF_FORMAT || el->has_errors || !elaborator_is_first_order(el, def))
        return by_default;
    VEC_EACH (i, def->params)
        if (by_default->parts[i].type != used->parts[i].type && !type_in(by_default->parts[i].type, SET_NUMBER))
            return used;
    return by_default;
}

static Instance *add_root(Elaborator *el, const Def *def, Order byte_order) {
    if ((def->broken && !(el->faulty && is_salvaged(def))) || !def->type || def->kind == DEF_TYPE)
        return NULL;
    clear_scratch(el);
    const Type *type = root_type(el, def);
    Denotation *args = NEW_ARRAY(&el->scratch, Denotation, def->params.len);
    el->byte_order = byte_order;
    el->bit_order = ORDER_NONE;
    el->at = (Pending){0};
    el->field = NULL;
    VEC_EACH (i, def->params)
        if (!is_static(el, def->params.items[i]))
            args[i].value = typed_hole(el, SORT_EXPR, type->parts[i].type, def->span);
    return instance_of(el, def, &el->root_scope, type, args, def->span);
}

Instance *elaborate_def(Elaborator *el, const Def *def, Order byte_order) {
    Instance *instance = add_root(el, def, byte_order);
    drain(el);
    return instance;
}

static bool is_generic(const Def *def) {
    return def->type && utype_find(def->type)->level == LEVEL_GENERIC;
}

static void add_roots(Elaborator *el, const Module *module, bool generic) {
    el->speculating = generic;
    VEC_EACH (i, module->defs)
        if (is_generic(module->defs.items[i]) == generic && within_limits(el, module->defs.items[i]->span))
            add_root(el, module->defs.items[i], ORDER_NONE);
    drain(el);
    el->speculating = false;
}

void elaborate_module(Elaborator *el, const Module *module) {
    size_t reports = el->diags->reports;
    el->use_count += 3 * module->defs.len;
    VEC_RESERVE(el->arena, &el->program->instances, module->defs.len);
    add_roots(el, module, false);
    /* Generic definitions come last, when it is known which of them the spec has instances of. */
    add_roots(el, module, true);
    if (el->holds_function.source && !el->program->is_draft && el->diags->reports == reports)
        diag_error(el->diags, DIAG_FUNCTION_VALUE, el->holds_function, "the type of this value has a function in it");
}
