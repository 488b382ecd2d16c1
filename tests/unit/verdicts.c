/* The verdicts on texts that stop early. Beside each that is partial stands a way to go on, which proves it. */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/unit/drafts.h"

#define MAIN "format main = "
#define ITEM "format item = A({ 1, then u8 }) | B({ 2, then u8 })\n"

static const struct {
    const char *text, *rest;
} PARTIAL[] = {
    {"", "format main = u8"},
    {"\xef\xbb", "\xbf"},
    {"const a = 1 // x\r", "\n"},
    {"form", "at main = u8"},
    {MAIN "{ a: u8, b: later }", "format later = u8"},
    {MAIN "u8 /", "/ a comment"},
    {MAIN "u8 /* a", "*/"},
    {MAIN "\"a\\u{d800", "0}\""},
    {MAIN "b\"\\x8", "9\""},
    {MAIN "\"\xc3", "\xa9\""},
    {MAIN "{ `a name", "`: u8 }"},
    {"const x = 0x", "f"},
    {"const x = 1.5e-", "3"},
    {"const x = 7u1", "6"},
    {"const x = match 1.5 { 1.", "5 => 1, _ => 2 }"},
    {"const x = if true th", "en 1 else 2"},
    {"const x: bool = 1 ", "== 1"},
    {"enum e: i8 { A = -", "1 }"},
    {"extern fn f(x", ": u8) -> u8"},
    {MAIN "bytes(true ", "as u8)"},
    {MAIN "bytes([1, 2] ", "[0])"},
    {MAIN "[", "u8]"},
    {MAIN "[{ xs = [] }, ", "{ xs = [1] }]"},
    {MAIN "bytes ", "(1)"},
    {MAIN "slice(1 ", ", u8)"},
    {MAIN "{ a: u8, bytes ", ": u8 }"},
    {MAIN "{ a: u8, b = a * 300 ", "> 5 }"},
    {MAIN "{ a: u8, b = (a * 300 + 1", ": u32) }"},
    {MAIN "{ a: u8, b = later(a * 300) }", "fn later(x: u32) = x"},
    {MAIN "{ a: u8, b: later, check(a * 300 > b) }", "format later = u8"},
    {MAIN "{ a: repeat(later), check(a[0] == 1u8), check(a[0] == 300) }", "format later = u16be"},
    {MAIN "{ a: repeat(later), check(a == \"x\") }", "format later = u8"},
    {MAIN "{ t: u8, a: match t { 0 => u8, 1 => i8, ", "_ => i16be } }"},
    {MAIN "{ t: u8, a: match t { 0 => 0x30 ", "..= 0x39, _ => u8 } }"},
    {MAIN "{ t: u8, a: if t == 0 then u8 else later, check(a == 300) }", "format later = u16be"},
    {MAIN "{ _xs = [], ", "check(_xs == [1]) }"},
    {MAIN "{ \"A\", xs = [] } ", "| { \"B\", xs = [1] }"},
    {MAIN "{ x = 1, later(x), check(x == 1u8) }", "format later(x: u8) = ()"},
    {MAIN "{ n: u8, m: n }", "format n = u8"},
    {MAIN "{ m: map(u8, u8) }", "format map(format k, format v) = (k, v)"},
    {MAIN "{ ..later, b: bytes(len) }", "format later = { len: u8 }"},
    {MAIN "later(u16, flag)", "format later(format a, format b) = (big_endian(a), msb_first(b))"},
    {MAIN "{ bytes(later), optional(main) }", "const later = 1"},
    {MAIN "\"AB\" | { \"A\", ", "\"C\", yield \"\" }"},
    {MAIN "repeat({ ", "u8 })"},
    {MAIN "{ a: u8 as e, check(a == e::B) }\nenum e: u8 { A = 0, ", "B = 1 }"},
    {MAIN "{ h: head, bytes(h.size) }\nformat head = { a: u8, ", "size: u8 }"},
    {MAIN "f(1, 2)\nformat f(a", ", b) = ()"},
    {MAIN "f(|n| bytes(n))\nformat f(format g) = { u8, ", "g(1) }"},
    {MAIN "{ t: u8, n = match t { one => 1, two => 2, _ => 3 } }", "const one = 1 const two = 2"},
    {MAIN "{ x: A(u8), n = match x { B(n) => n, _ => 0u8 } }", "format o = first(main, { x: B(u8), n: u8 })"},
    {ITEM MAIN "{ x: item, n = match x { A(n) => n, ", "B(n) => n } }"},
    {ITEM MAIN "{ x: item, n = match x { A(_) => 1, B(_) => 2, _ => 3 } }", "format o = first(item, C)"},
    {"fn f(x) = match x { 0..=255 => 1 }\n", "const c = f(1u8)"},
    {"format f: u8 = u16be ", "as u8"},
    {"format f: {a: u8} = { a: u16be, ", "yield { a = a as u8 } }"},
    {"format f: u8? = if true then u8 ", ""},
    {"format f = { u16be as later, yield later::A }", "enum later: u16 { A = 1 }"},
    {"import pn", "g"},
    {"import png\n" MAIN "png ", "::header"},
    {"const c = let (f, n) = (|x| x, ", "1) in f(n)"},
};

