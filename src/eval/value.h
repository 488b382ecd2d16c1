/* value.h: values as the interpreter passes them around. In memory a value lies just as it does in generated C, and a
 * formic_layout describes it. A Value is what fits in two registers:
 *
 *   integer, enum   `as.integer`, sign-extended          bool, char, ()   `as.integer`
 *   f32, f64        `as.real`                            str, sequence    `as.data` and `len`
 *   lazy            `as.lazy`                            code_table       `as.table`
 *   aggregate       `as.data`, the address of a tuple, a record, a union or an option
 *
 * value_load and value_store go from the one form to the other. */
#ifndef FORMIC_EVAL_VALUE_H
#define FORMIC_EVAL_VALUE_H

#include "src/runtime/memory.h"
#include "src/runtime/walk.h"

typedef struct {
    union {
        uint64_t integer;
        double real;
        const uint8_t *data;
        formic_lazy *lazy;
        const formic_code_table *table;
    } as;
    uint64_t len;
} Value;

/* What a union starts with: the index of its variant. */
typedef unsigned Tag;

static FORMIC_INLINE Value value_integer(uint64_t integer) {
    return (Value){.as.integer = integer};
}

static FORMIC_INLINE Value value_real(double real) {
    return (Value){.as.real = real};
}

static FORMIC_INLINE Value value_sequence(const void *items, uint64_t len) {
    return (Value){.as.integer = (uintptr_t)items, .len = len};
}

/* An aggregate, a lazy value or a code table. */
static FORMIC_INLINE Value value_pointer(const void *at) {
    return (Value){.as.integer = (uintptr_t)at};
}

/* Of a `[u8]` or a `str`. */
static FORMIC_INLINE formic_bytes value_bytes(Value value) {
    return (formic_bytes){value.as.data, (size_t)value.len};
}

static FORMIC_INLINE formic_str value_str(Value value) {
    return (formic_str){(const char *)value.as.data, (size_t)value.len};
}

/* ---- Loads and stores ---- */

#define VALUE_LOAD(type, at) (*(type *)memcpy(&(type){0}, at, sizeof(type)))
#define VALUE_STORE(type, at, value) memcpy(at, &(type){(type)(value)}, sizeof(type))

static FORMIC_INLINE bool layout_is_aggregate(const formic_layout *layout) {
    return layout->kind == FORMIC_KIND_TUPLE || layout->kind == FORMIC_KIND_RECORD ||
           layout->kind == FORMIC_KIND_UNION || layout->kind == FORMIC_KIND_OPTION;
}

/* An aggregate is not copied: the Value points to it. */
static FORMIC_INLINE Value value_load(const formic_layout *layout, const void *at) {
    switch (formic_stored_kind(layout)) {
    case FORMIC_KIND_BOOL:
    case FORMIC_KIND_U8: return value_integer(VALUE_LOAD(uint8_t, at));
    case FORMIC_KIND_U16: return value_integer(VALUE_LOAD(uint16_t, at));
    case FORMIC_KIND_CHAR:
    case FORMIC_KIND_U32: return value_integer(VALUE_LOAD(uint32_t, at));
    case FORMIC_KIND_I8: return value_integer((uint64_t)VALUE_LOAD(int8_t, at));
    case FORMIC_KIND_I16: return value_integer((uint64_t)VALUE_LOAD(int16_t, at));
    case FORMIC_KIND_I32: return value_integer((uint64_t)VALUE_LOAD(int32_t, at));
    case FORMIC_KIND_U64:
    case FORMIC_KIND_I64:
    case FORMIC_KIND_F64: return value_integer(VALUE_LOAD(uint64_t, at));
    case FORMIC_KIND_F32: return value_real(VALUE_LOAD(float, at));
    case FORMIC_KIND_STR:
    case FORMIC_KIND_BYTES:
    case FORMIC_KIND_SEQ:
        return value_sequence(formic_pointer_at(at), VALUE_LOAD(size_t, (const char *)at + sizeof(void *)));
    case FORMIC_KIND_CODE_TABLE:
    case FORMIC_KIND_LAZY: return value_pointer(formic_pointer_at(at));
    case FORMIC_KIND_OPAQUE: return value_integer(0);
    default: return value_pointer(at);
    }
}

