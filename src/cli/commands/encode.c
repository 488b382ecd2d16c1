/* encode.c: `formic encode`. */
#include "src/write/encode.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "src/cli/writing.h"

enum { LARGEST_JSON = 1 << 30 };

/* Stops once it has more than the limit, as a pipe may never end. The caller frees the text, even if this fails. */
static bool read_bounded(FILE *in, char **text, size_t *size) {
    FILE *copy = open_memstream(text, size);
    char piece[1 << 16];
    size_t count, total = 0;
    while (copy && total <= LARGEST_JSON && (count = fread(piece, 1, sizeof piece, in)) > 0 &&
           fwrite(piece, 1, count, copy) == count)
        total += count;
    return copy && fclose(copy) == 0 && !ferror(in) && (total > LARGEST_JSON || feof(in));
}

static Product encode_text(Kit *kit, Arena *arena, const char *text, size_t size) {
    static const char mark[] = "\xef\xbb\xbf";
    if (size > LARGEST_JSON)
        return refusal("this is larger than the limit of 1 GiB");
    if (size >= 2 && ((unsigned char)text[0] >= 0xfe || !text[0] != !text[1]))
        return refusal("this is in UTF-16, or is not text, and JSON must be UTF-8");
    if (strlen(text) != size)
        return refusal("this holds a zero byte, so it is not JSON");
    return encode_json(kit, arena, "this", text + (string_starts_with(text, mark) ? strlen(mark) : 0));
}

static Status encode_file(const Args *args, Kit *kit) {
    const char *path = args->operands.items[1];
    FILE *in = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    struct stat info;
    char *text = NULL;
    size_t size = in && fstat(fileno(in), &info) == 0 ? (size_t)info.st_size : 0;
    Status status;
    if (!in || (size <= LARGEST_JSON && !read_bounded(in, &text, &size))) {
        status = usage_error("cannot read %s: %s", path, strerror(errno));
    } else {
        Product product = encode_text(kit, args->arena, text, size);
        status = writing_deliver(args, &product, path, args_string(args, "output"));
    }
    if (in && in != stdin)
        fclose(in);
    free(text);
    return status;
}

static Status run_encode(const Args *args) {
    if (strcmp(args->operands.items[0], "-") == 0 && strcmp(args->operands.items[1], "-") == 0)
        return usage_error("`-` is standard input, which can be read only once");
    Status status = writing_check_output(args_string(args, "output"));
    return status == STATUS_OK ? writing_run(args, NEEDS_WRITABLE, encode_file) : status;
}

const Command encode_command = {
    .name = "encode",
    .operands = "SPEC VALUE",
    .summary = "turn JSON into the bytes of a format",
    .description =
        "Writes the bytes that SPEC reads as the JSON in the file VALUE, which is in the form that `decode --json` "
        "prints. `-` is standard input. Sizes, counts, checksums and the tags that a label fixes may be left out, and "
        "are worked out; a note says where one that was stated differs.\n"
        "The bytes are decoded and compared before they are written. If the value is refused, the exit status is 1 and "
        "nothing is written. If the spec cannot be written, it is 3.",
    .options = {{"output", 'o', OPTION_STRING, "FILE", "write to FILE, and not to standard output"},
                {"native", 0, OPTION_FLAG, NULL, "run the generated C, built once with $CC"},
                OPTION_ENTRY,
                OPTION_ARG,
                OPTION_INCLUDE},
    .examples = {{"encode msgpack value.json -o value.bin", "write a file"},
                 {"decode png a.png --json | formic encode png - -o b.png", "go there and back"}},
    .run = run_encode,
};
