/* Gives each node to its lowering, and does what any node may need around that: the count of depth.
 * The table of lowerings is built from prims.def, so a row without one does not link. */
#include "src/emit/base_cases.h"
#include "src/emit/emitter.h"

/* An expression of more nodes gets a variable, which keeps lines readable and nesting within what C compilers allow. */
enum { LARGEST_EXPRESSION = 24 };

static Lowering *const LOWERINGS[PRIM_COUNT] = {
#define PRIM(id, lowering, ...) [PRIM_##id] = emit_##lowering,
#define PATTERN(...)
#define PART(...)
#include "elab/syntax/prims.def"
};

Lowering *lowering_of(const Typed *node) {
    return LOWERINGS[node->prim];
}

bool is_wanted(const Typed *node) {
    return !node->facts->is_unused && !is_void(node->type);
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

static Code lower_node(Emitter *e, const Typed *node, Code dest) {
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
    bool wanted = is_wanted(node), descends = e->owes_depth && descends_at(&e->unit->traits, node);
    if (e->fallback && ends_base_case(&e->unit->traits, node)) {
        dest = wanted_dest(e, node, dest);
        here(e);
        jump(e, STATEMENT_RETURN, e->fallback);
        return dest ? dest : C_ZERO;
    }
    if (descends) {
        REQUIRE(e, node, "formic_enter");
        e->owes_depth = false;
    }
    Code value = lower_node(e, node, wanted ? dest : NULL);
    if (descends) {
        perform(e, RUNTIME(e, "formic_leave"));
        e->owes_depth = true;
    }
    if (!wanted)
        return node->facts->is_unused ? NULL : C_ZERO;
    if (value && value != dest && !c_is_simple(value) && value->size > LARGEST_EXPRESSION)
        value = keep(e, node, dest, value);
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
    if (dest && is_wanted(node) && value != dest)
        store(e, dest, value);
}

Code emit_named(Emitter *e, const Typed *node, const char *name) {
    if (!is_wanted(node) || node->prim == PRIM_LITERAL || node->prim == PRIM_LOCAL)
        return emit(e, node, NULL);
    if (node->prim == PRIM_PROJECT || node->prim == PRIM_INDEX || node->prim == PRIM_LEN)
        return held(e, node->type, name, emit(e, node, NULL));
    Code dest = variable(e, node->type, name);
    emit_into(e, node, dest);
    return dest;
}
