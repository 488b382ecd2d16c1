/* vector.c: where there is no vector code, each loop leaves all to its caller. */
#include "src/runtime/vector.h"

#if FORMIC_HOSTED && !FORMIC_AVX2 && !FORMIC_NEON

size_t formic_vector_swap(uint8_t *to, const uint8_t *from, size_t size, size_t width) {
    (void)to, (void)from, (void)size, (void)width;
    return 0;
}

size_t formic_vector_ascii(const uint8_t *data, size_t size) {
    (void)data, (void)size;
    return 0;
}

size_t formic_vector_utf8(const uint8_t *data, size_t size) {
    (void)data, (void)size;
    return 0;
}

size_t formic_vector_search(const uint8_t *data, size_t places, formic_bytes opening) {
    (void)data, (void)places, (void)opening;
    return 0;
}

size_t formic_vector_crc32(const uint8_t *data, size_t size, uint32_t state, uint8_t folded[16]) {
    (void)data, (void)size, (void)state, (void)folded;
    return 0;
}

size_t formic_vector_adler32(const uint8_t *data, size_t size, uint32_t *low, uint32_t *high) {
    (void)data, (void)size, (void)low, (void)high;
    return 0;
}

#endif
