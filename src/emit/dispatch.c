/* Gives each node to its meaning, and does what any node may need around that: the count of depth, and the end of
 * ownership. The table of meanings is built from prims.def, so a row without one does not link. */
#include "src/emit/emitter.h"
#include "src/emit/leaves.h"

#include <string.h>

/* A longer expression gets a variable, which keeps lines readable and nesting within what C compilers allow. */
enum { LONGEST_EXPRESSION = 100, MOST_PARTS_SHARED = 256 };

static Meaning *const MEANINGS[PRIM_COUNT] = {
#define PRIM(id, meaning, ...) [PRIM_##id] = emit_##meaning,
#define PATTERN(...)
#define PART(...)
#include "elab/syntax/prims.def"
};

Meaning *meaning_of(const Typed *node) {
    return MEANINGS[node->prim];
}

bool is_wanted(const Emitter *e, const Typed *node) {
    return e->unit->wanted[node->id] && !is_void(node->type);
}

Range range_of_node(const Emitter *e, const Typed *node) {
    return e->unit->ranges[node->id];
}

/* Returns false once it has run out of steps. */
static bool share(Emitter *e, const Type *type, Code value, unsigned *steps) {
    if (e->unit->survey.is_set[type->id])
        statement(e, "formic_share(ctx, %s);", items_of(e, type, value));
    for (size_t i = 0; i < type->count && (type->kind == TYPE_TUPLE || type->kind == TYPE_RECORD); i++)
        if (!--*steps || !share(e, type->parts[i].type, part_of(e, type, value, i), steps))
            return false;
    return true;
}

void share_value(Emitter *e, const Type *type, Code value) {
    unsigned steps = MOST_PARTS_SHARED;
    if (!share(e, type, value, &steps))
        statement(e, "formic_share(ctx, NULL);");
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

static Code write_meaning(Emitter *e, const Typed *node, Code place) {
    if (!e->cursor.is_proven || !may_read_past_its_width(node))
        return meaning_of(node)(e, node, place);
    here(e);
    e->cursor.is_proven = false;
    Code value = meaning_of(node)(e, node, place);
    here(e);
    e->cursor.is_proven = true;
    return value;
}

Code emit(Emitter *e, const Typed *node, Code place) {
    if (node->facts->known)
        return integer_like(e, node, node->facts->value);
    bool wanted = is_wanted(e, node), descends = e->owes_depth && descends_at(&e->unit->survey, node);
    if (descends && e->fallback) {
        place = wanted_place(e, node, place);
        here(e);
        jump(e, "%s", e->fallback);
        return place ? place : "0";
    }
    if (descends) {
        require(e, node, "formic_enter(ctx)");
        e->owes_depth = false;
    }
    Code value = write_meaning(e, node, wanted ? place : NULL);
    if (descends) {
        statement(e, "formic_leave(ctx);");
        e->owes_depth = true;
    }
    if (!wanted)
        return e->unit->wanted[node->id] ? "0" : NULL;
    if (value != place && !code_is_simple(value) && (node->facts->shares || strlen(value) > LONGEST_EXPRESSION))
        value = keep(e, node, place, value);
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

void emit_into(Emitter *e, const Typed *node, Code place) {
    Code value = emit(e, node, place);
    if (place && is_wanted(e, node) && value != place)
        store(e, place, value);
}

Code emit_named(Emitter *e, const Typed *node, const char *name) {
    if (!is_wanted(e, node) || node->facts->known || node->prim == PRIM_LOCAL)
        return emit(e, node, NULL);
    if (node->prim == PRIM_PROJECT || node->prim == PRIM_INDEX)
        return held(e, node->type, name, emit(e, node, NULL));
    Code place = variable(e, node->type, name);
    emit_into(e, node, place);
    return place;
}
