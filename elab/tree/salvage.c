/* Formats that have errors. What is sound in them is elaborated all the same, and each faulty part becomes a HOLE, so
 * that one run also reports a missing byte order or an overlap beside a misspelt name. The analyses take a HOLE as any
 * format or value, so nothing that they report is the echo of an earlier error. */
#include "elab/tree/elaborator.h"

typedef struct {
    Arena arena;
    Map holed; /* from a UType to itself if an error has left a hole in it, or else to the search */
} HoleSearch;

static bool has_hole(HoleSearch *search, UType *type) {
    type = utype_find(type);
    const void *known = map_get(&search->holed, type);
    if (known || type->parts.len == 0)
        return known == type || type->kind == UTYPE_HOLE;
    map_put(&search->arena, &search->holed, type, search);
    VEC_EACH (i, type->parts)
        if (utype_at(type, i) && has_hole(search, utype_at(type, i))) {
            map_put(&search->arena, &search->holed, type, type);
            return true;
        }
    return false;
}

bool is_salvaged(const Def *def) {
    return def->kind == DEF_FORMAT && def->body && def->type;
}

/* A label that nothing builds may be a slip for the one that the match then lacks. */
static bool is_unbuilt(HoleSearch *search, const Pattern *pattern, UType *subject) {
    const UPart *variant = utype_part(&search->arena, utype_find(subject), (Key){.label = pattern->as.key.label});
    return !variant || variant->claim;
}

static bool is_faulty(Elaborator *el, HoleSearch *search, const Typing *typing) {
    const Node *node = typing->node;
    if (typing->has_error || !typing->is_inferred || node->prim == PRIM_HOLE)
        return true;
    for (size_t i = 0; i < node->count; i++)
        if (el->faulty[node->children[i]->uvar])
            return true;
    if (node->prim == PRIM_DEF && node->as.def->broken && !is_salvaged(node->as.def))
        return true;
    if (node->prim == PRIM_IS_VARIANT && is_unbuilt(search, node, typing->type))
        return true;
    return has_hole(search, typing->type) || (typing->wanted && has_hole(search, typing->wanted));
}

static void mark_def(Elaborator *el, HoleSearch *search, const Def *def) {
    VEC_EACH (i, def->locals)
        mark_def(el, search, def->locals.items[i]);
    if (!def->body || !def->type)
        return;
    for (UVar var = def->body->uvar + typing_at(el, def->body)->extent; var-- > def->body->uvar;)
        el->faulty[var] = is_faulty(el, search, infer_typing(el->solved, var));
}

void salvage_module(Elaborator *el, const Module *module) {
    HoleSearch search = {0};
    if (!el->faulty)
        el->faulty = NEW_ARRAY(el->arena, bool, infer_node_count(el->solved));
    VEC_EACH (i, module->groups)
        VEC_EACH (j, module->groups.items[i]->defs)
            if (module->groups.items[i]->defs.items[j]->broken)
                mark_def(el, &search, module->groups.items[i]->defs.items[j]);
    arena_free(&search.arena);
}

static bool takes_function(const Rule *rule) {
    VEC_EACH (i, rule->params)
        if (rule->params.items[i].type->kind == WRITTEN_FUNCTION)
            return true;
    return false;
}

/* Its type was given up, so to call it left-recursive too would be an echo. */
static bool has_infinite_type(const Def *def) {
    return def->group->is_recursive && utype_find(def->type)->kind == UTYPE_HOLE;
}

/* Whether a format can be elaborated whatever its type, and whatever becomes of its children. */
static bool keeps_shape(const Elaborator *el, const Node *node) {
    const Rule *rule = rule_of(el->rules, node->prim);
    switch (node->prim) {
    case PRIM_BLOCK:
    case PRIM_FIELD:
    case PRIM_RESULT:
    case PRIM_TUPLE:
    case PRIM_LIST: return true;
    case PRIM_DEF: return is_salvaged(node->as.def) && !def_is_called(node->as.def) && !has_infinite_type(node->as.def);
    default: return rule && !takes_function(rule);
    }
}

bool needs_hole(const Elaborator *el, const Node *node) {
    return el->faulty && el->faulty[node->uvar] && (node->sort != SORT_FORMAT || !keeps_shape(el, node));
}

Typed *elaborate_faulty(Elaborator *el, const Node *node, Scope *scope) {
    Span span = span_in(scope, node->span);
    Typed *hole = typed_new(el, PRIM_HOLE, node->sort, type_make(el->types, TYPE_NEVER, NULL), span, node->count);
    /* What a format argument or a lambda does depends on what it is given to. */
    bool runs_children = node->prim != PRIM_CALL && node->prim != PRIM_LAMBDA && !prim_row(node->prim)->signature;
    hole->count = 0;
    for (size_t i = 0; runs_children && i < node->count; i++)
        if (node->children[i]->sort == SORT_FORMAT)
            hole->children[hole->count++] = elaborate(el, node->children[i], scope);
    return hole;
}
