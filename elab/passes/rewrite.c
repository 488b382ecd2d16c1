/* The small tools that the passes share. */
#include "elab/passes/pass.h"

static Typed *rewrite(TreeBuilder *outer, Typed *node, Rewriter *rewriter, void *context) {
    for (size_t i = 0; i < node->count; i++)
        node->children[i] = rewrite(outer, node->children[i], rewriter, context);
    TreeBuilder b = builder_at(outer, node);
    return rewriter(&b, node, context);
}

void rewrite_program(Program *program, Rewriter *rewriter, void *context) {
    VEC_EACH (i, program->instances) {
        Instance *instance = program->instances.items[i];
        if (instance->body)
            instance->body = rewrite(&(TreeBuilder){program, .instance = instance}, instance->body, rewriter, context);
    }
}

Typed *standing_for(const Typed *node, Typed *replacement) {
    if (node->sort == SORT_FORMAT && prim_row(replacement->prim)->sorts & SORT_FORMAT)
        replacement->sort = SORT_FORMAT;
    replacement->facts->width = node->facts->width;
    replacement->facts->never_succeeds = node->facts->never_succeeds;
    replacement->facts->guard = node->facts->guard;
    replacement->origin = node->origin;
    return replacement;
}

bool is_nothing(const Typed *node) {
    return node->prim == PRIM_TUPLE && !node->count;
}

bool is_literal_bool(const Typed *node, bool value) {
    return node->prim == PRIM_LITERAL && type_in(node->type, BASE_BIT(BASE_BOOL)) && node->as.literal.integer == value;
}

static Typed *connect(TreeBuilder *b, Prim prim, Typed *first, Typed *second) {
    if (first->sort == SORT_EXPR && second->sort == SORT_EXPR)
        return build_test(b, prim, first, second);
    Typed *settled = build_bool(b, prim == PRIM_OR);
    Typed *test = prim == PRIM_OR ? build_if(b, first, settled, second) : build_if(b, first, second, settled);
    test->facts->width = (Width){0, 0};
    return test;
}

Typed *test_both(TreeBuilder *b, Typed *first, Typed *second) {
    if (!first || !second)
        return NULL;
    if (is_literal_bool(first, true) || is_literal_bool(second, true))
        return is_literal_bool(first, true) ? second : first;
    return connect(b, PRIM_AND, first, second);
}

Typed *test_either(TreeBuilder *b, Typed *first, Typed *second) {
    return connect(b, PRIM_OR, first, second);
}
