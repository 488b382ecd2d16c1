/* The names that a closure or a `where` definition takes from around it. */
#include "elab/tree/elaborator.h"

typedef struct {
    Elaborator *el;
    const Def *def; /* if its captures are sought, and not a node's */
    Map seen;       /* bindings that are bound inside or already listed; definitions that were entered */
    Bindings free;
} CaptureSearch;

/* Returns whether this is the first time. */
static bool note_seen(CaptureSearch *search, const void *thing) {
    bool seen = map_get(&search->seen, thing) != NULL;
    map_put(search->el->tables, &search->seen, thing, thing);
    return !seen;
}

static void add_free(CaptureSearch *search, Binding *binding) {
    if (note_seen(search, binding))
        VEC_PUSH(search->el->tables, &search->free, binding);
}

static bool is_around(const Def *outer, const Def *def) {
    return def->owner && (def->owner == outer || is_around(outer, def->owner));
}

static bool may_come_back(const Def *local) {
    return local->owner && (local->group->is_recursive || may_come_back(local->owner));
}

static void add_captured(CaptureSearch *search, Binding *binding) {
    if (is_around(binding->def, search->def))
        add_free(search, binding);
}

static void search_def(CaptureSearch *search, const Node *node) {
    const Def *callee = node->prim == PRIM_DEF ? node->as.def : NULL;
    if (node->prim == PRIM_LOCAL) {
        add_captured(search, node->as.binding);
    } else if (callee && !may_come_back(callee)) {
        Bindings captured = free_in_def(search->el, callee);
        VEC_EACH (i, captured)
            add_captured(search, captured.items[i]);
    } else if (callee && note_seen(search, callee)) {
        search_def(search, callee->body);
    }
    for (size_t i = 0; i < node->count; i++)
        search_def(search, node->children[i]);
}

/* A name is always bound before it is used, in the order of children. */
static void search_node(CaptureSearch *search, const Node *node) {
    if (node->prim == PRIM_LOCAL)
        add_free(search, node->as.binding);
    if (node->prim == PRIM_IS_BOUND || node->prim == PRIM_FIELD)
        note_seen(search, node->as.binding);
    for (size_t i = 0; node->prim == PRIM_SPREAD && i < node->as.bindings.len; i++)
        note_seen(search, node->as.bindings.items[i]);
    if (node->prim == PRIM_DEF) {
        Bindings captured = free_in_def(search->el, node->as.def);
        VEC_EACH (i, captured)
            add_free(search, captured.items[i]);
    }
    for (size_t i = 0; i < node->count; i++)
        search_node(search, node->children[i]);
}

static Bindings remembered(Elaborator *el, const Def *def, const Node *node) {
    const void *key = def ? (const void *)def : node;
    Bindings *free = map_get(&el->free_names, key);
    if (!free) {
        CaptureSearch search = {.el = el, .def = def};
        if (def)
            search_def(&search, node);
        else
            search_node(&search, node);
        free = NEW(el->tables, Bindings);
        *free = search.free;
        map_put(el->tables, &el->free_names, key, free);
    }
    return *free;
}

Bindings free_in_node(Elaborator *el, const Node *node) {
    return remembered(el, NULL, node);
}

Bindings free_in_def(Elaborator *el, const Def *def) {
    return def->owner ? remembered(el, def, def->body) : (Bindings){0};
}
