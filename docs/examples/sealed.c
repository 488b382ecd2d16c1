/* A host program for sealed.fmc. It supplies the type `cipher` and the two functions that work on it. */
#include "sealed.h"

/* A toy: each byte is XORed with a mask that then moves on. The decoder only ever holds a pointer to this. */
struct sealed_cipher {
    uint8_t mask;
};

typedef struct {
    const uint8_t *masks;
    size_t count;
} Keyring;

bool sealed_open_key(formic_ctx *ctx, uint8_t id, sealed_cipher **out) {
    const Keyring *keyring = ctx->user;
    if (id >= keyring->count)
        return formic_reject(ctx, "no such key is on the ring");
    *out = formic_allocate(ctx, sizeof **out);
    if (*out)
        (*out)->mask = keyring->masks[id];
    return *out != NULL;
}

bool sealed_decrypt(formic_ctx *ctx, sealed_cipher *with, formic_bytes data, formic_bytes *out) {
    uint8_t *plain = formic_allocate(ctx, data.len);
    for (size_t i = 0; plain && i < data.len; i++)
        plain[i] = data.data[i] ^ with->mask++;
    *out = (formic_bytes){plain, data.len};
    return plain != NULL;
}

int main(void) {
    static const uint8_t masks[] = {0x20, 0x01};
    static uint8_t data[1 << 16];
    size_t size = fread(data, 1, sizeof data, stdin);

    formic_ctx ctx = {.user = &(Keyring){masks, sizeof masks}};
    sealed_main sealed;
    bool decoded = sealed_main_decode(&ctx, data, size, &sealed);
    for (size_t i = 0; decoded && i < sealed.notes.len; i++)
        printf("%.*s\n", (int)sealed.notes.items[i].len, sealed.notes.items[i].data);
    if (!decoded)
        formic_error_print(&ctx, stderr);
    formic_free(&ctx);
    return decoded ? 0 : 1;
}
