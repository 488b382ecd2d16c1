/* Gives each node to its lowering, and does what any node may need around that: the count of depth, and the end of
 * ownership. The table of lowerings is built from prims.def, so a row without one does not link. */
#include "src/emit/base_cases.h"
#include "src/emit/emitter.h"

/* An expression of more nodes gets a variable, which keeps lines readable and nesting within what C compilers allow. */
enum { LARGEST_EXPRESSION = 24, MOST_PARTS_SHARED = 256 };

static Lowering *const LOWERINGS[PRIM_COUNT] = {
#define PRIM(id, lowering, ...) [PRIM_##id] = emit_##lowering,
#define PATTERN(...)
#define PART(...)
#include "elab/syntax/prims.def"
};

Lowering *lowering_of(const Typed *node) {
    return LOWERINGS[node->prim];
}

bool is_wanted(const Emitter *e, const Typed *node) {
    return e->unit->wanted[node->id] && !is_void(node->type);
}

Range range_of_node(const Emitter *e, const Typed *node) {
    return e->unit->ranges[node->id];
}

/* Returns false once it has run out of steps. */
static bool share(Emitter *e, const Type *type, Code value, unsigned *steps) {
    if (e->unit->summary.is_set[type->id])
        perform(e, RUNTIME(e, "formic_share", items_of(e, type, value)));
    for (size_t i = 0; i < type->count && (type->kind == TYPE_TUPLE || type->kind == TYPE_RECORD); i++)
        if (!--*steps || !share(e, type->parts[i].type, part_of(e, type, value, i), steps))
            return false;
    return true;
}

void share_value(Emitter *e, const Type *type, Code value) {
    unsigned steps = MOST_PARTS_SHARED;
    if (!share(e, type, value, &steps))
        perform(e, RUNTIME(e, "formic_share", C_NULL));
}

/* Whether its width is what its row says, however far the formats in it read. */
static bool may_read_past_its_width(const Typed *node) {
    const PrimRow *row = prim_row(node->prim);
    if (row->reads == READS_SOME || row->reads == READS_BODY || row->flags & RULE_DEFERS)
        return false;
    for (size_t i = 0; i < node->count; i++)
        if (node->children[i]->sort == SORT_FORMAT)
            return true;
    return false;
}

static Code lower(Emitter *e, const Typed *node, Code dest) {
    if (!e->cursor.is_proven || !may_read_past_its_width(node))
        return lowering_of(node)(e, node, dest);
    here(e);
    e->cursor.is_proven = false;
    Code value = lowering_of(node)(e, node, dest);
    here(e);
    e->cursor.is_proven = true;
    return value;
}

Code emit(Emitter *e, const Typed *node, Code dest) {
    if (node->facts->known)
        return integer_like(e, node, node->facts->value);
    bool wanted = is_wanted(e, node), descends = e->owes_depth && descends_at(&e->unit->summary, node);
    if (descends && e->fallback) {
        dest = wanted_dest(e, node, dest);
        here(e);
        jump(e, STATEMENT_RETURN, e->fallback);
        return dest ? dest : C_ZERO;
    }
    if (descends) {
        REQUIRE(e, node, "formic_enter");
        e->owes_depth = false;
    }
    Code value = lower(e, node, wanted ? dest : NULL);
    if (descends) {
        perform(e, RUNTIME(e, "formic_leave"));
        e->owes_depth = true;
    }
    if (!wanted)
        return e->unit->wanted[node->id] ? C_ZERO : NULL;
    if (value && value != dest && !c_is_simple(value) && (node->facts->shares || value->size > LARGEST_EXPRESSION))
        value = keep(e, node, dest, value);
    if (node->facts->shares)
        share_value(e, node->type, value);
    return value;
}

Code operand(Emitter *e, const Typed *node, size_t index) {
    return emit(e, node->children[index], NULL);
}

Code hold(Emitter *e, const Typed *node, size_t index) {
    const Type *type = node->children[index]->type;
    return held(e, type, type_in(type, SET_INTEGER) ? "n" : "value", operand(e, node, index));
}

void emit_into(Emitter *e, const Typed *node, Code dest) {
    Code value = emit(e, node, dest);
    if (dest && is_wanted(e, node) && value != dest)
        store(e, dest, value);
}

Code emit_named(Emitter *e, const Typed *node, const char *name) {
    if (!is_wanted(e, node) || node->facts->known || node->prim == PRIM_LOCAL)
        return emit(e, node, NULL);
    if (node->prim == PRIM_PROJECT || node->prim == PRIM_INDEX)
        return held(e, node->type, name, emit(e, node, NULL));
    Code dest = variable(e, node->type, name);
    emit_into(e, node, dest);
    return dest;
}
