/* fmt.c: `formic fmt`. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "elab/syntax/load.h"
#include "src/cli/command.h"
#include "src/driver/file.h"
#include "src/driver/spec_search.h"
#include "src/driver/terminal.h"
#include "src/fmt/fmt.h"
#include "src/program/program.h"

enum { LARGEST_SPEC = 1 << 28 };

/* A Source lacks its file's byte order mark, which stays. */
static Text edited(Arena *arena, formic_file file, const Source *source, Edits edits) {
    Text text = {.arena = arena};
    text_append(&text, file.data, file.size - source->size);
    uint32_t copied = 0;
    VEC_EACH (i, edits) {
        text_append(&text, source->text + copied, edits.items[i].span.start - copied);
        text_add(&text, edits.items[i].replacement);
        copied = edits.items[i].span.end;
    }
    text_append(&text, source->text + copied, source->size - copied);
    return text;
}

static Status format_text(const Args *args, Arena *arena, const char *path, formic_file file) {
    bool is_filter = strcmp(path, "-") == 0;
    const Source *source = source_new(arena, is_filter ? "<stdin>" : path, (const char *)file.data, file.size);
    Diags diags = {.arena = arena};
    Edits edits;
    if (!fmt_edits(&diags, source, &edits)) {
        diags_print(&diags, stderr, terminal_has_colour(stderr));
        return STATUS_BAD_SPEC;
    }
    if (args_flag(args, "check") && edits.len)
        printf("%s:%u: not formatted\n", terminal_line(arena, source->path),
               source_position(source, edits.items[0].span.start).line);
    if (args_flag(args, "check"))
        return edits.len ? STATUS_REJECTED : STATUS_OK;
    Text text = edited(arena, file, source, edits);
    if (is_filter)
        fwrite(text_string(&text), 1, text.len, stdout);
    else if (edits.len && (access(path, W_OK) != 0 || !file_replace(path, text.data, text.len)))
        return usage_error("cannot write %s: %s", path, strerror(errno));
    return STATUS_OK;
}

static Status format_file(const Args *args, const char *path) {
    formic_file file;
    if (path_is_ksy(path))
        return usage_error("%s is a Kaitai Struct spec, and `fmt` is for Formic's own language", path);
    if (!formic_file_load(&file, path))
        return usage_error("cannot read %s: %s", path, strerror(errno));
    Arena arena = {0};
    Status status = file.size < LARGEST_SPEC ? format_text(args, &arena, path, file)
                                             : usage_error("cannot read %s: %s", path, strerror(EFBIG));
    arena_free(&arena);
    formic_file_unload(&file);
    return status;
}

static Status format_folder(const Args *args, const char *folder) {
    SpecSearch search = {args->arena, .budget = SIZE_MAX};
    spec_search_add(&search, folder);
    Status worst = search.problem ? usage_error("%s", search.problem) : STATUS_OK;
    VEC_EACH (i, search.specs)
        if (!path_is_ksy(search.specs.items[i]))
            worst = status_worse(worst, format_file(args, search.specs.items[i]));
    return worst;
}

static Status run_fmt(const Args *args) {
    Status worst = STATUS_OK;
    for (size_t i = 0; i < args->operands.len; i++) {
        const char *path = args->operands.items[i];
        struct stat info;
        bool is_folder = strcmp(path, "-") != 0 && stat(path, &info) == 0 && S_ISDIR(info.st_mode);
        worst = status_worse(worst, is_folder ? format_folder(args, path) : format_file(args, path));
    }
    return worst;
}

const Command fmt_command = {
    .name = "fmt",
    .operands = "FILE...",
    .summary = "lay specs out in the standard style",
    .description = "Rewrites each spec in place, and each under a folder. `-` reads standard input and writes standard "
                   "output. Only blanks, line breaks and the commas that end lists change. A file that does not parse "
                   "is left as it is, and its errors are shown.",
    .options = {{"check", 0, OPTION_FLAG, NULL, "write nothing; list the files that would change, and exit with 1"}},
    .examples = {{"fmt image.fmc", "tidy one spec"}, {"fmt --check specs", "hold a folder to the style, in CI"}},
    .run = run_fmt,
};
