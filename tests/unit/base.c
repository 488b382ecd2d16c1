/* elab/base: the arena, the containers, text, places and errors. */
#include <criterion/criterion.h>
#include <stdalign.h>
#include <string.h>

#include "elab/base/components.h"
#include "elab/base/diag_json.h"
#include "elab/base/name.h"

static Arena arena;

static void release(void) {
    arena_free(&arena);
}

TestSuite(base, .fini = release);

static const Source *source_of(const char *text) {
    return source_new(&arena, "dir/a.fmc", text, strlen(text));
}

Test(base, allocations_are_zeroed_aligned_and_apart) {
    enum { COUNT = 400 };
    unsigned char *blocks[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        size_t size = i * i + 1;
        blocks[i] = arena_alloc(&arena, size);
        size_t alignment = size % alignof(max_align_t) ? alignof(void *) : alignof(max_align_t);
        cr_assert((uintptr_t)blocks[i] % alignment == 0 && !blocks[i][0] && !blocks[i][size - 1]);
        memset(blocks[i], (int)(i % 255 + 1), size);
    }
    for (size_t i = 0; i < COUNT; i++)
        cr_assert(blocks[i][0] == i % 255 + 1 && blocks[i][i * i] == i % 255 + 1);
    cr_assert_gt(arena.size, (size_t)COUNT * COUNT * COUNT / 4);
    arena_free(&arena);
    cr_assert_eq(arena.size, 0);
}

Test(base, an_array_whose_size_overflows_is_refused, .exit_code = 2) {
    cr_assert_not_null(freopen("/dev/null", "w", stderr));
    arena_array(&arena, SIZE_MAX / 4 + 2, 4);
}

Test(base, a_vector_keeps_its_items_as_it_grows) {
    VEC(size_t) squares = {0};
    for (size_t i = 0; i < 5000; i++)
        VEC_PUSH(&arena, &squares, i * i);
    cr_assert_eq(squares.len, 5000);
    VEC_EACH (i, squares)
        cr_assert_eq(squares.items[i], i * i);
}

Test(base, a_map_finds_replaces_and_forgets) {
    static char keys[3000];
    Map map = {0};
    cr_assert_null(map_get(&map, keys));
    for (size_t i = 0; i + 1 < sizeof keys; i += 2)
        map_put(&arena, &map, keys + i, keys + i + 1);
    for (size_t i = 0; i < sizeof keys; i++)
        cr_assert_eq(map_get(&map, keys + i), i % 2 ? NULL : keys + i + 1);
    map_put(&arena, &map, keys, keys + 7);
    map_put(&arena, &map, keys + 2, NULL);
    cr_assert(map_get(&map, keys) == keys + 7 && !map_get(&map, keys + 2) && map.table.len == sizeof keys / 2);
}

static bool same_text(const void *item, const void *key) {
    return strcmp(item, key) == 0;
}

Test(base, a_table_tells_apart_items_with_one_hash) {
    char *words[] = {"a", "b", "c", "d", "e", "f", "g"};
    Table table = {0};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        table_add(&arena, &table, 7, words[i]);
    cr_assert_eq(table_find(&table, 7, same_text, "f"), words[5]);
    cr_assert(!table_find(&table, 7, same_text, "z") && !table_find(&table, 8, same_text, "a"));
}

Test(base, the_ends_of_short_spans_hash_apart) {
    Table table = {0};
    for (uint64_t start = 0; start < 2000; start++) {
        uint64_t hash = hash_mix(start, start + 3);
        cr_assert_null(table_find(&table, hash, NULL, NULL));
        table_add(&arena, &table, hash, &table);
    }
}

Test(base, equal_names_are_one_pointer) {
    Names names = {.arena = &arena};
    Name width = name_intern(&names, "widths", 5);
    cr_assert_str_eq(width, "width");
    cr_assert(width == name_of(&names, "width") && width != name_of(&names, "widths"));
}

static const char *suggested(const char *wanted) {
    static const char *const names[] = {"width", "height", "weight", "_size", "x"};
    Suggestion suggestion = {.wanted = wanted};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        suggestion_offer(&suggestion, names[i]);
    return suggestion.best ? suggestion.best : "nothing";
}

