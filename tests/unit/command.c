/* The parser of command lines. */
#include <criterion/criterion.h>
#include <string.h>

#include "src/cli/command.h"

static const Command example = {
    .name = "example",
    .operands = "SPEC FILE...",
    .options = {OPTION_INCLUDE,
                OPTION_ENTRY,
                {"json", 0, OPTION_FLAG, NULL, "a flag"},
                {"jobs", 'j', OPTION_NUMBER, "N", "a number"}},
};

/* Parses `line`, split at spaces, and returns the problem. */
static const char *parse(Arena *arena, Args *args, const char *line) {
    VEC(const char *) words = {0};
    char *rest = NULL;
    for (char *word = strtok_r(arena_copy(arena, line, strlen(line)), " ", &rest); word;
         word = strtok_r(NULL, " ", &rest))
        VEC_PUSH(arena, &words, word);
    *args = (Args){.command = &example, .arena = arena};
    return args_parse(args, (Strings){words.items, words.len});
}

Test(command, options_stand_anywhere_in_any_spelling) {
    Arena arena = {0};
    Args args;
    cr_assert_null(parse(&arena, &args, "-Ia spec --include=b -j 0x10 - --json -I c --entry e -1 -- --json"));
    cr_assert(args_flag(&args, "json"));
    cr_assert_eq(args_number(&args, "jobs", 0), 16);
    Request request = args_request(&args, args.operands.items[0]);
    cr_assert_str_eq(request.entry, "e");
    cr_assert_eq(request.include_dirs.len, 3);
    cr_assert_str_eq(request.include_dirs.items[1], "b");
    const char *operands[] = {"spec", "-", "-1", "--json"};
    cr_assert_eq(args.operands.len, COUNT_OF(operands));
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        cr_assert_str_eq(args.operands.items[i], operands[i]);
    arena_free(&arena);
}

Test(command, numbers_are_decimal_and_take_units) {
    Arena arena = {0};
    Args args;
    cr_assert_null(parse(&arena, &args, "s f -j010"));
    cr_assert_eq(args_number(&args, "jobs", 0), 10);
    cr_assert_null(parse(&arena, &args, "s f -j 5G"));
    cr_assert_eq(args_number(&args, "jobs", 0), UINT64_C(5) << 30);
    cr_assert_null(parse(&arena, &args, "s f"));
    cr_assert_eq(args_number(&args, "jobs", 7), 7);
    arena_free(&arena);
}

Test(command, each_mistake_is_named) {
    static const char *const cases[][2] = {
        {"", "SPEC is missing"},
        {"s", "FILE is missing"},
        {"s f -j", "`-j` needs a value"},
        {"s f -j -1", "needs a whole number"},
        {"s f -j 1x", "needs a whole number"},
        {"s f -j 18446744073709551616", "needs a whole number"},
        {"s f -j 17179869184G", "needs a whole number"},
        {"s f --json=1", "takes no value"},
        {"s f --entry a --entry b", "only once"},
        {"s f --jsno", "did you mean `--json`?"},
        {"s f -json", "did you mean `--json`?"},
        {"s f -x", "see `formic example --help`"},
    };
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Args args;
        const char *problem = parse(&arena, &args, cases[i][0]);
        cr_expect(problem && strstr(problem, cases[i][1]), "%s: %s", cases[i][0], problem ? problem : "accepted");
    }
    arena_free(&arena);
}
