/* recode.h: text in the encodings that the C library knows. It is all in this header, so that only a decoder that uses
 * ICONV needs <iconv.h>. Opening a conversion may call malloc, even if the caller supplies the memory. */
#ifndef FORMIC_RUNTIME_RECODE_H
#define FORMIC_RUNTIME_RECODE_H

#include "src/runtime/text.h"

#if !FORMIC_HOSTED
#error "this spec uses `iconv`, which needs the C library, and so a hosted build"
#endif

#include <errno.h>
#include <iconv.h>

/* A name may not bring options such as `//IGNORE`, nor be empty, which would mean the locale's encoding. */
static inline bool formic_recoder_open(formic_str encoding, iconv_t *recoder) {
    char name[64] = {0};
    if (encoding.len == 0 || encoding.len >= sizeof name)
        return false;
    memcpy(name, encoding.data, encoding.len);
    if (strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.:") < encoding.len)
        return false;
    *recoder = iconv_open("UTF-8", name);
    return (intptr_t)*recoder != -1;
}

static inline bool formic_recode(formic_ctx *ctx, iconv_t recoder, formic_str encoding, formic_bytes bytes,
                                 formic_str *out) {
    char *from = (char *)bytes.data, *text = NULL;
    size_t left = bytes.len, len = 0, capacity = 0;
    for (bool flushed = false; !flushed;) {
        text = (char *)formic_grow(ctx, text, &capacity, (uint64_t)len + left + 32, 1);
        if (!text)
            return false;
        char *to = text + len;
        size_t room = capacity - len;
        flushed = left == 0; /* The last call writes what the conversion has held back. */
        size_t result = iconv(recoder, flushed ? NULL : &from, &left, &to, &room);
        len = capacity - room;
        if (result == (size_t)-1 && errno != E2BIG)
            return formic_fail(ctx, FORMIC_INVALID,
                               &(formic_message){.format = "expected $s, found other bytes at index $a of the text",
                                                 .a = bytes.len - left,
                                                 .x = formic_to_bytes(encoding)});
    }
    formic_trim(ctx, text, len, capacity, 1);
    return formic_utf8(ctx, (formic_bytes){(const uint8_t *)text, len}, out);
}

/* ICONV. Opening a conversion is charged as work, since it costs far more than a short text does. */
static inline bool formic_iconv(formic_ctx *ctx, formic_str encoding, formic_bytes bytes, formic_str *out) {
    iconv_t recoder;
    if (!formic_spend(ctx, 64) || !formic_spend_on_bytes(ctx, bytes.len))
        return false;
    if (!formic_recoder_open(encoding, &recoder))
        return formic_fail(ctx, FORMIC_INVALID,
                           &(formic_message){.format = "iconv knows no encoding $x", .x = formic_to_bytes(encoding)});
    bool ok = formic_recode(ctx, recoder, encoding, bytes, out);
    iconv_close(recoder);
    return ok;
}

#endif
