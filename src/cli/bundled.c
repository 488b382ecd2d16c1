/* Reads the specs as lines of text, so that listing them costs no parsing. */
#include "src/cli/bundled.h"

#include <stdbool.h>
#include <string.h>

#include "src/base/embedded.h"
#include "src/base/text.h"

static bool starts_with(const char *string, const char *prefix) {
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

static const char *first_sentence(Arena *arena, const char *doc) {
    doc += strspn(doc, " ");
    const char *stop = strstr(doc, ". ");
    return arena_copy(arena, doc, stop ? (size_t)(stop - doc) : strlen(doc));
}

/* Returns NULL if the spec has no `main`. */
static const char *main_summary(Arena *arena, const char *text) {
    Text doc = {.arena = arena};
    for (const char *line = text; *line;) {
        size_t size = strcspn(line, "\n");
        if (starts_with(line, "format main ") || starts_with(line, "format main:")) {
            text_add(&doc, " ");
            return first_sentence(arena, text_string(&doc));
        }
        if (starts_with(line, "///"))
            text_append(&doc, line + 3, size - 3);
        else
            doc = (Text){.arena = arena};
        line += size + (line[size] == '\n');
    }
    return NULL;
}

BundledList bundled_formats(Arena *arena) {
    static const char folder[] = "formats/";
    BundledList list = {0};
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        const char *summary = starts_with(file->path, folder) ? main_summary(arena, file->text) : NULL;
        if (!summary)
            continue;
        const char *name = file->path + strlen(folder);
        VEC_PUSH(arena, &list, (Bundled){arena_copy(arena, name, strcspn(name, ".")), file->text, summary});
    }
    return list;
}