static const char *const MALFORMED[] = {
    MAIN "{ a: later, b: bytes(true), c: ",
    MAIN "bytes(true)",
    MAIN "{ a: u8 b",
    MAIN "u8 x",
    MAIN "u8 )",
    MAIN "u8 \"",
    MAIN "\"a\\q",
    MAIN "\"a\n",
    MAIN "\"\\x8",
    MAIN "@",
    MAIN "\xc3",
    "const x = 0z",
    "const x = 'ab",
    "const x = 99999999999999999999999",
    "format a = u8 format a(",
    "format f(x, x, ",
    "enum e: u8 { A = 300, ",
    "enum e: str { ",
    "import no_such_file\n",
    "import png\n" MAIN "{ a: png::nothing, ",
    MAIN "{ a: u8, a: ",
    MAIN "bytes(1, 2",
    MAIN "{ t: u8, n = match t { any => 0, 1 => 1 } }",
    MAIN "slice(true, ",
    MAIN "{ a: u8 + ",
    MAIN "{ a = \"x\" + ",
    MAIN "{ a = true && 1 + 1 && ",
    MAIN "{ a = if 1 then ",
    MAIN "{ a: u8 where a == 300, ",
    MAIN "{ a = len([]), ",
    MAIN "{ a: { _xs = [] }, ",
    MAIN "{ a: later, check(a + 1), ",
    MAIN "{ a = later(1 + true), ",
    MAIN "{ a: later(bytes(true), ",
    MAIN "{ a: repeat(later), bytes(a), ",
    MAIN "{ h: { w: later }, bytes(h.x), ",
    MAIN "{ t: u8, a: match t { \"x\" => ",
    MAIN "{ t: u8, a: match t { 0 => u8, 1 => rest, ",
    MAIN "{ t: u8, a = match t { 0 => 1, 0 => 2, ",
    MAIN "{ t: u8, a = match t { 0 => 1 }, ",
    MAIN "{ _x: A(u8), n = match _x { B(n) => n, _ => 0u8 } }\nconst c = ",
    MAIN "{ a: ascii(u8), b: ??",
    MAIN "{ a: ??, b: bytes(true) }",
    MAIN "{ a: repeat({}), ",
    MAIN "{ a: \"AB\" | \"ABC\", ",
    MAIN "{ a: u16, ",
    MAIN "{ c: u8, f = [|y| y + c] }",
    MAIN "msb_first({ a: u8, ",
    MAIN "{ a: main, ",
    "fn f(x) = (later(x), x + 1, x && true, ",
    "fn f(x) = x(x)\nconst c = ",
    "const x = 1 / 0\nconst y = ",
    ITEM MAIN "{ x: item, n = match x { A(n) => n }, ",
};

Test(verdicts, partial_texts_can_go_on) {
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(PARTIAL); i++) {
        const char *why, *text = PARTIAL[i].text;
        Verdict verdict = verdict_of(&arena, "t.fmc", text, strlen(text), &why);
        cr_expect(verdict == VERDICT_PARTIAL, "`%s` is %s: %s", text, verdict_name(verdict), why);
        Session session;
        const char *whole = arena_printf(&arena, "%s%s", text, PARTIAL[i].rest);
        Status status = session_open(&session, &(Request){"t.fmc", .text = whole});
        cr_expect(status == STATUS_OK, "`%s` is not valid: %s", whole, session.diags.list.items[0]->message);
        session_close(&session);
    }
    arena_free(&arena);
}

Test(verdicts, a_certain_failure_wins) {
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(MALFORMED); i++) {
        const char *why;
        Verdict verdict = verdict_of(&arena, "t.fmc", MALFORMED[i], strlen(MALFORMED[i]), &why);
        cr_expect(verdict == VERDICT_MALFORMED, "`%s` is %s", MALFORMED[i], verdict_name(verdict));
    }
    arena_free(&arena);
}

/* The cases of tests/corpus/errors that more text can mend, each with such a text. */
static const char *mending_of(const Source *source) {
    static const struct {
        const char *file, *rest;
    } mendings[] = {
        {"unknown_label.fmc", "format other = first(main, { x: Widht(u8), n: u8 })"},
        {"format_named_before_it_is_declared.fmc", "type wrong = u16"},
    };
    for (size_t i = 0; i < COUNT_OF(mendings); i++)
        if (strcmp(strrchr(source->path, '/') + 1, mendings[i].file) == 0)
            return mendings[i].rest;
    return NULL;
}

Test(verdicts, errors_that_nothing_mends_are_malformed) {
    Arena arena = {0};
    Sources sources = sources_matching(&arena, "tests/corpus/errors/*.fmc");
    cr_expect(sources.len > 0);
    VEC_EACH (i, sources) {
        const Source *source = sources.items[i];
        const char *why, *rest = mending_of(source);
        Verdict verdict = verdict_of(&arena, source->path, source->text, source->size, &why);
        cr_expect(verdict == (rest ? VERDICT_PARTIAL : VERDICT_MALFORMED), "%s is %s", source->path,
                  verdict_name(verdict));
        Session session;
        Status status = session_open(
            &session, &(Request){source->path, .text = arena_printf(&arena, "%s\n%s", source->text, rest ? rest : "")});
        cr_expect((status == STATUS_OK) == (rest != NULL), "%s is not mended", source->path);
        session_close(&session);
    }
    arena_free(&arena);
}
