/* encoding.c: varints, splices, and conversions of what has been emitted. */
#include "src/runtime/encoding.h"

bool formic_emit_varint(formic_ctx *ctx, formic_output *output, uint64_t value, uint64_t form) {
    uint64_t sign = form == FORMIC_FORM_SLEB128 && value >> 63 ? UINT64_MAX : 0;
    size_t size = 1;
    for (uint64_t rest = (value ^ sign) >> (form == FORMIC_FORM_SLEB128 ? 6 : 7); rest; rest >>= 7)
        size++;
    if (!formic_output_reserve(ctx, output, size))
        return false;
    for (size_t i = 0; i < size; i++) {
        uint64_t group = ((value ^ sign) >> 7 * (form == FORMIC_FORM_VLQ ? size - 1 - i : i)) ^ sign;
        output->data[output->len++] = (uint8_t)((group & 0x7f) | (i + 1 < size ? 0x80 : 0));
    }
    return true;
}

bool formic_emit_any_text(formic_ctx *ctx, formic_output *output, formic_bytes text) {
    return formic_check_utf8(ctx, text) && formic_emit_bytes(ctx, output, text);
}

/* If the new bytes are more than the old, there is room for as many after the end. */
void formic_shift_and_splice(formic_output *output, size_t from, size_t to, size_t tail) {
    uint8_t *data = output->data;
    size_t size = output->len - tail, old_size = to - from;
    output->len = tail + size - old_size;
    if (size > old_size) {
        memmove(data + from + size, data + to, tail + size - to);
        memcpy(data + from, data + output->len, size);
    } else if (old_size > 0) {
        memcpy(data + from, data + tail, size);
        if (size < old_size)
            memmove(data + from + size, data + to, tail - to);
    }
}

bool formic_emitted_bytes(formic_ctx *ctx, const formic_output *output, uint64_t from, uint64_t to, formic_bytes *out) {
    if (from > to || to > output->len)
        return formic_invalid(ctx, "expected bytes that have been written", 0, 0);
    uint8_t *copy = formic_spend_on_bytes(ctx, to - from) ? formic_alloc(ctx, to - from, 1) : NULL;
    if (copy && to > from)
        memcpy(copy, output->data + from, (size_t)(to - from));
    *out = (formic_bytes){copy, (size_t)(to - from)};
    return copy != NULL;
}

static void formic_pack_bits(formic_output *output, size_t from, bool is_msb_first) {
    size_t count = output->len - from;
    uint8_t *bits = output->data + from;
    for (size_t i = 0; i < count; i += 8) {
        unsigned byte = 0;
        for (size_t bit = 0; bit < 8 && i + bit < count; bit++)
            byte |= (unsigned)bits[i + bit] << (is_msb_first ? 7 - bit : bit);
        bits[i / 8] = (uint8_t)byte;
    }
    output->len = from + (count + 7) / 8;
}

static bool formic_emit_character(formic_ctx *ctx, formic_output *output, uint32_t code, uint64_t recoding) {
    uint64_t form = recoding == FORMIC_TO_UTF16BE ? FORMIC_FORM_BIG : FORMIC_FORM_LITTLE;
    if (recoding == FORMIC_TO_ASCII && code > 0x7f)
        return formic_invalid(ctx, "expected ASCII, found the character $h", code, 0);
    if (recoding == FORMIC_TO_LATIN1 && code > 0xff)
        return formic_invalid(ctx, "expected ISO 8859-1, found the character $h", code, 0);
    if (recoding <= FORMIC_TO_LATIN1)
        return formic_emit(ctx, output, (uint8_t)code);
    if (code > 0xffff && !formic_emit_number(ctx, output, 0xd800 + ((code - 0x10000) >> 10), 2, form))
        return false;
    return formic_emit_number(ctx, output, code > 0xffff ? 0xdc00 + (code & 0x3ff) : code, 2, form);
}

/* The new bytes are emitted after the old, and then take their place. */
bool formic_emit_recode(formic_ctx *ctx, formic_output *output, uint64_t from, uint64_t recoding) {
    size_t end = output->len, at = (size_t)from;
    bool ok = formic_spend_on_bytes(ctx, end - at);
    if (recoding <= FORMIC_PACK_LSB) {
        formic_pack_bits(output, at, recoding == FORMIC_PACK_MSB);
        return ok;
    }
    while (ok && at < end) {
        uint32_t code = output->data[at];
        if (recoding <= FORMIC_UNPACK_LSB) {
            ok = formic_emit_number(ctx, output, code, 8,
                                    recoding == FORMIC_UNPACK_MSB ? FORMIC_FORM_MSB_BITS : FORMIC_FORM_LSB_BITS);
            at++;
        } else {
            size_t size = formic_utf8_next(output->data + at, end - at, &code);
            ok =
                size ? formic_emit_character(ctx, output, code, recoding) : formic_invalid(ctx, "expected UTF-8", 0, 0);
            at += size;
        }
    }
    return ok && formic_emit_splice(ctx, output, from, end, end);
}
