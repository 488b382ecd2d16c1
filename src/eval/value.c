/* How sequences are packed, and how values are compared. src/runtime/walk_compare.c must give the same answers. */
#include "src/eval/value.h"

#include "src/runtime/bits.h"
#include "src/runtime/text.h"

Packing packing_of(const Type *item) {
    static const Packing by_base[BASE_COUNT] = {
        [BASE_U8] = PACK_U8,   [BASE_U16] = PACK_U16, [BASE_U32] = PACK_U32, [BASE_U64] = PACK_64,
        [BASE_I8] = PACK_I8,   [BASE_I16] = PACK_I16, [BASE_I32] = PACK_I32, [BASE_I64] = PACK_64,
        [BASE_F32] = PACK_F32, [BASE_F64] = PACK_64,  [BASE_BOOL] = PACK_U8, [BASE_CHAR] = PACK_U32,
    };
    if (item->kind == TYPE_BASE || item->kind == TYPE_ENUM)
        return by_base[item->base];
    return item->kind == TYPE_TUPLE && !item->count ? PACK_U8 : PACK_VALUE;
}

Value value_item(const Type *type, Value sequence, uint64_t index) {
    return packing_load(packing_of(type_item(type)), sequence.as.data, index);
}

static Sameness compare(formic_ctx *ctx, const Type *type, Value a, Value b, uint64_t level);

static Sameness same_if(bool equal) {
    return equal ? SAMENESS_EQUAL : SAMENESS_DIFFERENT;
}

static Sameness compare_bytes(formic_ctx *ctx, formic_bytes a, formic_bytes b) {
    if (a.len == b.len && !formic_spend_on_bytes(ctx, a.len))
        return SAMENESS_FAILED;
    return same_if(formic_same_bytes(a.data, a.len, b.data, b.len));
}

static Sameness compare_scalars(formic_ctx *ctx, BaseType base, Value a, Value b) {
    if (base == BASE_STR)
        return compare_bytes(ctx, value_bytes(a), value_bytes(b));
    if (base == BASE_CODE_TABLE)
        return compare_bytes(ctx, a.as.table->lengths, b.as.table->lengths);
    return same_if(base == BASE_F32 || base == BASE_F64 ? a.as.real == b.as.real : a.as.integer == b.as.integer);
}

static Sameness compare_items(formic_ctx *ctx, const Type *item, Value a, Value b, uint64_t level) {
    Packing packing = packing_of(item);
    if (packing == PACK_U8)
        return compare_bytes(ctx, value_bytes(a), value_bytes(b));
    Sameness result = same_if(a.len == b.len);
    for (uint64_t i = 0; i < a.len && result == SAMENESS_EQUAL; i++)
        result = formic_spend(ctx, 1) ? compare(ctx, item, packing_load(packing, a.as.data, i),
                                                packing_load(packing, b.as.data, i), level)
                                      : SAMENESS_FAILED;
    return result;
}

static Sameness compare(formic_ctx *ctx, const Type *type, Value a, Value b, uint64_t level) {
    if (type->infinite && !formic_step_down(ctx, level++))
        return SAMENESS_FAILED;
    Sameness result = SAMENESS_EQUAL;
    switch (type->kind) {
    case TYPE_BASE:
    case TYPE_ENUM: return compare_scalars(ctx, type->base, a, b);
    case TYPE_TUPLE:
    case TYPE_RECORD:
        /* Values that share their parts can be exponentially larger than their memory. */
        result = formic_spend(ctx, 1) ? SAMENESS_EQUAL : SAMENESS_FAILED;
        for (size_t i = 0; i < type->count && result == SAMENESS_EQUAL; i++)
            result = compare(ctx, type->parts[i].type, a.as.parts[i], b.as.parts[i], level);
        return result;
    case TYPE_UNION:
        if (a.len != b.len || !type->parts[a.len].type)
            return same_if(a.len == b.len);
        return compare(ctx, type->parts[a.len].type, *a.as.parts, *b.as.parts, level);
    case TYPE_OPTION:
        if (!a.len || !b.len)
            return same_if(a.len == b.len);
        return compare(ctx, type_item(type), *a.as.parts, *b.as.parts, level);
    case TYPE_SEQ: return compare_items(ctx, type_item(type), a, b, level);
    case TYPE_LAZY:
        if (!lazy_force(a.as.lazy) || !lazy_force(b.as.lazy))
            return SAMENESS_FAILED;
        return compare(ctx, type_item(type), a.as.lazy->value, b.as.lazy->value, level);
    case TYPE_NEVER:
    case TYPE_EXTERN:
    case TYPE_FUNCTION: break;
    }
    return result;
}

Sameness value_compare(formic_ctx *ctx, const Type *type, Value a, Value b) {
    return compare(ctx, type, a, b, 0);
}
