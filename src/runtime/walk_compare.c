/* walk_compare.c: `==` on values of any layout. */
#include "src/runtime/text.h"
#include "src/runtime/walk.h"

typedef enum { FORMIC_DIFFERENT, FORMIC_EQUAL, FORMIC_UNDECIDED } formic_sameness;

static formic_sameness compare_values(formic_ctx *ctx, formic_value a, formic_value b, uint64_t level);

static formic_sameness same_if(bool equal) {
    return equal ? FORMIC_EQUAL : FORMIC_DIFFERENT;
}

static formic_sameness compare_bytes(formic_ctx *ctx, formic_bytes a, formic_bytes b) {
    if (a.len == b.len && !formic_spend_on_bytes(ctx, a.len))
        return FORMIC_UNDECIDED;
    return same_if(formic_same_bytes(a.data, a.len, b.data, b.len));
}

static formic_sameness compare_items(formic_ctx *ctx, formic_value a, formic_value b, uint64_t level) {
    size_t len = formic_items_of(a).len;
    formic_sameness result = same_if(len == formic_items_of(b).len);
    if (a.layout->parts[0].layout->kind == FORMIC_KIND_OPAQUE)
        return result;
    for (size_t i = 0; i < len && result == FORMIC_EQUAL; i++)
        result = formic_spend(ctx, 1) ? compare_values(ctx, formic_item_of(a, i), formic_item_of(b, i), level)
                                      : FORMIC_UNDECIDED;
    return result;
}

static formic_sameness compare_parts(formic_ctx *ctx, formic_value a, formic_value b, uint64_t level) {
    /* Values that share their parts can be exponentially larger than their memory. */
    formic_sameness result = formic_spend(ctx, 1) ? FORMIC_EQUAL : FORMIC_UNDECIDED;
    for (size_t i = 0; i < a.layout->count && result == FORMIC_EQUAL; i++)
        result = compare_values(ctx, formic_part_of(a, i), formic_part_of(b, i), level);
    return result;
}

static formic_sameness compare_values(formic_ctx *ctx, formic_value a, formic_value b, uint64_t level) {
    if (!a.layout)
        return FORMIC_EQUAL;
    if (a.layout->infinite && !formic_step_down(ctx, level++, true))
        return FORMIC_UNDECIDED;
    switch (a.layout->kind) {
    case FORMIC_KIND_OPAQUE: return FORMIC_EQUAL;
    case FORMIC_KIND_F32: return same_if(*(const float *)a.at == *(const float *)b.at);
    case FORMIC_KIND_F64: return same_if(*(const double *)a.at == *(const double *)b.at);
    case FORMIC_KIND_STR:
    case FORMIC_KIND_BYTES: return compare_bytes(ctx, formic_items_of(a), formic_items_of(b));
    case FORMIC_KIND_CODE_TABLE:
        return compare_bytes(ctx, formic_code_entries(formic_pointer_at(a.at)),
                             formic_code_entries(formic_pointer_at(b.at)));
    case FORMIC_KIND_TUPLE:
    case FORMIC_KIND_RECORD: return compare_parts(ctx, a, b, level);
    case FORMIC_KIND_SEQ: return compare_items(ctx, a, b, level);
    case FORMIC_KIND_UNION:
        if (formic_tag_of(a) != formic_tag_of(b))
            return FORMIC_DIFFERENT;
        return compare_values(ctx, formic_part_of(a, formic_tag_of(a)), formic_part_of(b, formic_tag_of(b)), level);
    case FORMIC_KIND_OPTION:
        if (!formic_is_present(a) || !formic_is_present(b))
            return same_if(formic_is_present(a) == formic_is_present(b));
        return compare_values(ctx, formic_part_of(a, 0), formic_part_of(b, 0), level);
    case FORMIC_KIND_LAZY:
        if (!formic_force_one(a) || !formic_force_one(b))
            return FORMIC_UNDECIDED;
        return compare_values(ctx, formic_part_of(a, 0), formic_part_of(b, 0), level);
    default: return same_if(memcmp(a.at, b.at, a.layout->size) == 0);
    }
}

bool formic_compare(formic_ctx *ctx, const formic_layout *layout, const void *a, const void *b, bool *equal) {
    formic_sameness sameness = compare_values(ctx, (formic_value){layout, a}, (formic_value){layout, b}, 0);
    *equal = sameness == FORMIC_EQUAL;
    return sameness != FORMIC_UNDECIDED;
}
