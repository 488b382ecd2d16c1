/* What is offered never spoils the text, the name that came next is offered, and names that do not fit are not. */
#include <criterion/criterion.h>
#include <string.h>

#include "src/driver/completion.h"
#include "src/lsp/mention.h"
#include "tests/unit/drafts.h"

/* The names, each between two spaces. */
static const char *offered(Arena *arena, const char *path, const char *text, size_t size) {
    Session session;
    const Source *source = source_new(arena, path, text, size);
    Offers offers = completion_find(&session, &(Request){0}, source, source->size);
    Text names = {.arena = arena};
    text_add(&names, " ");
    VEC_EACH (i, offers)
        if (offers.items[i].kind != OFFER_KEYWORD)
            text_printf(&names, "%s ", offers.items[i].name);
    session_close(&session);
    return text_string(&names);
}

static bool lists(Arena *arena, const char *names, const char *name, size_t size) {
    return strstr(names, arena_printf(arena, " %.*s ", (int)size, name)) != NULL;
}

#define MAIN "format main = "
#define FIELDS "{ n: u8, s: ascii(rest), ok = n > 0, x: f32be, h: { w: u16be, t: utf8(rest) }, p = (1, true), "
#define ITEM "format item = A({ 1, then u8 }) | B({ 2, then u8 }) | C(3)\n"
#define COLOR "enum color: u8 { Red = 0, Green = 1 }\n"

/* With no `unwanted`, the names are just those that are wanted, in that order. */
static const struct {
    const char *text, *wanted, *unwanted;
} CASES[] = {
    {MAIN FIELDS "b: bytes(h.", "w t", NULL},
    {MAIN FIELDS "b = p.", "0 1", NULL},
    {MAIN FIELDS "b = n.", "", NULL},
    {MAIN FIELDS "b: bytes(", "n h p len remaining", "s ok x u8 rest main from_utf8 Some"},
    {MAIN FIELDS "b: bytes(o", "ok", NULL},
    {MAIN FIELDS "b: bytes(n + ", "n h", "s u8"},
    {MAIN FIELDS "b: fail(", "s h from_utf8", "n ok x p len"},
    {MAIN FIELDS "b: check(", "ok n s any", "u8"},
    {MAIN FIELDS "b: ", "u8 u16be bytes optional Some", "n len u16 flag emit"},
    {MAIN FIELDS "b: u8 writes min(", "n b len", "u8 s"},
    {MAIN FIELDS "b: u16", "u16be u16le", NULL},
    {MAIN "big_endian({ a: u16", "u16 u16be u16le", NULL},
    {MAIN "msb_first({ a: ", "bits flag aligned", "u8 bytes"},
    {MAIN "ascii(", "rest bytes slice", "u8 utf8 end"},
    {"format f = loop(0, |n| n < 3, ", "uint", "u8 rest bytes peek"},
    {"format raw = rest\nformat word = u16be\n" MAIN "utf8(", "raw", "word"},
    {ITEM MAIN "{ i: item, n = match i { ", "A B C", NULL},
    {ITEM MAIN "{ i: item, n = match i { B(n) => n, ", "A C", NULL},
    {ITEM MAIN "{ i: item, n = match i { B(1) => 1, A(n) if n > 0 => n, C(_) | ", "A B", NULL},
    {ITEM MAIN "{ i: optional(item), n = match i { None => 0, ", "Some", NULL},
    {ITEM MAIN "{ i: optional(item), n = match i { Some(", "A B C", NULL},
    {COLOR MAIN "{ c: u8 as color, n = match c { color::Red => 0, ", "color::Green color", NULL},
    {COLOR MAIN "{ c: u8 as color, n = match c { color::Red => 0, color::", "Green", NULL},
    {COLOR MAIN "u8 as ", "color u32 bool", "str never"},
    {COLOR "type t = [u8]\nfn f(x: ", "color t str count", "u16be"},
    {"const two = 2\nconst s = \"x\"\n" MAIN "{ t: u8, n = match t { ", "two", NULL},
    {"enum e: ", "u8 i64", "f32"},
    {"extern fn f() -> u8 ! {host}\nformat g ! {read, ", "fail seek host", "read"},
    {"extern fn f() -> u8 ! {", "fail", NULL},
    {"import zl", "zlib", NULL},
    {"import zlib\n" MAIN "zlib::", "main inflated", "u8"},
    {"fn double(x: u8) = x * 2\n" MAIN "{ xs: rest, ys = map(xs, ", "double", "remaining"},
    {"fn f(r) = r.width * r.", "width", NULL},
    {MAIN "{ `a b`: u8, `if`: u8, c: bytes(", "`if`", "if"},
    {MAIN "{ a: { inner: u8 }, b: bytes(", "a", "inner b"},
    {MAIN "{ len: utf8(rest), b: bytes(", "len", ""},
    {MAIN "{ a: u8, b: later(", "a u8", ""},
    {MAIN "{ a: u8 ", "", NULL},
    {MAIN "{ a: u8, // b: ", "", NULL},
    {MAIN "fail(\"a ", "", NULL},
    {"format ", "", NULL},
};

static void expect_each(Arena *arena, const char *text, const char *names, const char *words, bool is_wanted) {
    for (size_t size; *words; words += size + (words[size] == ' ')) {
        size = strcspn(words, " ");
        cr_expect(lists(arena, names, words, size) == is_wanted, "after `%s`, `%.*s` is %s among:%s", text, (int)size,
                  words, is_wanted ? "not" : "wrongly", names);
    }
}

