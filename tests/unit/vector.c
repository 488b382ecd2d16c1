/* Holds the runtime's loops over bytes to the plainest code that does the same, at each length around their blocks.
 * vector.mk runs these tests again with FORMIC_PORTABLE, and tests/integration/aarch64.sh with NEON. */
#include <criterion/criterion.h>
#include <stdlib.h>

#include "src/runtime/checksum.h"
#include "src/runtime/read.h"
#include "src/runtime/search.h"
#include "src/runtime/text.h"
#include "src/runtime/vector.h"

static uint32_t next_random(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(*state >> 33);
}

/* In a block of just that size, so that a sanitizer sees any read past it. */
static uint8_t *random_bytes(size_t size, unsigned values) {
    uint64_t state = size;
    uint8_t *data = malloc(size ? size : 1);
    for (size_t i = 0; i < size; i++)
        data[i] = (uint8_t)(255 - next_random(&state) % values);
    return data;
}

static size_t next_size(size_t size) {
    return size < 300 ? size + 1 : size + size / 7;
}

Test(vector, runs_where_the_processor_has_it) {
    static const uint8_t zeros[128];
#if FORMIC_AVX2
    cr_assert_eq(formic_vector_ascii(zeros, sizeof zeros), __builtin_cpu_supports("avx2") ? sizeof zeros : 0);
#else
    cr_assert_eq(formic_vector_ascii(zeros, sizeof zeros), FORMIC_NEON ? sizeof zeros : 0);
#endif
}

Test(vector, checksums) {
    cr_assert_eq(formic_crc32((formic_bytes){(const uint8_t *)"123456789", 9}), 0xcbf43926);
    cr_assert_eq(formic_adler32((formic_bytes){(const uint8_t *)"123456789", 9}), 0x091e01de);
    for (size_t size = 0; size < 30000; size = next_size(size))
        for (unsigned values = 1; values <= 256; values *= 256) {
            uint8_t *data = random_bytes(size, values);
            uint32_t crc = UINT32_MAX, low = 1, high = 0;
            for (size_t i = 0; i < size; i++) {
                crc ^= data[i];
                for (int bit = 0; bit < 8; bit++)
                    crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
                low = (low + data[i]) % 65521;
                high = (high + low) % 65521;
            }
            if (formic_crc32((formic_bytes){data, size}) != ~crc)
                cr_assert_fail("CRC-32 of %zu bytes", size);
            if (formic_adler32((formic_bytes){data, size}) != (high << 16 | low))
                cr_assert_fail("Adler-32 of %zu bytes", size);
            free(data);
        }
}

Test(vector, sums) {
    for (size_t size = 0; size < 3000; size = next_size(size))
        for (unsigned values = 1; values <= 256; values *= 256) {
            uint8_t *data = random_bytes(size, values);
            uint64_t sum = 0;
            for (size_t i = 0; i < size; i++)
                sum += data[i];
            cr_assert_eq(formic_sum_bytes((formic_bytes){data, size}), sum);
            free(data);
        }
}

/* Only the table of a true CRC may be taken eight bytes at a time. */
Test(vector, table_crcs) {
    for (uint64_t flaw = 0; flaw < 2; flaw++)
        for (size_t size = 0; size < 3000; size = next_size(size)) {
            uint64_t table[256] = {0}, state = size, found = 0;
            for (size_t i = 1; i < 256; i++)
                table[i] = i & (i - 1) ? table[i & (i - 1)] ^ table[i & (0 - i)] : (next_random(&state), state);
            table[77] ^= flaw;
            uint8_t *data = random_bytes(size, 256);
            formic_ctx ctx = {.work_left = 1000};
            bool ok = formic_table_crc(&ctx, table, 256, state, (formic_bytes){data, size}, &found);
            for (size_t i = 0; i < size; i++)
                state = state >> 8 ^ table[(state ^ data[i]) & 0xff];
            if (!ok || found != state)
                cr_assert_fail("the CRC of %zu bytes", size);
            free(data);
        }
}

