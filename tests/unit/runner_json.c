/* The JSON of `formic test`: parsing, comparing and laying out. */
#include <criterion/criterion.h>
#include <string.h>

#include "src/json/json.h"

static const Json *parsed(Arena *arena, const char *text) {
    const char *why = NULL;
    const Json *json = json_parse(arena, text, text, &why);
    cr_assert_not_null(json, "%s", why);
    return json;
}

static const char *differences(Arena *arena, const char *expected, const char *found) {
    Text text = {.arena = arena};
    json_differences(&text, "it", parsed(arena, expected), parsed(arena, found));
    return text_string(&text);
}

Test(runner_json, spelling_makes_no_difference) {
    static const char *const same[][2] = {
        {"{ \"a\" : [1, 2], \"b\": null }", "{\"b\":null,\"a\":[1,2]}"},
        {"\"\\u00e9\\/\\n\\ud83d\\ude00\"", "\"\xc3\xa9/\\u000a\xf0\x9f\x98\x80\""},
        {"[1.0, 1e3, 0.10]", "[1, 1000.0, 1E-1]"},
    };
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(same); i++)
        cr_expect_str_empty(differences(&arena, same[i][0], same[i][1]), "%s", same[i][0]);
    arena_free(&arena);
}

Test(runner_json, a_difference_is_found) {
    static const char *const cases[][5] = {
        {"18446744073709551615", "18446744073709551614", "", "18446744073709551615", "18446744073709551614"},
        {"[0.0]", "[-0.0]", "[0]", "0.0", "-0.0"},
        {"{\"a\":[{\"b\":1},{\"b\":2}],\"c\":0}", "{\"a\":[{\"b\":1},{\"b\":3}],\"c\":0}", "a[1].b", "2", "3"},
        {"[1]", "[1,[2,3]]", "[1]", "nothing", "[2, 3]"},
        {"{\"a\":1,\"b\":2}", "{\"a\":1}", "b", "2", "nothing"},
        {"{}", "{\"a\":null}", "a", "nothing", "null"},
        {"\"1\"", "1", "", "\"1\"", "1"},
        {"\"a\\u0000b\"", "\"a\\u0000c\"", "", "\"a\\u0000b\"", "\"a\\u0000c\""},
    };
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect_str_eq(differences(&arena, cases[i][0], cases[i][1]),
                         arena_printf(&arena, "it differs%s%s\n  expected: %s\n  found:    %s\n",
                                      *cases[i][2] ? " at " : "", cases[i][2], cases[i][3], cases[i][4]));
    arena_free(&arena);
}

Test(runner_json, a_long_string_is_shown_where_it_differs) {
    Arena arena = {0};
    const char *d =
        differences(&arena, arena_printf(&arena, "\"%0500d%0500d\"", 1, 0), arena_printf(&arena, "\"%01000d\"", 0));
    cr_expect(strstr(d, "010") && strlen(d) < 320, "%s", d);
    arena_free(&arena);
}

Test(runner_json, what_is_not_json_is_refused) {
    static const char *const texts[] = {"",    "[1,]", "{1:2}",     "{\"a\" 1}", "\"a", "\"\\",
                                        "1 2", "1.",   "\"\\u12\"", "-",         "1e",  "nul"};
    Arena arena = {0};
    const char *why = NULL;
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        cr_expect_null(json_parse(&arena, "it", texts[i], &why), "%s", texts[i]);
    arena_free(&arena);
}

Test(runner_json, only_what_does_not_fit_on_a_line_is_broken) {
    Arena arena = {0};
    Text text = {.arena = &arena};
    json_lay_out(&text, parsed(&arena, arena_printf(&arena, "{\"a\":{\"b\":[1,2]},\"c\":\"%0100d\",\"d\":[]}", 0)));
    cr_expect_str_eq(text_string(&text),
                     arena_printf(&arena, "{\n  \"a\": {\"b\": [1, 2]},\n  \"c\": \"%0100d\",\n  \"d\": []\n}\n", 0));
    arena_free(&arena);
}
