/* Compares a value with what its bytes are read as, field by field, and by the role of each. */
#include "src/write/verify.h"

#include <string.h>

enum { MOST_NOTES = 10 };

typedef struct {
    const Kit *kit;
    Arena *arena;
    const Writing *writing;
    Words notes;
    size_t note_count;
} Comparison;

FieldRole role_for(const Kit *kit, const Writing *writing, const Type *record, size_t field) {
    FieldRole plain = writing_role(kit->writing, record, field), own = writing_role(writing, record, field);
    return plain.role == ROLE_GIVEN && own.role != ROLE_COMPUTED ? own : plain;
}

const char *cause_text(Arena *arena, Span cause) {
    if (!cause.source)
        return "the other fields";
    Position at = source_position(cause.source, cause.start);
    const char *slash = strrchr(cause.source->path, '/');
    return arena_printf(arena, "`%s` (%s:%u:%u)", span_excerpt(arena, cause), slash ? slash + 1 : cause.source->path,
                        at.line, at.column);
}

static bool is_nan(const Type *type, uint64_t bits) {
    return type->base == BASE_F32 ? (bits & INT32_MAX) > 0x7f800000 : (bits & INT64_MAX) > UINT64_C(0x7ff) << 52;
}

/* Whether they are the same but for their parts. */
static bool is_alike(const Type *type, const Datum *a, const Datum *b) {
    if (a->word != b->word)
        return type_in(type, SET_FLOAT) && is_nan(type, a->word) && is_nan(type, b->word);
    return !type_is_string(type) || a->word == 0 || memcmp(a->bytes, b->bytes, a->word) == 0;
}

bool datum_matches(const Type *type, const Datum *stated, const Datum *found) {
    bool all = is_alike(type, stated, found);
    for (size_t i = 0, count = all ? datum_count(type, stated) : 0; all && i < count; i++)
        all = stated->parts[i].origin == LEFT_OUT ||
              datum_matches(datum_part_type(type, stated, i), &stated->parts[i], &found->parts[i]);
    return all;
}

static const char *how_it_differs(Arena *arena, const Type *type, const Datum *stated, const Datum *found) {
    const char *given = datum_brief(arena, type, stated), *read = datum_brief(arena, type, found);
    return strcmp(given, read) == 0 ? "another value than the one that is given"
                                    : arena_printf(arena, "%s, not %s", read, given);
}

static const char *compare(Comparison *c, const Type *type, const Datum *stated, const Datum *found, const Path *path);

static const char *compare_field(Comparison *c, const Type *record, size_t field, const Datum *stated,
                                 const Datum *found, const Path *path) {
    const Type *type = type_forced(record->parts[field].type);
    FieldRole role = role_for(c->kit, c->writing, record, field);
    if (role.role == ROLE_GIVEN)
        return compare(c, type, stated, found, path);
    if (stated->origin == DECODED || datum_matches(type, stated, found))
        return NULL;
    const char *difference = how_it_differs(c->arena, type, stated, found), *cause = cause_text(c->arena, role.cause);
    if (role.role == ROLE_TAG || stated->origin == NAMED)
        return !compare(c, type, stated, found, path) /* It may differ only in parts that are worked out. */
                   ? NULL
                   : path_message(c->arena, path, "this follows from %s, which makes it %s", cause, difference);
    if (c->note_count++ < MOST_NOTES)
        VEC_PUSH(c->arena, &c->notes,
                 arena_printf(c->arena, "%s is worked out as %s", path_spelling(c->arena, path), difference));
    return NULL;
}

static const char *compare(Comparison *c, const Type *type, const Datum *stated, const Datum *found, const Path *path) {
    if (!is_alike(type, stated, found))
        return path_message(c->arena, path, "once written, this would be read as %s",
                            how_it_differs(c->arena, type, stated, found));
    const char *problem = NULL;
    for (size_t i = 0, count = datum_count(type, stated); i < count && !problem; i++) {
        bool has_name = type->kind == TYPE_RECORD || type->kind == TYPE_UNION;
        Path step = {path, has_name ? type->parts[type->kind == TYPE_UNION ? stated->word : i].name : NULL, i};
        if (stated->parts[i].origin == LEFT_OUT)
            continue;
        problem = type->kind == TYPE_RECORD ? compare_field(c, type, i, &stated->parts[i], &found->parts[i], &step)
                                            : compare(c, datum_part_type(type, stated, i), &stated->parts[i],
                                                      &found->parts[i], type->kind == TYPE_OPTION ? path : &step);
    }
    return problem;
}

static const char *check_reading(Comparison *c, const Reread *reread, const Expectation *expectation) {
    if (reread->problem)
        return arena_printf(c->arena, "the result would not decode: %s", reread->problem);
    const Type *type = c->kit->type;
    Datum found = datum_of_value(c->arena, type, reread->value);
    const char *problem = compare(c, type_forced(type), expectation->value, &found, NULL);
    if (!problem && reread->left_over != expectation->left_over)
        return "once written, the value would be read from other bytes than its own";
    return problem;
}

Product verify_product(Kit *kit, Arena *arena, Product product, const Expectation *expectation) {
    Comparison c = {.kit = kit, .arena = arena, .writing = expectation->writing};
    Reread reread = {0};
    kit_decode(kit, arena, product.bytes, &reread);
    const char *problem = check_reading(&c, &reread, expectation);
    for (size_t i = 0; !problem && i < reread.ctx.warnings.len; i++)
        VEC_PUSH(arena, &product.warnings, error_text(arena, &reread.ctx.warnings.items[i]));
    formic_free(&reread.ctx);
    if (c.note_count > MOST_NOTES)
        VEC_PUSH(arena, &c.notes,
                 arena_printf(arena, "%zu more fields are worked out anew", c.note_count - MOST_NOTES));
    product.notes = c.notes;
    return problem ? refusal(problem) : product;
}
