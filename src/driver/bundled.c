/* Reads the specs as lines of text, so that listing them costs no parsing. */
#include "src/driver/bundled.h"

#include <stdbool.h>
#include <string.h>

#include "elab/base/embedded.h"
#include "elab/base/text.h"

static Synopsis synopsis(Arena *arena, const char *line, const char *doc) {
    const char *name = line + strcspn(line, " ") + 1;
    const char *equals = strstr(line, " =");
    return (Synopsis){.name = arena_copy(arena, name, strcspn(name, " (:\n")),
                      .head = arena_copy(arena, line, equals ? (size_t)(equals - line) : strlen(line)),
                      .doc = doc + strspn(doc, " ")};
}

Synopses bundled_synopses(Arena *arena, const char *text) {
    Synopses synopses = {0};
    Text doc = {.arena = arena};
    for (const char *line = text; *line;) {
        size_t size = strcspn(line, "\n");
        if (string_starts_with(line, "format ") || string_starts_with(line, "fn "))
            VEC_PUSH(arena, &synopses, synopsis(arena, line, text_string(&doc)));
        if (string_starts_with(line, "///"))
            text_append(&doc, line + 3, size - 3);
        else
            doc = (Text){.arena = arena};
        line += size + (line[size] == '\n');
    }
    return synopses;
}

/* Returns NULL if the spec has no `main`. */
static const char *main_summary(Arena *arena, const char *text) {
    Synopses synopses = bundled_synopses(arena, text);
    VEC_EACH (i, synopses) {
        const char *doc = synopses.items[i].doc, *stop = strstr(doc, ". ");
        if (strcmp(synopses.items[i].name, "main") == 0)
            return stop ? arena_copy(arena, doc, (size_t)(stop + 1 - doc)) : doc;
    }
    return NULL;
}

BundledList bundled_formats(Arena *arena) {
    static const char folder[] = "formats/";
    BundledList list = {0};
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        const char *summary = string_starts_with(file->path, folder) ? main_summary(arena, file->text) : NULL;
        if (!summary)
            continue;
        const char *name = file->path + strlen(folder);
        VEC_PUSH(arena, &list, (Bundled){arena_copy(arena, name, strcspn(name, ".")), summary});
    }
    return list;
}
