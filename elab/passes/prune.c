/* The first pass: fills the empty program with a copy of each checked instance that the goals reach. */
#include "elab/passes/pass.h"

static Instance *copy_of(Program *program, Map *copies, const Instance *checked) {
    Instance *copy = map_get(copies, checked);
    if (!copy)
        map_put(program->arena, copies, checked, copy = instance_copy(program, checked));
    return copy;
}

static Typed *call_the_copy(TreeBuilder *b, Typed *node, void *copies) {
    if (node->prim == PRIM_CALL)
        node->as.instance = copy_of(b->program, copies, node->as.instance);
    return node;
}

void pass_prune(Program *program, Goals goals) {
    Map copies = {0};
    VEC_EACH (i, goals)
        goals.items[i].lowered = copy_of(program, &copies, goals.items[i].checked);
    rewrite_program(program, call_the_copy, &copies);
}
