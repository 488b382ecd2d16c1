/* layout.c: what every walk over a value needs. */
#include "src/runtime/walk.h"

const formic_layout formic_layouts[FORMIC_KIND_OPAQUE + 1] = {
    {.kind = FORMIC_KIND_U8, .size = sizeof(uint8_t)},
    {.kind = FORMIC_KIND_U16, .size = sizeof(uint16_t)},
    {.kind = FORMIC_KIND_U32, .size = sizeof(uint32_t)},
    {.kind = FORMIC_KIND_U64, .size = sizeof(uint64_t)},
    {.kind = FORMIC_KIND_I8, .size = sizeof(int8_t)},
    {.kind = FORMIC_KIND_I16, .size = sizeof(int16_t)},
    {.kind = FORMIC_KIND_I32, .size = sizeof(int32_t)},
    {.kind = FORMIC_KIND_I64, .size = sizeof(int64_t)},
    {.kind = FORMIC_KIND_F32, .size = sizeof(float)},
    {.kind = FORMIC_KIND_F64, .size = sizeof(double)},
    {.kind = FORMIC_KIND_BOOL, .size = sizeof(bool)},
    {.kind = FORMIC_KIND_CHAR, .size = sizeof(uint32_t)},
    {.kind = FORMIC_KIND_STR, .size = sizeof(formic_str), .holds_pointers = true},
    {.kind = FORMIC_KIND_CODE_TABLE, .size = sizeof(const formic_code_table *), .holds_pointers = true},
    {.kind = FORMIC_KIND_BYTES, .size = sizeof(formic_bytes), .holds_pointers = true},
    {.kind = FORMIC_KIND_OPAQUE, .size = sizeof(formic_unit)},
};

/* One call of a decoder may build several levels of a value, so those may nest eight times as deep as calls. A level
 * of a walk that recurs needs under 256 bytes of stack. */
bool formic_step_down(formic_ctx *ctx, uint64_t level, bool recurs) {
    size_t levels = (ctx->stack_size ? ctx->stack_size : FORMIC_DEFAULT_STACK) / 256;
    if ((!recurs || level < levels) && level < FORMIC_DEEPEST_VALUE && level / 8 < formic_depth_limit(ctx))
        return formic_spend(ctx, 1);
#if FORMIC_HOSTED
    ctx->active.depth = level / 8;
#endif
    return formic_too_deep(ctx);
}
