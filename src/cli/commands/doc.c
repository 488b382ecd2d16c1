/* doc.c: `formic doc`. */
#include "src/cli/reference.h"
#include "src/cli/usage.h"

static Status print_entry(Arena *arena, const char *name) {
    Suggestion suggestion = {.wanted = name};
    if (reference_print(arena, &suggestion, stdout))
        return STATUS_OK;
    if (suggestion.best)
        return usage_error("nothing built in is named `%s`; did you mean `%s`?", name, suggestion.best);
    return usage_error("nothing built in is named `%s`; `formic doc` lists all that is", name);
}

static Status run_doc(const Args *args) {
    bool markdown = args_flag(args, "markdown"), man = args_flag(args, "man"), bash = args_flag(args, "bash");
    if (markdown + man + bash + (int)args->operands.len > 1)
        return usage_error("give only one of NAME, `--markdown`, `--man` and `--bash`");
    if (args->operands.len)
        return print_entry(args->arena, args->operands.items[0]);
    if (markdown)
        reference_print_markdown(args->arena, stdout);
    else if (man)
        usage_print_man_page(args->arena, stdout);
    else if (bash)
        usage_print_bash_completion(stdout);
    else
        reference_print(args->arena, NULL, stdout);
    return STATUS_OK;
}

const Command doc_command = {
    .name = "doc",
    .operands = "[NAME]",
    .summary = "describe the built-in formats and functions",
    .description = "Prints the type, the meaning and the effects of a built-in format, function or operator, or with "
                   "no NAME, of all of them.",
    .options =
        {
            {"markdown", 0, OPTION_FLAG, NULL, "print them all as a page of Markdown"},
            {"man", 0, OPTION_FLAG, NULL, "print the program's manual page instead"},
            {"bash", 0, OPTION_FLAG, NULL, "print the script that completes its commands in bash instead"},
        },
    .examples = {{"doc slice", "look up one name"}, {"doc | grep -i -B1 varint", "search by meaning"}},
    .run = run_doc,
};