Test(completion, offers_only_what_fits) {
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *text = CASES[i].text, *names = offered(&arena, "/t.fmc", text, strlen(text));
        const char *all = *CASES[i].wanted ? arena_printf(&arena, " %s ", CASES[i].wanted) : " ";
        expect_each(&arena, text, names, CASES[i].wanted, true);
        if (CASES[i].unwanted)
            expect_each(&arena, text, names, CASES[i].unwanted, false);
        else
            cr_expect(strcmp(names, all) == 0, "after `%s` it offers:%s", text, names);
    }
    arena_free(&arena);
}

static bool reaches_past(Arena *arena, Map *seen, const Def *def, uint32_t cut) {
    bool reaches = false;
    map_put(arena, seen, def, def);
    for (size_t i = 0; !reaches && i < def->uses.len; i++) {
        const Def *used = def->uses.items[i];
        reaches = used->module == def->module &&
                  (used->decl->span.end > cut || (!map_get(seen, used) && reaches_past(arena, seen, used, cut)));
    }
    return reaches;
}

/* Whether the definition with the cut depends on one that is not whole before it. */
static bool uses_what_follows(Session *whole, uint32_t cut) {
    VEC_EACH (i, whole->module->defs) {
        const Def *def = whole->module->defs.items[i];
        if (def->decl->span.end > cut)
            return def->locals.len > 0 || reaches_past(&whole->arena, &(Map){0}, def, cut);
    }
    return false;
}

/* Whether a token is a use of something that is built in, imported, or defined in the text before it. A field or a
 * label has no one definition: it counts if the text before it gives a type to what it belongs to. */
static bool is_defined_before(Session *whole, const Mention *mention) {
    Span at = mention->token.span, origin = mention->origin;
    if (mention->kind == MENTION_PRIMITIVE || mention->kind == MENTION_BUILT_IN_TYPE)
        return true;
    if (mention->declares || !origin.source)
        return false;
    bool is_spread = mention->binding && mention->binding->span.source->text[mention->binding->span.start] == '.';
    if (is_spread && uses_what_follows(whole, at.start))
        return false;
    if (mention->kind != MENTION_FIELD && mention->kind != MENTION_LABEL)
        return origin.source != at.source || origin.end <= at.start;
    const Node *owner = mention->kind == MENTION_FIELD ? mention->node->children[0] : mention->node;
    UType *type = utype_find(infer_typing(whole->infer, owner->uvar)->type);
    const UPart *part = utype_part(&whole->arena, type, (Key){.label = mention->token.name});
    return type->kind != UTYPE_VAR && part && !part->claim && part->cause.end <= at.start &&
           !uses_what_follows(whole, at.start);
}

static void try_names(Arena *arena, const Source *source, uint32_t cut, const char *names) {
    for (size_t size; *++names; names += size) {
        size = *names == '`' ? strcspn(names + 1, "`") + 2 : strcspn(names, " ");
        /* The space ends the name, which would else be taken as unfinished. */
        const char *why, *text = arena_printf(arena, "%.*s%.*s ", (int)cut, source->text, (int)size, names);
        Verdict verdict = verdict_of(arena, source->path, text, strlen(text), &why);
        cr_expect(verdict == VERDICT_PARTIAL, "%s: `%.*s` spoils `%s`: %s", source->path, (int)size, names,
                  text_before(arena, source, cut), why);
    }
}

static size_t try_cuts(const Source *source, unsigned next_one_in, unsigned append_one_in) {
    Session whole;
    size_t tried = 0;
    bool is_valid = session_open(&whole, &(Request){.source = source}) == STATUS_OK;
    Mentions mentions = is_valid ? mentions_of(&whole, whole.module) : (Mentions){0};
    VEC_EACH (i, mentions) {
        const Mention *mention = &mentions.items[i];
        Span span = mention->token.span;
        if (!mention->token.name || !strcmp(mention->token.name, "_") || !is_sampled(source, span.start, next_one_in))
            continue;
        Arena arena = {0};
        const char *why, *names = offered(&arena, source->path, source->text, span.start);
        /* It is not only if a name is hidden further down. */
        bool is_sound = verdict_of(&arena, source->path, source->text, span.start, &why) == VERDICT_PARTIAL;
        if (is_sound && is_defined_before(&whole, mention))
            cr_expect(lists(&arena, names, source->text + span.start, span.end - span.start),
                      "%s: `%s` is not offered after `%s`", source->path, mention->token.name,
                      text_before(&arena, source, span.start));
        tried++;
        if (is_sound && hash_mix(span.start, source->size) % append_one_in == 0)
            try_names(&arena, source, span.start, names);
        arena_free(&arena);
    }
    session_close(&whole);
    return tried;
}

static void try_files(const char *pattern, unsigned next_one_in, unsigned append_one_in) {
    Arena arena = {0};
    Sources sources = specs_to_try(&arena, pattern);
    size_t tried = 0;
    VEC_EACH (i, sources)
        tried += try_cuts(sources.items[i], next_one_in, append_one_in);
    cr_expect(tried > 0, "no valid spec matches %s", pattern);
    arena_free(&arena);
}

Test(completion, in_the_corpus) {
    try_files("tests/corpus/*/*.fmc", 30, 40);
}

Test(completion, in_the_bundled_formats) {
    try_files("formats/*.fmc", 300, 100);
}
