/* Joins the embedded files as the preprocessor would: each header replaces the first line that includes it. */
#include "src/emit/runtime.h"

#include <ctype.h>
#include <string.h>

#include "elab/base/embedded.h"

#define FOLDER "src/runtime/"

static const char include_line[] = "#include \"src/";

static const struct {
    const char *header, *start;
} OPTIONAL[] = {
#define LAYER(id, name) {"formic_" #name ".h", FOLDER #name "."},
    LAYERS(LAYER)
#undef LAYER
};

typedef struct {
    Arena *arena;
    bool *copied; /* by index in embedded_files */
} Joiner;

static void end_paragraph(Text *out) {
    if (out->len >= 2 && out->data[out->len - 2] != '\n')
        text_add(out, "\n");
}

static void copy_file(const Joiner *joiner, Text *out, const EmbeddedFile *file);

static void copy_included(const Joiner *joiner, Text *out, const char *line) {
    const char *path = strchr(line, '"') + 1;
    copy_file(joiner, out, embedded_find(arena_copy(joiner->arena, path, strcspn(path, "\""))));
}

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line == '\n');
}

static bool is_optional(const EmbeddedFile *file) {
    for (size_t i = 0; i < LAYER_COUNT; i++)
        if (string_starts_with(file->path, OPTIONAL[i].start))
            return true;
    return false;
}

static void copy_file(const Joiner *joiner, Text *out, const EmbeddedFile *file) {
    if (joiner->copied[file - embedded_files])
        return;
    joiner->copied[file - embedded_files] = true;
    for (const char *line = file->text; *line; line = next_line(line))
        if (string_starts_with(line, include_line))
            copy_included(joiner, out, line);
    end_paragraph(out);
    for (const char *line = file->text; *line; line = next_line(line))
        if (*line == '\n')
            end_paragraph(out);
        else if (!string_starts_with(line, include_line))
            text_append(out, line, (size_t)(next_line(line) - line));
}

/* Those that are left of the files whose paths start and end so. */
static void copy_files(const Joiner *joiner, Text *out, const char *prefix, char ending, bool optional) {
    for (const EmbeddedFile *file = embedded_files; file->path; file++)
        if (string_starts_with(file->path, prefix) && strrchr(file->path, '.')[1] == ending &&
            is_optional(file) == optional)
            copy_file(joiner, out, file);
}

static Text *begin_file(ShippedFile *file, Arena *arena, const char *name, const char *what) {
    *file = (ShippedFile){name, {.arena = arena}};
    if (what)
        text_printf(&file->text, "/* %s: %s. Formic wrote this file: do not edit it. */\n", name, what);
    return &file->text;
}

Runtime runtime_amalgamate(Arena *arena) {
    static const char source_opening[] = "#define FORMIC_RUNTIME_SOURCE\n"
                                         "#ifndef _FILE_OFFSET_BITS\n#define _FILE_OFFSET_BITS 64\n#endif\n"
                                         "#include \"formic_runtime.h\"\n";
    size_t count = 0;
    while (embedded_files[count].path)
        count++;
    Joiner joiner = {arena, NEW_ARRAY(arena, bool, count)};
    Runtime runtime;

    Text *out = begin_file(&runtime.files[RUNTIME_API], arena, "formic.h", NULL);
    copy_file(&joiner, out, embedded_find(FOLDER "formic.h"));

    out = begin_file(&runtime.files[RUNTIME_HEADER], arena, "formic_runtime.h", "what generated decoders call");
    text_add(out, "#include \"formic.h\"\n");
    copy_files(&joiner, out, FOLDER, 'h', false);

    out = begin_file(&runtime.files[RUNTIME_SOURCE], arena, "formic_runtime.c", "the runtime of generated decoders");
    text_add(out, source_opening);
    copy_files(&joiner, out, FOLDER, 'c', false);

    out = begin_file(&runtime.files[RUNTIME_MAIN], arena, "formic_main.c", "the command line of a decoder");
    text_add(out, source_opening);
    text_add(out, "#if !FORMIC_HOSTED\n#error \"the program of `--main` reads files and writes JSON, and so needs a "
                  "hosted build\"\n#endif\n");
    copy_files(&joiner, out, "src/program/", 'c', false);

    for (size_t i = 0; i < LAYER_COUNT; i++) {
        out = begin_file(&runtime.layers[i], arena, OPTIONAL[i].header, "a layer of the runtime");
        text_printf(out, "#ifndef FORMIC_LAYER_%zu\n#define FORMIC_LAYER_%zu\n", i, i);
        text_add(out, "#include \"formic_runtime.h\"\n#undef FORMIC_API\n#define FORMIC_API FORMIC_PRIVATE\n");
        copy_files(&joiner, out, OPTIONAL[i].start, 'h', true);
        copy_files(&joiner, out, OPTIONAL[i].start, 'c', true);
        text_add(out, "#endif\n");
    }
    return runtime;
}

const char *layer_header(Layer layer) {
    return OPTIONAL[layer].header;
}

static bool is_taken(Arena *arena, const Runtime *runtime, const char *stem) {
    char *lower = arena_copy(arena, stem, strlen(stem));
    for (char *c = lower; *c; c++)
        *c = (char)tolower((unsigned char)*c);
    const char *name = arena_printf(arena, "%s.", lower), *include = arena_printf(arena, "#include <%s.h>", lower);
    for (size_t i = 0; i < RUNTIME_FILES + LAYER_COUNT; i++) {
        const ShippedFile *file = i < RUNTIME_FILES ? &runtime->files[i] : &runtime->layers[i - RUNTIME_FILES];
        if (string_starts_with(file->name, name) || strstr(text_string(&file->text), include))
            return true;
    }
    return false;
}

const char *runtime_free_stem(Arena *arena, const Runtime *runtime, const char *wanted) {
    char *stem = arena_copy(arena, wanted, strlen(wanted));
    for (char *c = stem; *c; c++)
        if (iscntrl((unsigned char)*c) || strchr(c == stem ? "\"'\\/?*<>.-" : "\"'\\/?*<>", *c))
            *c = '_';
    return !*stem || is_taken(arena, runtime, stem) ? arena_printf(arena, "%s_", stem) : stem;
}
