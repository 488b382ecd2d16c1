/* Gives each node to its meaning, and finds places for values. The tables of meanings are built from prims.def, so a
 * row without one does not link. */
#include <string.h>

#include "elab/emit/emitter.h"

/* A longer expression gets a variable, which keeps lines readable and nesting within what C compilers allow. */
enum { LONGEST_EXPRESSION = 100, MOST_PARTS_SHARED = 256 };

static Meaning *const MEANINGS[PRIM_COUNT] = {
#define PRIM(id, meaning, ...) [PRIM_##id] = emit_##meaning,
#define PATTERN(...)
#define PART(...)
#include "src/syntax/prims.def"
};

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

/* A function that recurs counts itself only around what may go deeper, so that its leaves cost nothing. */
bool descends_at(const Survey *survey, const Typed *node) {
    switch (node->prim) {
    case PRIM_BLOCK:
    case PRIM_FIELD:
    case PRIM_SPREAD:
    case PRIM_RESULT:
    case PRIM_IF:
    case PRIM_MATCH:
    case PRIM_ARM:
    case PRIM_CHOICE:
    case PRIM_VARIANT: return false;
    default: return has_trait(survey, node, TRAIT_DESCENDS);
    }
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
        return MEANINGS[node->prim](e, node, place);
    here(e);
    e->cursor.is_proven = false;
    Code value = MEANINGS[node->prim](e, node, place);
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

/* ---- Variables and statements ---- */

Code variable(Emitter *e, const Type *type, const char *name) {
    return body_declare(&e->body, ctype(e->unit, type), name, ctype_zero(type));
}

static const char *name_for(const Typed *node) {
    if (node->prim == PRIM_CALL)
        return node->as.instance->name;
    if (node->type->kind == TYPE_SEQ)
        return type_is_bytes(node->type) ? "bytes" : "list";
    return type_in(node->type, SET_INTEGER) ? "n" : type_in(node->type, BASE_BIT(BASE_BOOL)) ? "holds" : "value";
}

Code place_for(Emitter *e, const Typed *node, Code place) {
    return place ? place : variable(e, node->type, name_for(node));
}

Code wanted_place(Emitter *e, const Typed *node, Code place) {
    return is_wanted(e, node) ? place_for(e, node, place) : NULL;
}

Code keep(Emitter *e, const Typed *node, Code place, Code value) {
    place = wanted_place(e, node, place);
    if (place)
        store(e, place, value);
    return place;
}

Code held(Emitter *e, const Type *type, const char *name, Code value) {
    return code_is_simple(value) ? value : body_declare(&e->body, ctype(e->unit, type), name, value);
}

Code address_of(Emitter *e, const Type *type, Code value) {
    bool is_object = code_is_simple(value) && *ctype_zero(type) == '{';
    return code_address(e->arena, is_object ? value : body_declare(&e->body, ctype(e->unit, type), "value", value));
}

void store(Emitter *e, Code place, Code value) {
    if (body_falls_through(&e->body))
        body_assign(&e->body, place, "=", value);
}

static void add_formatted(Emitter *e, StatementKind kind, const char *format, va_list args) PRINTF_LIKE(3, 0);

static void add_formatted(Emitter *e, StatementKind kind, const char *format, va_list args) {
    Text text = {.arena = e->arena};
    text_vprintf(&text, format, args);
    if (body_falls_through(&e->body))
        body_add(&e->body, kind, text_string(&text));
}

void statement(Emitter *e, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add_formatted(e, STATEMENT_PLAIN, format, args);
    va_end(args);
}

void jump(Emitter *e, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add_formatted(e, STATEMENT_JUMP, format, args);
    va_end(args);
}

/* ---- Expressions ---- */

Code integer_like(Emitter *e, const Typed *node, uint64_t value) {
    const char *source = node->span.source ? node->span.source->text + node->span.start : "";
    bool is_hex = strncmp(source, "0x", 2) == 0 && type_in(node->type, SET_INTEGER) && value <= INT32_MAX;
    return is_hex ? CODE(e, "0x%02x", (unsigned)value) : static_integer(e->unit, node->type, value);
}

Code member(Emitter *e, Code object, const char *name) {
    return code_member(e->arena, object, name);
}

Code bare(Emitter *e, Code code) {
    return code_bare(e->arena, code);
}

Code cast(Emitter *e, const Type *type, Code value) {
    Code prefix = CODE(e, "(%s)", ctype(e->unit, type));
    return strncmp(value, prefix, strlen(prefix)) == 0 ? value : CODE(e, "%s%s", prefix, value);
}

static Code slot_of(Emitter *e, const Type *type, Code whole, size_t index) {
    ctype(e->unit, type);
    return member(e, type->kind == TYPE_UNION ? member(e, whole, "as") : whole,
                  ctype_of(e->unit, type)->members[index]);
}

Code part_of(Emitter *e, const Type *type, Code whole, size_t index) {
    if (is_void(type->parts[index].type))
        return "0";
    Code slot = slot_of(e, type, whole, index);
    return ctype_of(e->unit, type)->boxed[index] ? CODE(e, "*%s", slot) : slot;
}

static Code place_in(Emitter *e, const Typed *node, const Type *type, Code whole, size_t index) {
    const Type *part = type->parts[index].type;
    if (is_void(part))
        return NULL;
    Code slot = slot_of(e, type, whole, index);
    if (!ctype_of(e->unit, type)->boxed[index])
        return slot;
    here(e);
    Code spelt = ctype(e->unit, part);
    Code box =
        body_declare(&e->body, CODE(e, "%s *", spelt), "box", CODE(e, "formic_alloc(ctx, 1, sizeof(%s))", spelt));
    require(e, node, "%s", box);
    store(e, slot, box);
    return CODE(e, "*%s", box);
}

Code part_place(Emitter *e, const Typed *node, Code whole, size_t index) {
    return whole ? place_in(e, node, node->type, whole, index) : NULL;
}

void store_part(Emitter *e, const Typed *node, const Type *type, Code whole, size_t index, Code part) {
    Code place = whole ? place_in(e, node, type, whole, index) : NULL;
    if (place)
        store(e, place, part);
}

Code sequence_of(Emitter *e, const Type *type, Code items, Code len) {
    return CODE(e, "(%s){%s, %s}", ctype(e->unit, type), bare(e, items), bare(e, len));
}

Code items_of(Emitter *e, const Type *type, Code sequence) {
    return member(e, sequence, ctype_items(type));
}

Code tag_of(Emitter *e, const Type *type, size_t variant) {
    ctype(e->unit, type);
    return ctype_of(e->unit, type)->constants[variant];
}

/* ---- Blocks ---- */

void open_block(Emitter *e, StatementKind kind, Code text) {
    here(e);
    body_open(&e->body, kind, text);
    VEC_PUSH(e->arena, &e->block_paths, e->block_path);
    e->block_path = e->path;
    e->cursor.is_proven = false;
}

void open_else(Emitter *e) {
    here(e);
    body_else(&e->body);
}

void close_block(Emitter *e) {
    here(e);
    body_close(&e->body);
    e->block_path = e->block_paths.items[--e->block_paths.len];
    e->cursor.is_proven = false;
}
