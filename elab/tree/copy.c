/* Copies of nodes, trees and instances. */
#include "elab/tree/builder.h"
#include "elab/tree/facts.h"

Instance *build_instance(Program *program, const Instance *like) {
    Instance *instance = NEW(program->arena, Instance);
    *instance = *like;
    instance->id = (uint32_t)program->instances.len;
    instance->origin = instance_origin(like);
    instance->locals = (Locals){0};
    instance->param_count = 0;
    instance->body = NULL;
    VEC_PUSH(program->arena, &program->instances, instance);
    return instance;
}

Typed *build_like(TreeBuilder *b, const Typed *node) {
    Arena *arena = b->program->arena;
    Typed *copy = NEW(arena, Typed);
    *copy = *node;
    copy->id = (uint32_t)b->program->node_count++;
    copy->children = NEW_ARRAY(arena, Typed *, node->count);
    copy->facts = NEW(arena, Facts);
    if (node->facts)
        *copy->facts = *node->facts;
    return copy;
}

Local **typed_binders(Typed *node, size_t *count) {
    *count = 1;
    switch (node->prim) {
    case PRIM_IS_BOUND: return &node->as.local;
    case PRIM_FIELD: return &node->as.field.local;
    case PRIM_ITERATE: *count = COUNT_OF(node->as.loop.locals); return node->as.loop.locals;
    case PRIM_SPREAD:
    case PRIM_LAMBDA: *count = node->as.locals.len; return node->as.locals.items;
    default: *count = 0; return NULL;
    }
}

typedef struct {
    TreeBuilder *builder;
    Map *locals;
    size_t first_new; /* the slot of the first Local that this copy made */
    bool is_checked;  /* the tree is one of the checked program, and so the origin of its copy */
} Copier;

/* The sides of an IS_EITHER bind the same Locals. */
static Local *copy_local(Copier *c, const Local *local) {
    const Locals *all = &c->builder->instance->locals;
    Local *copy = map_get(c->locals, local);
    if (!copy || copy->slot < c->first_new || copy->slot >= all->len || all->items[copy->slot] != copy) {
        copy = build_local(c->builder, local->name, local->type);
        map_put(c->builder->program->arena, c->locals, local, copy);
    }
    return copy;
}

static Typed *copy_tree(Copier *c, const Typed *node) {
    Typed *copy = build_like(c->builder, node);
    copy->origin = c->is_checked ? node : node->origin;
    if (node->prim == PRIM_SPREAD || node->prim == PRIM_LAMBDA) {
        copy->as.locals = (Locals){0};
        VEC_EACH (i, node->as.locals)
            VEC_PUSH(c->builder->program->arena, &copy->as.locals, node->as.locals.items[i]);
    }
    size_t count;
    Local **binders = typed_binders(copy, &count);
    for (size_t i = 0; i < count; i++)
        binders[i] = copy_local(c, binders[i]);
    Local *used = node->prim == PRIM_LOCAL ? map_get(c->locals, node->as.local) : NULL;
    if (used)
        copy->as.local = used;
    for (size_t i = 0; i < node->count; i++)
        copy->children[i] = copy_tree(c, node->children[i]);
    copy->writes = NULL;
    return copy;
}

Typed *tree_copy(TreeBuilder *b, const Typed *node, Map *locals) {
    return copy_tree(&(Copier){b, locals, b->instance->locals.len, false}, node);
}

Instance *instance_copy(Program *program, const Instance *instance) {
    bool is_its_own = instance->id < program->instances.len && program->instances.items[instance->id] == instance;
    TreeBuilder b = {.program = program, .instance = build_instance(program, instance)};
    Map locals = {0};
    Copier copier = {&b, &locals, 0, !is_its_own};
    for (size_t i = 0; i < instance->param_count; i++)
        copy_local(&copier, instance->locals.items[i]);
    b.instance->param_count = instance->param_count;
    b.instance->body = instance->body ? copy_tree(&copier, instance->body) : NULL;
    return b.instance;
}
