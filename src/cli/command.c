/* Parses a command line against the options and operands that its command declares. */
#include "src/cli/command.h"

#include <ctype.h>
#include <string.h>

#include "elab/base/name.h"
#include "src/driver/terminal.h"
#include "src/program/program.h"

const Command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "src/cli/commands.def"
    NULL};

size_t command_option_count(const Command *command) {
    size_t count = 0;
    while (count < MOST_OPTIONS && command->options[count].name)
        count++;
    return count;
}

size_t command_example_count(const Command *command) {
    size_t count = 0;
    while (count < MOST_EXAMPLES && command->examples[count].line)
        count++;
    return count;
}

static const Option *option_named(const Command *command, const char *name) {
    for (size_t i = 0; i < command_option_count(command); i++)
        if (strcmp(command->options[i].name, name) == 0)
            return &command->options[i];
    return NULL;
}

static const Option *option_lettered(const Command *command, char letter) {
    for (size_t i = 0; i < command_option_count(command); i++)
        if (command->options[i].letter == letter)
            return &command->options[i];
    return NULL;
}

static const char *unknown_option(const Args *args, const char *word) {
    size_t size = strcspn(word, "=");
    size_t dashes = word[1] == '-' ? 2 : 1;
    const char *wanted = arena_copy(args->arena, word + dashes, size - dashes);
    Suggestion suggestion = {.wanted = wanted};
    const char *begun = NULL;
    suggestion_offer(&suggestion, "help");
    for (size_t i = 0; i < command_option_count(args->command); i++) {
        const char *name = args->command->options[i].name;
        suggestion_offer(&suggestion, name);
        if (!begun && strlen(wanted) > 1 && string_starts_with(name, wanted))
            begun = name;
    }
    const char *best = begun ? begun : suggestion.best;
    const char *hint = best ? arena_printf(args->arena, "did you mean `--%s`?", best)
                            : arena_printf(args->arena, "see `formic %s --help`", args->command->name);
    return arena_printf(args->arena, "`%s` has no option `%.*s`; %s", args->command->name, (int)size, word, hint);
}

static const char *add_value(Args *args, const Option *option, const char *value) {
    size_t index = (size_t)(option - args->command->options);
    uint64_t number = 0;
    if (option->kind == OPTION_NUMBER && !formic_parse_size(value, &number))
        return arena_printf(args->arena, "`--%s` needs a whole number, such as 4096, 0x1000 or 4K, not `%s`",
                            option->name, value);
    if (args->values[index].len && (option->kind == OPTION_STRING || option->kind == OPTION_NUMBER))
        return arena_printf(args->arena, "`--%s` may be given only once", option->name);
    VEC_PUSH(args->arena, &args->values[index], value);
    return NULL;
}

/* Parses the option at `*at`, and moves `*at` on if the next word is its value. */
static const char *parse_option(Args *args, Strings words, size_t *at) {
    const char *word = words.items[*at];
    const Option *option = NULL;
    const char *value = NULL;
    if (word[1] == '-') {
        size_t size = strcspn(word, "=");
        option = option_named(args->command, arena_copy(args->arena, word + 2, size - 2));
        value = word[size] ? word + size + 1 : NULL;
    } else if (!option_named(args->command, word + 1)) {
        const char *letter = word + 1; /* Flags may run together, and the last letter may take a value: `-qj2`. */
        while ((option = option_lettered(args->command, *letter)) && option->kind == OPTION_FLAG && letter[1] &&
               option_lettered(args->command, letter[1])) {
            add_value(args, option, "");
            letter++;
        }
        value = letter[1] ? letter + 1 : NULL;
    }
    if (!option)
        return unknown_option(args, word);
    if (option->kind == OPTION_FLAG)
        return value ? arena_printf(args->arena, "`--%s` takes no value", option->name) : add_value(args, option, "");
    if (!value && *at + 1 == words.len)
        return arena_printf(args->arena, "`%s` needs a value: `%s %s`", word, word, option->value);
    return add_value(args, option, value ? value : words.items[++*at]);
}

static const char *check_operands(const Args *args) {
    const Command *command = args->command;
    const char *usage = arena_printf(args->arena, "usage: formic %s%s%s", command->name, *command->operands ? " " : "",
                                     command->operands);
    size_t named = 0;
    for (const char *word = command->operands; *word; named++) {
        if (*word != '[' && named == args->operands.len)
            return arena_printf(args->arena, "%.*s is missing; %s", (int)strcspn(word, ". "), word, usage);
        word += strcspn(word, " ");
        word += strspn(word, " ");
    }
    if (args->operands.len > named && !strstr(command->operands, "..."))
        return arena_printf(args->arena, "unexpected argument `%s`; %s", args->operands.items[named], usage);
    return NULL;
}

/* A lone dash is standard input, and `-1` or `-(x)` an expression. */
static bool is_option(const char *word) {
    return word[0] == '-' && (word[1] == '-' || isalpha((unsigned char)word[1]));
}

const char *args_parse(Args *args, Strings words) {
    VEC(const char *) operands = {0};
    bool options_ended = false;
    for (size_t i = 0; i < words.len; i++) {
        const char *word = words.items[i];
        if (options_ended || !is_option(word)) {
            VEC_PUSH(args->arena, &operands, word);
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
            args->wants_help = true;
            return NULL;
        } else {
            const char *problem = parse_option(args, words, &i);
            if (problem)
                return problem;
        }
    }
    args->operands = (Strings){operands.items, operands.len};
    return check_operands(args);
}

Strings args_list(const Args *args, const char *name) {
    const Option *option = option_named(args->command, name);
    if (!option)
        return (Strings){0};
    size_t index = (size_t)(option - args->command->options);
    return (Strings){args->values[index].items, args->values[index].len};
}

const char *args_string(const Args *args, const char *name) {
    Strings values = args_list(args, name);
    return values.len ? values.items[0] : NULL;
}

bool args_flag(const Args *args, const char *name) {
    return args_list(args, name).len > 0;
}

uint64_t args_number(const Args *args, const char *name, uint64_t otherwise) {
    const char *text = args_string(args, name);
    uint64_t number = 0;
    return text && formic_parse_size(text, &number) ? number : otherwise;
}

Request args_request(const Args *args, const char *spec) {
    return (Request){.spec = spec,
                     .include_dirs = args_list(args, "include"),
                     .entry = args_string(args, "entry"),
                     .args = args_list(args, "arg"),
                     .without = args_list(args, "without")};
}
