/* elab/syntax: literals, the grammar, recovery, name resolution and the table of primitives. */
#include <criterion/criterion.h>
#include <string.h>

#include "elab/syntax/load.h"

static Arena arena;
static Names names = {.arena = &arena};
static Diags diags = {.arena = &arena};
static Context context = {.arena = &arena, .names = &names, .diags = &diags, .max_depth = DEFAULT_MAX_DEPTH};

static void release(void) {
    arena_free(&arena);
}

TestSuite(syntax, .fini = release);

static const Source *source_of(const char *text) {
    return source_new(&arena, "a.fmc", text, strlen(text));
}

static const Term *term_of(const char *text) {
    return parse_term(&context, source_of(text));
}

/* The term's own text, with brackets around each part that has parts. */
static void bracket(Text *out, const Term *term) {
    const char *text = term->span.source->text;
    uint32_t at = term->span.start;
    text_add(out, term->children.len ? "<" : "");
    VEC_EACH (i, term->children) {
        text_append(out, text + at, term->children.items[i]->span.start - at);
        bracket(out, term->children.items[i]);
        at = term->children.items[i]->span.end;
    }
    text_append(out, text + at, term->span.end - at);
    text_add(out, term->children.len ? ">" : "");
}

Test(syntax, operators_bind_as_the_manual_says) {
    static const char *const cases[][2] = {
        {"a - b - c * d", "<<a - b> - <c * d>>"},
        {"-a.b as u8 * c", "<<<-<a.b>> as u8> * c>"},
        {"a & b == c | d ^ e", "<<a & b> == <c | <d ^ e>>>"},
        {"a..b + 1 | c", "<<a..<b + 1>> | c>"},
        {"a || b && !c", "<a || <b && <!c>>>"},
        {"1 + if a then b else c + 1", "<1 + <if a then b else <c + 1>>>"},
        {"if a then if b then c else d", "<if a then <if b then c else d>>"},
        {"|x| x | y", "<|x| <x | y>>"},
        {"p.1.0", "<<p.1>.0>"},
        {"a - -1", "<a - -1>"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Text text = {.arena = &arena};
        bracket(&text, term_of(cases[i][0]));
        cr_expect_str_eq(text_string(&text), cases[i][1]);
    }
}

Test(syntax, literals_have_their_values) {
    static const struct {
        const char *text;
        uint64_t bits;
    } integers[] = {{"1_000", 1000}, {"0xffu8", 255},     {"0b1010", 10},     {"0o17", 15},
                    {"b'a'", 97},    {"'\\u{e9}'", 0xe9}, {"-1", UINT64_MAX}, {"18446744073709551615", UINT64_MAX}};
    for (size_t i = 0; i < COUNT_OF(integers); i++)
        cr_expect_eq(literal_bits(term_of(integers[i].text)->literal), integers[i].bits, "%s", integers[i].text);
    cr_expect_eq(term_of("-2.5e-1")->literal->real, -0.25);
    const Literal *bytes = term_of("b\"\\x89P\\0\\n\"")->literal;
    cr_expect(bytes->size == 4 && memcmp(bytes->data, "\x89P\0\n", 4) == 0);
}

Test(syntax, what_is_ill_formed_is_one_error) {
    static const char *const cases[] = {"18446744073709551616",
                                        "0x",
                                        "1u7",
                                        "\"open",
                                        "\"\\x89\"",
                                        "'\\u{d800}'",
                                        "''",
                                        "a $",
                                        "a < b < c",
                                        "(a",
                                        "/* open"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        size_t before = diags.list.len;
        cr_expect_null(term_of(cases[i]), "%s", cases[i]);
        cr_expect_eq(diags.list.len, before + 1, "%s", cases[i]);
    }
}

Test(syntax, parsing_goes_on_at_the_next_definition) {
    Decls decls = parse_file(&context, source_of("format a = { x: u8 y: u8 }\n"
                                                 "/// Fine.\nformat b = { type: u8 }\n"
                                                 "fn c(x) = (x\n"
                                                 "const d = 1\n"));
    cr_assert(decls.len == 4 && diags.list.len == 2);
    VEC_EACH (i, decls)
        cr_expect(decls.items[i]->name[0] == 'a' + (int)i && decls.items[i]->broken == (i % 2 == 0));
    cr_assert_str_eq(decls.items[1]->doc, "Fine.");
}

Test(syntax, chains_are_not_nesting) {
    context.max_depth = 3;
    cr_assert_not_null(term_of("{ a: { b: { c: u8 } } }"));
    cr_assert_not_null(term_of("a + b + c + d + e as u8 as u8 as u8 as u8"));
    cr_assert_not_null(term_of("if a then b else if a then b else if a then b else if a then b else c"));
    cr_assert_null(term_of("!!!!a"));
    cr_assert(diags.list.len == 1 && diags.list.items[0]->code == DIAG_LIMIT);
}

static const Module *module_of(const char *text) {
    Loader *loader = NEW(&arena, Loader);
    loader_init(loader, context);
    const Module *module = load_module(loader, source_of(text));
    cr_assert_eq(diags.list.len, 0);
    return module;
}

Test(syntax, a_term_takes_its_sort_from_its_place) {
    const Node *slice = module_of("format a = slice(1 | 2, 1 | 2)")->defs.items[0]->body;
    cr_assert(slice->prim == PRIM_SLICE && slice->children[0]->prim == PRIM_BIT_OR);
    cr_assert(slice->children[1]->prim == PRIM_CHOICE && slice->children[1]->children[0]->prim == PRIM_BYTE_SET);
}

Test(syntax, a_called_name_skips_fields_and_a_definition_hides_a_built_in) {
    const Module *module = module_of("format a = { len: u8, n = len([len]), r: rest } format rest = u8");
    Node *const *items = module->defs.items[0]->body->children;
    const Node *call = items[1]->children[0];
    cr_assert_eq(call->prim, PRIM_LEN);
    cr_assert_eq(call->children[0]->children[0]->as.binding, items[0]->as.binding);
    cr_assert_eq(items[2]->children[0]->as.def, module->defs.items[1]);
}

Test(syntax, definitions_are_grouped_after_those_that_they_use) {
    Groups groups = module_of("fn a(x) = b(x) fn b(x) = c(d(x)) fn c(x) = b(x) fn d(x) = x")->groups;
    Text order = {.arena = &arena};
    VEC_EACH (i, groups) {
        VEC_EACH (j, groups.items[i]->defs)
            text_add(&order, groups.items[i]->defs.items[j]->name);
        text_add(&order, groups.items[i]->is_recursive ? "* " : " ");
    }
    cr_assert_str_eq(text_string(&order), "d bc* a ");
}

Test(syntax, every_row_is_documented_and_found_by_its_name) {
    Rules rules = {.context = &context};
    for (Prim prim = 0; prim < PRIM_COUNT; prim++) {
        const PrimRow *row = prim_row(prim);
        const Rule *rule = rule_of(&rules, prim);
        cr_expect(row->doc && row->doc[strlen(row->doc) - 1] == '.', "%s", prim_id(prim));
        if (rule && !(row->flags & RULE_SYNTAX))
            cr_expect_eq(rule_find(&rules, row->name, row->sorts, rule->params.len), prim, "%s", prim_id(prim));
    }
    cr_assert_eq(diags.list.len, 0);
}

Test(syntax, sets_of_numbers_follow_from_their_ranges) {
    cr_expect_eq(base_narrower(BASE_I16), BASE_BIT(BASE_U8) | BASE_BIT(BASE_I8) | BASE_BIT(BASE_I16));
    cr_expect(base_in(BASE_I8, base_holding(128, true)) && !base_in(BASE_I8, base_holding(128, false)));
    cr_expect(base_in(BASE_F32, base_holding(1 << 24, false)) &&
              !base_in(BASE_F32, base_holding((1 << 24) + 1, false)));
    cr_expect_eq(base_holding(UINT64_MAX, false), BASE_BIT(BASE_U64));
}
