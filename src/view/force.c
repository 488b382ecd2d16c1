/* Makes a value fit to show: reads what is lazy in it, and holds its depth and its size to the limits. */
#include "src/view/notes.h"

typedef struct {
    const View *view;
    formic_ctx *ctx;
    Trace *trace;
} Forcing;

static bool force_parts(const Forcing *forcing, const Type *type, Value value, uint64_t level);

static bool force_lazy(const Forcing *forcing, Lazy *lazy) {
    if (lazy_force(lazy))
        return true;
    if (forcing->trace)
        forcing->trace->failed_lazy = lazy;
    return false;
}

static FORMIC_INLINE bool force(const Forcing *forcing, const Type *type, Value value, uint64_t level) {
    while (type && forcing->view->notes[type->id].needs_forcing) {
        if (type->infinite && !formic_step_down(forcing->ctx, level++))
            return false;
        if (type->kind == TYPE_UNION) {
            type = type->parts[value.len].type;
            value = type ? *value.as.parts : value;
        } else if (type->kind == TYPE_OPTION) {
            type = value.len ? type_item(type) : NULL;
            value = type ? *value.as.parts : value;
        } else if (type->kind != TYPE_LAZY) {
            return force_parts(forcing, type, value, level);
        } else if (force_lazy(forcing, value.as.lazy)) {
            type = type_item(type);
            value = value.as.lazy->value;
        } else {
            return false;
        }
    }
    return true;
}

static bool force_parts(const Forcing *forcing, const Type *type, Value value, uint64_t level) {
    formic_ctx *ctx = forcing->ctx;
    bool is_sequence = type->kind == TYPE_SEQ;
    for (uint64_t i = 0, count = is_sequence ? value.len : type->shown; i < count; i++) {
        const TypePart *part = &type->parts[is_sequence ? 0 : i];
        size_t warnings = ctx->warnings.len;
        bool ok = force(forcing, part->type, value.as.parts[i], level);
        if (type->kind != TYPE_TUPLE && (!ok || ctx->warnings.len > warnings))
            formic_within(ctx, is_sequence ? NULL : part->name, i, warnings, ok);
        if (!ok)
            return false;
    }
    return true;
}

bool view_force(const View *view, formic_ctx *ctx, const Type *type, Value value, Trace *trace) {
    return force(&(Forcing){view, ctx, trace}, type, value, 0);
}

bool view_weigh(formic_ctx *ctx, const Type *type, Value value) {
    if (!type || !(type->holds & HOLDS_ITEMS) || type->kind == TYPE_EXTERN)
        return true;
    if (type->kind == TYPE_BASE || type_is_bytes(type))
        return formic_spend_on_bytes(ctx, value.len);
    uint64_t count = type->shown;
    switch (type->kind) {
    case TYPE_UNION:
        return !type->parts[value.len].type || view_weigh(ctx, type->parts[value.len].type, *value.as.parts);
    case TYPE_OPTION: return !value.len || view_weigh(ctx, type_item(type), *value.as.parts);
    case TYPE_LAZY: return view_weigh(ctx, type_item(type), value.as.lazy->value);
    case TYPE_SEQ:
        if (!formic_spend(ctx, value.len))
            return false;
        count = type_item(type)->holds & HOLDS_ITEMS ? value.len : 0;
        break;
    default: break;
    }
    for (uint64_t i = 0; i < count; i++)
        if (!view_weigh(ctx, type->parts[type->kind == TYPE_SEQ ? 0 : i].type, value.as.parts[i]))
            return false;
    return true;
}

bool view_prepare(const View *view, formic_ctx *ctx, const Decoded *decoded) {
    return view_force(view, ctx, decoded->type, decoded->value, decoded->trace) &&
           view_weigh(ctx, decoded->type, decoded->value);
}