Test(base, a_suggestion_is_the_nearest_name_if_it_is_near) {
    static const char *const cases[][2] = {{"widht", "width"}, {"WIDTH", "width"}, {"wieght", "weight"},
                                           {"size", "_size"},  {"y", "nothing"},   {"colour", "nothing"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect_str_eq(suggested(cases[i][0]), cases[i][1]);
}

Test(base, utf8_is_read_back_and_ill_formed_bytes_are_not) {
    static const uint32_t codes[] = {0x41, 0x7f, 0x80, 0x7ff, 0x800, 0xffff, 0x10000, 0x10ffff};
    static const char *const wrong[] = {"\x80",         "\xc0\xaf",         "\xe0\x80\x80",
                                        "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82"};
    uint32_t code;
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        Text text = {.arena = &arena};
        text_add_char(&text, codes[i]);
        cr_expect(utf8_decode(text.data, text.len, &code) == text.len && code == codes[i]);
    }
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        cr_expect_eq(utf8_decode(wrong[i], strlen(wrong[i]), &code), 0, "case %zu", i);
}

Test(base, text_grows_to_fit_what_is_printed) {
    Text text = {.arena = &arena};
    cr_assert_str_eq(text_string(&text), "");
    text_add(&text, "a");
    text_printf(&text, "%5000d|%s", 7, "b");
    cr_assert_eq(text.len, 5003);
    cr_assert_str_eq(text_string(&text) + 5000, "7|b");
}

Test(base, places_count_lines_and_code_points) {
    const Source *source = source_of("\xef\xbb\xbf"
                                     "ab\r\n\xc3\xa9 x\n");
    Span x = {source, 7, 8};
    cr_assert_str_eq(span_text(&arena, x), "x");
    cr_assert_str_eq(span_place(&arena, x), "a.fmc:2:3");
    cr_assert_str_eq(span_text(&arena, source_line(source, 1)), "ab");
    cr_assert_str_eq(span_excerpt(&arena, (Span){source, 0, 8}), "ab \xc3\xa9 x");
    cr_assert(span_contains(source_line(source, 2), x) && !span_contains(source_line(source, 1), x));
}

Test(base, an_error_is_kept_once_and_sorted_by_place) {
    const Source *source = source_of("one two");
    Diags diags = {.arena = &arena};
    diag_error(&diags, DIAG_MISMATCH, (Span){source, 4, 7}, "later");
    diag_error(&diags, DIAG_MISMATCH, (Span){source, 4, 7}, "again");
    diag_error(&diags, DIAG_ARITY, (Span){source, 0, 3}, "earlier");
    diags_sort(&diags);
    cr_assert(diags.list.len == 2 && diags.reports == 3);
    cr_assert_str_eq(diags.list.items[0]->message, "earlier");
    cr_assert_str_eq(diags.list.items[1]->message, "later");
}

Test(base, an_error_cannot_steer_the_terminal_or_break_its_json) {
    const Source *source = source_of("\t\x1b[2J bad");
    Diags diags = {.arena = &arena};
    Diag *diag = diag_error(&diags, DIAG_SYNTAX, (Span){source, 6, 9}, "a \"%s\"", "\x1b");
    char printed[400] = {0};
    FILE *out = fmemopen(printed, sizeof printed - 1, "w");
    diags_print(&diags, out, false);
    fclose(out);
    cr_assert_null(strchr(printed, '\x1b'));
    cr_assert_not_null(strstr(printed, "[2J bad\n    |          ^^^\n"), "%s", printed);
    Text json = {.arena = &arena};
    diag_write_json(&json, diag);
    cr_assert_not_null(strstr(text_string(&json), "\"message\":\"a \\\"\\u001b\\\"\""));
}

/* Each node is the string of the nodes that it leads to. */
static char graph[][3] = {"b", "cd", "b", "", "ea"};

static bool next_edge(void *context, void *from, size_t index, void **to) {
    (void)context;
    char target = ((const char *)from)[index];
    *to = target ? graph[target - 'a'] : NULL;
    return target != 0;
}

static void list_component(void *context, void *const *members, size_t count, bool is_cyclic) {
    for (size_t node = 0; node < COUNT_OF(graph); node++)
        for (size_t i = 0; i < count; i++)
            if (members[i] == graph[node])
                text_add_char(context, 'a' + (uint32_t)node);
    text_add(context, is_cyclic ? "* " : " ");
}

Test(base, components_come_after_those_that_they_reach) {
    Text found = {.arena = &arena};
    Components components = {.arena = &arena, .context = &found, .edge = next_edge, .found = list_component};
    for (size_t node = 0; node < COUNT_OF(graph); node++)
        components_from(&components, graph[node]);
    cr_assert_str_eq(text_string(&found), "d bc* a e* ");
}
