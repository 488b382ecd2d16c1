/* list.c: `formic list`. */
#include <string.h>

#include "elab/base/embedded.h"
#include "src/cli/command.h"
#include "src/driver/bundled.h"

static Status print_source(Arena *arena, const char *name) {
    const EmbeddedFile *file = embedded_find(arena_printf(arena, "formats/%s.fmc", name));
    if (!file)
        return usage_error("no bundled spec is named `%s`; see `formic list`", name);
    fputs(file->text, stdout);
    return STATUS_OK;
}

static Status run_list(const Args *args) {
    if (args_flag(args, "source"))
        return print_source(args->arena, args_string(args, "source"));
    BundledList formats = bundled_formats(args->arena);
    size_t width = 0;
    VEC_EACH (i, formats)
        if (strlen(formats.items[i].name) > width)
            width = strlen(formats.items[i].name);
    VEC_EACH (i, formats)
        printf("%-*s  %s\n", (int)width, formats.items[i].name, formats.items[i].summary);
    return STATUS_OK;
}

const Command list_command = {
    .name = "list",
    .operands = "",
    .summary = "list the bundled formats",
    .description = "Lists the formats that are built into the program. Each name can stand wherever a SPEC is wanted, "
                   "and a spec can import it.",
    .options = {{"source", 0, OPTION_STRING, "NAME", "print the spec of that name instead"}},
    .examples = {{"list --source png > my_png.fmc", "start a spec of your own from a bundled one"}},
    .run = run_list,
};