Test(vector, swaps) {
    for (size_t width = 2; width <= 8; width *= 2)
        for (size_t count = 0; count < 2000; count = next_size(count)) {
            uint8_t *from = random_bytes(count * width, 256), *to = random_bytes(count * width, 1);
            formic_load_array(to, from, count, width, formic_host_is_little_endian());
            for (size_t i = 0; i < count * width; i++)
                if (to[i] != from[i / width * width + width - 1 - i % width])
                    cr_assert_fail("byte %zu of %zu numbers of %zu bytes", i, count, width);
            free(from);
            free(to);
        }
}

Test(vector, swaps_past_the_cache) {
    size_t count = FORMIC_VECTOR_STREAMED / 4 + 21;
    uint32_t *from = malloc(4 * count), *to = calloc(count + 1, 4);
    for (size_t i = 0; i < count; i++)
        from[i] = (uint32_t)i * 2654435761u;
    formic_load_array(to + 1, (const uint8_t *)from, count, 4, formic_host_is_little_endian());
    for (size_t i = 0; i < count; i++)
        if (to[i + 1] != __builtin_bswap32(from[i]))
            cr_assert_fail("number %zu", i);
    cr_assert_eq(to[0], 0);
    free(from);
    free(to);
}

/* The check must pass, or else name the byte at `valid`. */
static void expect_valid_up_to(bool (*check)(formic_ctx *, formic_bytes), formic_bytes text, size_t valid) {
    formic_ctx ctx = {0};
    formic_begin(&ctx, text.data, text.len);
    if ((check(&ctx, text) ? text.len : ctx.fault.message.b) != valid)
        cr_assert_fail("%zu of %zu bytes are right", valid, text.len);
}

Test(vector, ascii) {
    for (size_t size = 1; size < 200; size++)
        for (size_t wrong = 0; wrong <= size; wrong++) {
            uint8_t *data = memset(malloc(size), 0x7f, size);
            if (wrong < size)
                data[wrong] = 0x80;
            expect_valid_up_to(formic_check_ascii, (formic_bytes){data, size}, wrong);
            free(data);
        }
}

Test(vector, utf8) {
    static const uint32_t codes[] = {'a', 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xe000, 0xffff, 0x10000, 0x10ffff};
    static const uint8_t edges[] = {0,    0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1,
                                    0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5, 0xff};
    uint64_t state = 1;
    for (unsigned round = 0; round < 20000; round++) {
        char text[256];
        size_t size = 128 + next_random(&state) % 100, valid = 0;
        for (size_t i = 0; i < size;)
            i += formic_utf8_put(text + i,
                                 round % 2 && next_random(&state) % 32 ? 'a' : codes[next_random(&state) % 10]);
        uint8_t *data = memcpy(malloc(size), text, size);
        data[next_random(&state) % size] = edges[next_random(&state) % sizeof edges];
        uint32_t code;
        for (size_t length; valid < size && (length = formic_utf8_next(data + valid, size - valid, &code));)
            valid += length;
        expect_valid_up_to(formic_check_utf8, (formic_bytes){data, size}, valid);
        free(data);
    }
}

static void expect_skip(const uint8_t *from, const uint8_t *last, const uint8_t *end, formic_bytes opening) {
    const uint8_t *at = from;
    while (at != last && (formic_left(at, end) < opening.len || memcmp(at, opening.data, opening.len) != 0))
        at += from < last ? 1 : -1;
    formic_ctx ctx = {.work_left = 1000000};
    if (formic_skip_to(&ctx, from, last, end, opening) != at || 1000000 - ctx.work_left != (size_t)labs(at - from))
        cr_assert_fail("%zu bytes that stand %td places on", opening.len, at - from);
}

Test(vector, search) {
    static const uint8_t opening[] = {255, 254, 253, 255, 252, 254};
    for (size_t size = 0; size < 5000; size = next_size(size))
        for (size_t len = 0; len <= sizeof opening; len++) {
            uint8_t *data = random_bytes(size, size % 2 ? 4 : 64), *end = data + size;
            if (size % 3 == 0 && size >= len)
                memcpy(end - len, opening, len);
            expect_skip(data, end, end, (formic_bytes){opening, len});
            expect_skip(end, data, end, (formic_bytes){opening, len});
            free(data);
        }
}
