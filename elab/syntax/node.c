/* Makes nodes, and answers the small questions about nodes and definitions that several stages ask. */
#include "elab/syntax/node.h"

Node *node_new(Arena *arena, Prim prim, Sort sort, Span span, size_t count) {
    Node *node = NEW(arena, Node);
    *node = (Node){.prim = prim, .sort = sort, .span = span, .count = (uint32_t)count};
    node->children = NEW_ARRAY(arena, Node *, count);
    return node;
}

const Node *node_around(const Node *tree, Prim prim, Span span) {
    const Node *found = NULL;
    while (tree && span_contains(tree->span, span)) {
        found = tree->prim == prim ? tree : found;
        size_t i = 0;
        while (i < tree->count && !span_contains(tree->children[i]->span, span))
            i++;
        tree = i < tree->count ? tree->children[i] : NULL;
    }
    return found;
}

bool node_is_value(const Node *node) {
    static const Prim structures[] = {PRIM_TUPLE, PRIM_LIST, PRIM_BLOCK,   PRIM_VARIANT,
                                      PRIM_SOME,  PRIM_NONE, PRIM_ANNOTATE};
    if (node->prim == PRIM_LITERAL || node->prim == PRIM_LOCAL || node->prim == PRIM_DEF || node->prim == PRIM_LAMBDA)
        return true;
    if (node->prim == PRIM_HOLE)
        return node->as.gap != GAP_NONE; /* It may be one. */
    bool is_value = node->prim == PRIM_FIELD && node->count == 1;
    for (size_t i = 0; i < COUNT_OF(structures); i++)
        is_value |= node->prim == structures[i];
    for (size_t i = 0; is_value && i < node->count; i++)
        is_value = node_is_value(node->children[i]);
    return is_value;
}

bool node_is_arithmetic(const Node *node) {
    return node && (prim_row(node->prim)->flags & RULE_ARITHMETIC);
}

bool node_is_string(const Node *node) {
    return (node->prim == PRIM_LITERAL || node->prim == PRIM_MAGIC) && node->as.literal->kind == LITERAL_STRING;
}

bool node_is_update(const Node *node) {
    for (size_t i = 0; node->prim == PRIM_BLOCK && node->sort == SORT_EXPR && i < node->count; i++)
        if (node->children[i]->prim == PRIM_SPREAD)
            return true;
    return false;
}

bool binding_is_kept(const Binding *binding) {
    return binding->name[0] != '_' || binding->is_listed;
}

bool def_is_term(const Def *def) {
    return def->kind == DEF_FORMAT || def->kind == DEF_FN || def->kind == DEF_CONST;
}

bool def_is_called(const Def *def) {
    return def->kind == DEF_FN || (def->kind == DEF_FORMAT && def->params.len > 0);
}

bool def_takes_formats(const Def *def) {
    VEC_EACH (i, def->params)
        if (def->params.items[i]->sort == SORT_FORMAT)
            return true;
    return false;
}
