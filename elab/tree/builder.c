/* The makers of new nodes. */
#include "elab/tree/builder.h"

#include <string.h>

#include "elab/tree/facts.h"

TreeBuilder builder_at(const TreeBuilder *b, const Typed *node) {
    return (TreeBuilder){b->program, b->instance, node->span, node->byte_order, node->bit_order};
}

const Type *build_base(TreeBuilder *b, BaseType base) {
    return type_base(b->program->types, base);
}

const Type *build_unit_type(TreeBuilder *b) {
    return type_make(b->program->types, TYPE_TUPLE, NULL);
}

const Type *build_type(TreeBuilder *b, TypeKind kind, const TypePart *parts, size_t count) {
    if (!count)
        return build_unit_type(b);
    Type *draft = type_draft(b->program->types, kind, count);
    memcpy(draft->parts, parts, count * sizeof *parts);
    return type_finish(b->program->types, draft);
}

static Sort sort_of(Prim prim, Typed *const *children, size_t count) {
    unsigned sorts = prim_row(prim)->sorts;
    if (sorts != (SORT_FORMAT | SORT_EXPR))
        return (Sort)sorts;
    for (size_t i = 0; i < count; i++)
        if (children[i]->sort == SORT_FORMAT)
            return SORT_FORMAT;
    return SORT_EXPR;
}

Typed *build_node(TreeBuilder *b, Prim prim, const Type *type, Typed *const *children, size_t count) {
    Arena *arena = b->program->arena;
    Order byte_order = prim_row(prim)->byte_order ? prim_row(prim)->byte_order : b->byte_order;
    Typed *node = NEW(arena, Typed);
    *node = (Typed){
        .prim = prim,
        .sort = sort_of(prim, children, count),
        .type = type,
        .span = b->span,
        .byte_order = byte_order,
        .bit_order = b->bit_order,
        .id = (uint32_t)b->program->node_count++,
        .count = count,
        .children = NEW_ARRAY(arena, Typed *, count),
        .facts = NEW(arena, Facts),
    };
    for (size_t i = 0; i < count; i++)
        node->children[i] = children[i];
    if (node->sort == SORT_FORMAT && prim_row(prim)->reads != READS_NOTHING)
        node->facts->width.greatest = WIDTH_UNBOUNDED;
    return node;
}

Typed *build_leaf(TreeBuilder *b, Prim prim, const Type *type) {
    return build_node(b, prim, type, NULL, 0);
}

Typed *build_integer(TreeBuilder *b, const Type *type, uint64_t value) {
    Typed *literal = build_leaf(b, PRIM_LITERAL, type);
    literal->as.literal.integer = value;
    literal->facts->known = type_is_integer(type);
    literal->facts->value = value;
    return literal;
}

Typed *build_u64(TreeBuilder *b, uint64_t value) {
    return build_integer(b, build_base(b, BASE_U64), value);
}

Typed *build_bool(TreeBuilder *b, bool value) {
    return build_integer(b, build_base(b, BASE_BOOL), value);
}

Typed *build_string(TreeBuilder *b, const Type *type, const void *data, size_t size) {
    Typed *literal = build_leaf(b, PRIM_LITERAL, type);
    literal->as.literal = (Constant){.data = data, .size = size};
    return literal;
}

Typed *build_unit(TreeBuilder *b) {
    return build_leaf(b, PRIM_TUPLE, build_unit_type(b));
}

Typed *build_test(TreeBuilder *b, Prim prim, Typed *left, Typed *right) {
    return BUILD(b, prim, build_base(b, BASE_BOOL), left, right);
}

Typed *build_convert(TreeBuilder *b, const Type *type, Typed *value) {
    return value->type == type ? value : BUILD(b, PRIM_CONVERT, type, value);
}

Typed *build_project(TreeBuilder *b, Typed *whole, size_t index) {
    Typed *part = BUILD(b, PRIM_PROJECT, whole->type->parts[index].type, whole);
    part->as.index = index;
    return part;
}

Typed *build_variant(TreeBuilder *b, const Type *type, size_t index, Typed *payload) {
    Typed *variant = build_node(b, PRIM_VARIANT, type, &payload, payload != NULL);
    variant->as.index = index;
    return variant;
}

