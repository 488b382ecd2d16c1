/* Lowers `{ ..r, n = 1 }` to a plain block, with one field for each of the result's. The items still run in the order
 * in which they are written: one that comes before its turn is kept in a hidden field until then. */
#include "elab/tree/elaborator.h"

typedef struct {
    Elaborator *el;
    Typed *block;
    Typed **items; /* a FIELD for each item of the source, or NULL for a spread of a name */
    Local **locals;
    size_t next; /* the first item that is not in the block yet */
} Update;

static Typed *field_of(Elaborator *el, Name name, Typed *value) {
    Typed *field = typed_wrap(el, PRIM_FIELD, value->type, value);
    field->as.field.local = local_new(el, name, value->type);
    return field;
}

static void add_items(Update *u, size_t end) {
    for (; u->next < end; u->next++)
        if (u->items[u->next])
            u->block->children[u->block->count++] = u->items[u->next];
}

/* Adds the field `part` of the result, which is item `index`, or else comes from that item's record. */
static void add_field(Update *u, TypePart part, size_t index, bool is_spread) {
    bool is_its_turn = !is_spread && index >= u->next;
    add_items(u, index + 1);
    if (!is_its_turn) {
        Typed *value = typed_local(u->el, u->locals[index], u->block->span);
        if (is_spread) {
            value = typed_wrap(u->el, PRIM_PROJECT, part.type, value);
            value->as.index = type_find(u->locals[index]->type, part.name);
        }
        u->block->children[u->block->count++] = field_of(u->el, part.name, value);
    }
    typed_last(u->block)->as.field.kept = true;
}

Typed *elaborate_update(Elaborator *el, const Expr *node, Scope *scope) {
    const Type *type = type_at(el, scope, node);
    size_t fields = type->kind == TYPE_RECORD ? type->count : 0;
    Update u = {el, typed_new(el, PRIM_BLOCK, SORT_EXPR, type, span_in(scope, node->span), node->count + fields + 1),
                NEW_ARRAY(el->arena, Typed *, node->count), NEW_ARRAY(el->arena, Local *, node->count), 0};
    Map sources = {0}; /* from the name of a field to the place of the last child that gives it */
    size_t last_spread = 0;
    for (Cursor c = children_of(node); c.index < node->count;) {
        size_t i = c.index;
        const Node *item = next_child(el, &c);
        bool is_spread = item->prim == PRIM_SPREAD;
        Typed *typed = elaborate(el, is_spread ? item->children[0] : item, scope);
        if (typed->prim == PRIM_HOLE && (!is_spread || typed->type->kind == TYPE_NEVER))
            return typed_hole(el, SORT_EXPR, type, u.block->span);
        if (typed->prim != PRIM_LOCAL)
            u.items[i] = is_spread ? field_of(el, name_of(el->rules->context->names, "_"), typed) : typed;
        u.locals[i] = u.items[i] ? u.items[i]->as.field.local : typed->as.local;
        last_spread = is_spread ? i : last_spread;
        for (size_t j = 0; is_spread && fields && j < typed->type->count; j++)
            map_put(el->arena, &sources, typed->type->parts[j].name, &node->children[i]);
        if (!is_spread && typed->as.field.kept) {
            map_put(el->arena, &sources, item->as.binding->name, &node->children[i]);
            typed->as.field.kept = false;
        }
    }
    u.block->count = 0;
    for (size_t i = 0; i < fields; i++) {
        Node *const *source = map_get(&sources, type->parts[i].name);
        add_field(&u, type->parts[i], (size_t)(source - node->children), (*source)->prim == PRIM_SPREAD);
    }
    add_items(&u, node->count);
    if (!fields && u.locals[last_spread]->type == type) /* A generic `{ ..r }` is `r`, whatever that is. */
        u.block->children[u.block->count++] =
            typed_wrap(el, PRIM_RESULT, type, typed_local(el, u.locals[last_spread], u.block->span));
    return u.block;
}
