/* edit.c: `formic edit`. */
#include "src/write/edit.h"

#include <errno.h>
#include <string.h>

#include "src/cli/writing.h"
#include "src/program/program.h"

static Status parse_changes(const Args *args, Changes *changes) {
    Strings deleted = args_list(args, "delete");
    for (size_t i = 2; i < args->operands.len; i++) {
        Change change;
        const char *problem = change_parse(args->arena, args->operands.items[i], &change);
        if (problem)
            return usage_error("%s", problem);
        VEC_PUSH(args->arena, changes, change);
    }
    for (size_t i = 0; i < deleted.len; i++)
        VEC_PUSH(args->arena, changes, (Change){CHANGE_DELETE, deleted.items[i], NULL});
    return changes->len ? STATUS_OK : usage_error("say what to change, with PATH=JSON, PATH+=JSON or `--delete PATH`");
}

static Status edit_operand(const Args *args, Kit *kit) {
    const char *path = args->operands.items[1];
    Changes changes = {0};
    formic_file file;
    if (parse_changes(args, &changes) != STATUS_OK)
        return STATUS_USAGE;
    if (!formic_file_load(&file, path))
        return usage_error("cannot read %s: %s", path, strerror(errno));
    Product product =
        edit_file(kit, args->arena, (formic_bytes){file.size ? file.data : (const uint8_t *)"", file.size}, changes);
    formic_file_unload(&file);
    product.warnings.len = 0; /* The file had them before. */
    return writing_deliver(args, &product, path, args_flag(args, "in-place") ? path : args_string(args, "output"));
}

static Status run_edit(const Args *args) {
    bool is_in_place = args_flag(args, "in-place"), is_piped = strcmp(args->operands.items[1], "-") == 0;
    if (is_in_place == args_flag(args, "output"))
        return usage_error(is_in_place ? "`--in-place` and `--output` cannot be used together"
                                       : "say where the result goes, with `-o FILE` or `--in-place`");
    if (is_piped && (is_in_place || strcmp(args->operands.items[0], "-") == 0))
        return usage_error("`-` is standard input, which can be read only once, and not replaced");
    Status status = is_in_place ? STATUS_OK : writing_check_output(args_string(args, "output"));
    return status == STATUS_OK ? writing_run(args, NEEDS_NOTHING, edit_operand) : status;
}

const Command edit_command = {
    .name = "edit",
    .operands = "SPEC FILE [EDIT...]",
    .summary = "change values in a file, and what follows from them",
    .description =
        "Each EDIT is PATH=JSON, which replaces a value, or PATH+=JSON, which appends to a sequence. A PATH is as for "
        "`decode --select`. The sizes, offsets and checksums that depend on a change are brought up to date, and every "
        "other byte stays as it is.\n"
        "The result is decoded and compared before it is written. If the edit is refused, the exit status is 1 and "
        "nothing is written.",
    .options = {{"output", 'o', OPTION_STRING, "OUT", "write the result to OUT; `-` is standard output"},
                {"in-place", 0, OPTION_FLAG, NULL, "replace FILE with the result"},
                {"delete", 0, OPTION_LIST, "PATH", "remove an item of a sequence, after the other edits"},
                {"native", 0, OPTION_FLAG, NULL, "run the generated C, built once with $CC"},
                OPTION_ENTRY,
                OPTION_ARG,
                OPTION_INCLUDE},
    .examples = {{"edit png a.png 'chunks[1].body.text=\"a title\"' -o b.png", "change a text, its length and its CRC"},
                 {"edit png a.png --delete 'chunks[1]' --in-place", "take a chunk out"}},
    .run = run_edit,
};