Typed *build_tuple(TreeBuilder *b, Typed *const *parts, size_t count) {
    TypePart *types = NEW_ARRAY(b->program->arena, TypePart, count);
    for (size_t i = 0; i < count; i++)
        types[i].type = parts[i]->type;
    return build_node(b, PRIM_TUPLE, build_type(b, TYPE_TUPLE, types, count), parts, count);
}

Typed *build_if(TreeBuilder *b, Typed *condition, Typed *then, Typed *otherwise) {
    return BUILD(b, PRIM_IF, then->type, condition, then, otherwise);
}

Typed *build_call(TreeBuilder *b, Instance *callee, Typed *const *arguments) {
    Typed *call = build_node(b, PRIM_CALL, callee->type, arguments, callee->param_count);
    call->as.instance = callee;
    if (callee->kind == INSTANCE_FORMAT) {
        call->sort = SORT_FORMAT;
        call->facts->width = (Width){0, WIDTH_UNBOUNDED};
    }
    return call;
}

Local *build_local(TreeBuilder *b, Name name, const Type *type) {
    Local *local = NEW(b->program->arena, Local);
    *local = (Local){name, type, b->instance->locals.len};
    VEC_PUSH(b->program->arena, &b->instance->locals, local);
    return local;
}

Typed *build_use(TreeBuilder *b, Local *local) {
    Typed *use = build_leaf(b, PRIM_LOCAL, local->type);
    use->as.local = local;
    return use;
}

Typed *build_binder(TreeBuilder *b, Local *local) {
    Typed *pattern = build_leaf(b, PRIM_IS_BOUND, local->type);
    pattern->as.local = local;
    return pattern;
}

/* For a node that runs each of its children once. */
static Typed *adding_widths(Typed *node) {
    Width *sum = &node->facts->width;
    *sum = (Width){0, 0};
    for (size_t i = 0; i < node->count; i++) {
        Width width = node->children[i]->facts->width;
        sum->least = width.least > WIDTH_UNBOUNDED - sum->least ? WIDTH_UNBOUNDED : sum->least + width.least;
        sum->greatest =
            width.greatest > WIDTH_UNBOUNDED - sum->greatest ? WIDTH_UNBOUNDED : sum->greatest + width.greatest;
    }
    return node;
}

Typed *build_let_pattern(TreeBuilder *b, Typed *pattern, Typed *value, Typed *body) {
    return adding_widths(BUILD(b, PRIM_LET, body->type, pattern, value, body));
}

Typed *build_let(TreeBuilder *b, Local *local, Typed *value, Typed *body) {
    return build_let_pattern(b, build_binder(b, local), value, body);
}

Typed *build_field(TreeBuilder *b, Local *local, Typed *value, bool kept) {
    Typed *field = adding_widths(BUILD(b, PRIM_FIELD, local->type, value));
    field->as.field.local = local;
    field->as.field.kept = kept;
    return field;
}

static const Type *record_of(TreeBuilder *b, Typed *const *items, size_t count) {
    VEC(TypePart) fields = {0};
    for (size_t i = 0; i < count; i++) {
        size_t bound = 0;
        bool is_kept = items[i]->prim == PRIM_SPREAD || (items[i]->prim == PRIM_FIELD && items[i]->as.field.kept);
        Local **locals = is_kept ? typed_binders(items[i], &bound) : NULL;
        for (size_t j = 0; j < bound; j++)
            VEC_PUSH(b->program->arena, &fields, (TypePart){locals[j]->name, locals[j]->type});
    }
    return build_type(b, TYPE_RECORD, fields.items, fields.len);
}

Typed *build_block(TreeBuilder *b, Typed *const *items, size_t count, Typed *result) {
    if (!result)
        return adding_widths(build_node(b, PRIM_BLOCK, record_of(b, items, count), items, count));
    Typed **all = NEW_ARRAY(b->program->arena, Typed *, count + 1);
    for (size_t i = 0; i < count; i++)
        all[i] = items[i];
    all[count] = adding_widths(BUILD(b, PRIM_RESULT, result->type, result));
    return adding_widths(build_node(b, PRIM_BLOCK, result->type, all, count + 1));
}

Typed *build_then(TreeBuilder *b, Typed *first, Typed *second) {
    return build_block(b, &first, 1, second);
}
