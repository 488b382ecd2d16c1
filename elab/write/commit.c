/* Copies sketches into the program. Each node gets one parent, each binding a Local of its own, and a name that only
 * stands for another name or for a literal gives way to that. */
#include "elab/write/writer.h"

typedef struct {
    WritePass *pass;
    Map instances; /* from a sketch to its copy */
    VEC(const Instance *) queue;
    TreeBuilder b;
    Map names;   /* from a Local to the node that takes the place of its uses */
    Map pattern; /* those that the current pattern has bound, as the sides of an IS_EITHER bind the same */
} Committer;

static Instance *instance_for(Committer *c, const Instance *sketch) {
    WritePass *pass = c->pass;
    if (sketch->id >= pass->sketch.instances.len || pass->sketch.instances.items[sketch->id] != sketch)
        return (Instance *)sketch;
    Instance *copy = map_get(&c->instances, sketch);
    if (!copy) {
        copy = build_instance(pass->program, sketch);
        copy->origin = NULL;
        copy->variant = arena_printf(pass->program->arena, "%s", sketch->variant);
        copy->param_count = sketch->param_count;
        map_put(pass->arena, &c->instances, sketch, copy);
        VEC_PUSH(pass->arena, &c->queue, sketch);
    }
    return copy;
}

static Local *rename_local(Committer *c, const Local *local) {
    Local *copy = build_local(&c->b, local->name, local->type);
    Typed *use = NEW(c->pass->arena, Typed);
    *use = (Typed){.prim = PRIM_LOCAL, .sort = SORT_EXPR, .type = local->type, .span = c->b.span, .as.local = copy};
    map_put(c->pass->arena, &c->names, local, use);
    return copy;
}

/* Whether the value is a name or a literal, which the Local then stands for. */
static bool make_alias(Committer *c, const Local *local, const Typed *value) {
    if (value->prim != PRIM_LOCAL && value->prim != PRIM_LITERAL)
        return false;
    map_put(c->pass->arena, &c->names, local, value->prim == PRIM_LOCAL ? map_get(&c->names, value->as.local) : value);
    return true;
}

static Typed *copy_alone(Committer *c, const Typed *node) {
    Typed *copy = build_like(&c->b, node);
    copy->origin = NULL;
    copy->writes = NULL;
    if ((node->prim == PRIM_LITERAL || node->prim == PRIM_MAGIC) && node->as.literal.data)
        copy->as.literal.data =
            (const uint8_t *)arena_copy(c->b.program->arena, node->as.literal.data, node->as.literal.size);
    if (node->prim == PRIM_CALL)
        copy->as.instance = instance_for(c, node->as.instance);
    return copy;
}

static void rename_binders(Committer *c, Typed *copy) {
    if (copy->prim == PRIM_SPREAD || copy->prim == PRIM_LAMBDA) {
        Locals locals = copy->as.locals;
        copy->as.locals = (Locals){0};
        VEC_EACH (i, locals)
            VEC_PUSH(c->b.program->arena, &copy->as.locals, rename_local(c, locals.items[i]));
    } else if (copy->prim == PRIM_FIELD) {
        copy->as.field.local = rename_local(c, copy->as.field.local);
    } else if (copy->prim == PRIM_IS_BOUND) {
        Local *local = map_get(&c->pattern, copy->as.local);
        local = local ? local : rename_local(c, copy->as.local);
        map_put(c->pass->arena, &c->pattern, copy->as.local, local);
        copy->as.local = local;
    }
}

static Typed *copy_tree(Committer *c, const Typed *node) {
    if (node->prim == PRIM_HOLE) /* The part of a step's goal that is not given. */
        node = node->children[0];
    while (node->prim == PRIM_LET && node->children[0]->prim == PRIM_IS_BOUND &&
           make_alias(c, node->children[0]->as.local, node->children[1]))
        node = node->children[2];
    if (node->prim == PRIM_LOCAL) {
        Typed *use = copy_alone(c, map_get(&c->names, node->as.local));
        use->span = node->span;
        return use;
    }
    Typed *copy = copy_alone(c, node);
    rename_binders(c, copy);
    copy->count = 0;
    for (size_t i = 0; i < node->count; i++) {
        const Typed *child = node->children[i];
        if (child->prim == PRIM_FIELD && child->count == 1 && !child->as.field.kept &&
            make_alias(c, child->as.field.local, child->children[0]))
            continue;
        if (node->sort != SORT_PATTERN)
            c->pattern = (Map){0};
        copy->children[copy->count++] = copy_tree(c, child);
        if (typed_last(copy)->sort == SORT_FORMAT && (prim_row(node->prim)->sorts & SORT_FORMAT))
            copy->sort = SORT_FORMAT;
    }
    return copy;
}

Instance *commit_sketch(WritePass *pass, const Instance *sketch) {
    Committer c = {.pass = pass};
    Instance *root = instance_for(&c, sketch);
    VEC_EACH (i, c.queue) {
        const Instance *next = c.queue.items[i];
        c.b = (TreeBuilder){.program = pass->program, .instance = map_get(&c.instances, next), .span = next->span};
        c.names = (Map){0};
        for (size_t param = 0; param < next->param_count; param++)
            rename_local(&c, next->locals.items[param]);
        c.b.instance->body = copy_tree(&c, next->body);
    }
    return root;
}
