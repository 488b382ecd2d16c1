/* libraries.c: the fastest libraries that Debian has for two of the workloads. Each keeps its state at the start of
 * the arena, which is zeroed at first, and so reuses its memory as the others do. */
#include <libdeflate.h>
#include <msgpack.h>

#include "tests/bench/bench.h"

typedef struct {
    Bytes text;
    struct libdeflate_decompressor *decompressor;
    uint8_t output[];
} Inflation;

static const void *decode_gzip(Bytes in, Arena arena) {
    Inflation *state = (void *)arena.next;
    if (!state->decompressor && !(state->decompressor = libdeflate_alloc_decompressor()))
        fail("out of memory");
    state->text.data = state->output;
    if (libdeflate_gzip_decompress(state->decompressor, in.data, in.size, state->output,
                                   (size_t)(arena.end - state->output), &state->text.size) != LIBDEFLATE_SUCCESS)
        fail("libdeflate rejects the input");
    return &state->text;
}

static void mix_gzip(uint32_t *sum, const void *tree) {
    mix_bytes(sum, *(const Bytes *)tree);
}

typedef struct {
    msgpack_object root;
    msgpack_zone *zone;
} Unpacking;

static const void *decode_msgpack(Bytes in, Arena arena) {
    Unpacking *state = (void *)arena.next;
    /* Clearing a zone keeps only its first chunk, so that is made large enough for the whole tree. */
    if (!state->zone && !(state->zone = msgpack_zone_new(8 * in.size)))
        fail("out of memory");
    msgpack_zone_clear(state->zone);
    if (msgpack_unpack((const char *)in.data, in.size, NULL, state->zone, &state->root) != MSGPACK_UNPACK_SUCCESS)
        fail("msgpack-c rejects the input");
    return &state->root;
}

static void mix_number(uint32_t *sum, const char *label, uint64_t number) {
    mix_label(sum, label);
    mix(sum, number);
}

static void mix_msgpack(uint32_t *sum, const void *tree) {
    const msgpack_object *object = tree;
    const msgpack_object_union *via = &object->via;
    switch (object->type) {
    case MSGPACK_OBJECT_NIL: mix_label(sum, "Nil"); break;
    case MSGPACK_OBJECT_BOOLEAN: mix_number(sum, "Boolean", via->boolean); break;
    case MSGPACK_OBJECT_POSITIVE_INTEGER: mix_number(sum, "Unsigned", via->u64); break;
    case MSGPACK_OBJECT_NEGATIVE_INTEGER: mix_number(sum, "Signed", (uint64_t)via->i64); break;
    case MSGPACK_OBJECT_FLOAT32:
    case MSGPACK_OBJECT_FLOAT64:
        mix_label(sum, "Real");
        mix_real(sum, via->f64);
        break;
    case MSGPACK_OBJECT_STR:
        mix_label(sum, "String");
        mix_bytes(sum, (Bytes){(const uint8_t *)via->str.ptr, via->str.size});
        break;
    case MSGPACK_OBJECT_BIN:
        mix_label(sum, "Binary");
        mix_bytes(sum, (Bytes){(const uint8_t *)via->bin.ptr, via->bin.size});
        break;
    case MSGPACK_OBJECT_ARRAY:
        mix_number(sum, "Array", via->array.size);
        for (size_t i = 0; i < via->array.size; i++)
            mix_msgpack(sum, &via->array.ptr[i]);
        break;
    case MSGPACK_OBJECT_MAP:
        mix_number(sum, "Map", via->map.size);
        for (size_t i = 0; i < via->map.size; i++) {
            mix_msgpack(sum, &via->map.ptr[i].key);
            mix_msgpack(sum, &via->map.ptr[i].val);
        }
        break;
    case MSGPACK_OBJECT_EXT: fail("unsupported MessagePack type");
    }
}

const Rival libraries[] = {
    {"gzip", "libdeflate", decode_gzip, mix_gzip, "data"},
    {"msgpack", "msgpack-c", decode_msgpack, mix_msgpack, NULL},
    {0},
};