/* An aggregate is copied, unless it is there already. */
static FORMIC_INLINE void value_store(const formic_layout *layout, void *at, Value value) {
    switch (formic_stored_kind(layout)) {
    case FORMIC_KIND_BOOL:
    case FORMIC_KIND_I8:
    case FORMIC_KIND_U8: VALUE_STORE(uint8_t, at, value.as.integer); break;
    case FORMIC_KIND_I16:
    case FORMIC_KIND_U16: VALUE_STORE(uint16_t, at, value.as.integer); break;
    case FORMIC_KIND_CHAR:
    case FORMIC_KIND_I32:
    case FORMIC_KIND_U32: VALUE_STORE(uint32_t, at, value.as.integer); break;
    case FORMIC_KIND_U64:
    case FORMIC_KIND_I64:
    case FORMIC_KIND_F64: VALUE_STORE(uint64_t, at, value.as.integer); break;
    case FORMIC_KIND_F32: VALUE_STORE(float, at, value.as.real); break;
    case FORMIC_KIND_STR:
    case FORMIC_KIND_BYTES:
    case FORMIC_KIND_SEQ:
        VALUE_STORE(const void *, at, value.as.data);
        VALUE_STORE(size_t, (char *)at + sizeof(void *), value.len);
        break;
    case FORMIC_KIND_CODE_TABLE:
    case FORMIC_KIND_LAZY: VALUE_STORE(const void *, at, value.as.data); break;
    case FORMIC_KIND_OPAQUE: break;
    default:
        if (at != value.as.data)
            memcpy(at, value.as.data, layout->size);
    }
}

/* Room for any value that is not an aggregate. */
typedef formic_bytes Scalar;

/* The value as the runtime's walks take it. `room` holds it, unless it is an aggregate. */
static FORMIC_INLINE formic_value value_in_memory(const formic_layout *layout, Value value, Scalar *room) {
    if (layout_is_aggregate(layout))
        return (formic_value){layout, value.as.data};
    value_store(layout, room, value);
    return (formic_value){layout, room};
}

/* ---- Parts and items ---- */

static FORMIC_INLINE Tag value_tag(Value whole) {
    return VALUE_LOAD(Tag, whole.as.data);
}

static FORMIC_INLINE bool value_is_present(Value option) {
    return *option.as.data;
}

/* A field, a position, the payload of a variant, or what an option holds. */
static FORMIC_INLINE Value value_part(const formic_part *part, Value whole) {
    const uint8_t *at = whole.as.data + part->offset;
    return value_load(part->layout, FORMIC_UNLIKELY(part->boxed) ? formic_pointer_at(at) : at);
}

static FORMIC_INLINE Value value_item(const formic_layout *item, Value sequence, uint64_t index) {
    return value_load(item, sequence.as.data + index * item->size);
}

/* Where to write a part of the aggregate at `whole`. If it is boxed, this allocates the box, and may return NULL. */
static FORMIC_INLINE void *part_address(formic_ctx *ctx, const formic_part *part, void *whole) {
    void *at = (uint8_t *)whole + part->offset;
    if (FORMIC_LIKELY(!part->boxed))
        return at;
    void *box = formic_alloc(ctx, 1, part->layout->size);
    VALUE_STORE(void *, at, box);
    return box;
}

/* Returns false if there is no memory for a box. */
static FORMIC_INLINE bool value_store_part(formic_ctx *ctx, const formic_part *part, void *whole, Value value) {
    void *at = part_address(ctx, part, whole);
    if (at)
        value_store(part->layout, at, value);
    return at != NULL;
}

#endif
