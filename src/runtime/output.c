/* output.c: copies that are long, or that overlap what they write. */
#include "src/runtime/output.h"

/* What has been written repeats too, so each copy can be twice as long as the last. */
void formic_repeat_bytes(uint8_t *to, size_t distance, size_t length) {
    const uint8_t *from = to - distance;
    for (; length > distance; distance *= 2) {
        memcpy(to, from, distance);
        to += distance;
        length -= distance;
    }
    memcpy(to, from, length);
}
