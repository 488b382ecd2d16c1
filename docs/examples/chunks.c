/* Lists the chunks of a PNG file, with the decoder that `formic compile png` writes. */
#include <inttypes.h>

#include "png.h"

int main(int argc, char **argv) {
    static uint8_t data[16 << 20];
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file) {
        fputs("usage: chunks FILE, where FILE is a PNG of at most 16 MiB\n", stderr);
        return 2;
    }
    size_t size = fread(data, 1, sizeof data, file);
    fclose(file);

    formic_ctx ctx = {0};
    png_main png;
    bool decoded = png_main_decode(&ctx, data, size, &png);
    if (decoded) {
        for (size_t i = 0; i < png.chunks.len; i++) {
            formic_str kind = png.chunks.items[i].kind;
            printf("%.*s %6" PRIu32 " bytes\n", (int)kind.len, kind.data, png.chunks.items[i].length);
        }
        printf("The image data inflates to %zu bytes.\n", png.image_data.len);
    } else {
        formic_error_print(&ctx, stderr);
    }
    formic_free(&ctx);
    return decoded ? 0 : 1;
}
