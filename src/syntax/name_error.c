/* Words the resolver's errors, and looks for what the author meant. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "src/syntax/resolver.h"

static const char *const NOUNS[NAMESPACE_COUNT] = {"format", "value", "type", "import"};

/* What other languages call our built-in names. */
static const struct {
    Namespace space;
    const char *theirs, *ours;
} HABITS[] = {
    {NAMESPACE_FORMAT, "byte", "u8"},
    {NAMESPACE_FORMAT, "char", "u8"},
    {NAMESPACE_FORMAT, "short", "i16le"},
    {NAMESPACE_FORMAT, "long", "i64le"},
    {NAMESPACE_FORMAT, "float", "f32le"},
    {NAMESPACE_FORMAT, "double", "f64le"},
    {NAMESPACE_FORMAT, "u8le", "u8"},
    {NAMESPACE_FORMAT, "u8be", "u8"},
    {NAMESPACE_FORMAT, "bool", "u8 as bool"},
    {NAMESPACE_FORMAT, "str", "utf8(bytes_until(0))"},
    {NAMESPACE_FORMAT, "strz", "utf8(bytes_until(0))"},
    {NAMESPACE_FORMAT, "string", "utf8(bytes_until(0))"},
    {NAMESPACE_FORMAT, "eof", "end"},
    {NAMESPACE_FORMAT, "assert", "check"},
    {NAMESPACE_FORMAT, "seek", "at"},
    {NAMESPACE_FORMAT, "varint", "uleb128"},
    {NAMESPACE_FORMAT, "many", "repeat"},
    {NAMESPACE_VALUE, "null", "None"},
    {NAMESPACE_VALUE, "nil", "None"},
    {NAMESPACE_VALUE, "length", "len"},
    {NAMESPACE_VALUE, "sizeof", "len"},
    {NAMESPACE_VALUE, "strlen", "len"},
    {NAMESPACE_VALUE, "reduce", "fold"},
    {NAMESPACE_TYPE, "string", "str"},
    {NAMESPACE_TYPE, "bytes", "[u8]"},
    {NAMESPACE_TYPE, "int", "i64"},
    {NAMESPACE_TYPE, "usize", "u64"},
    {NAMESPACE_TYPE, "size_t", "u64"},
    {NAMESPACE_TYPE, "float", "f64"},
    {NAMESPACE_TYPE, "double", "f64"},
};

static const char *habit_for(Resolver *r, Namespace space, Name name) {
    for (size_t i = 0; i < COUNT_OF(HABITS); i++)
        if (HABITS[i].space == space && strcmp(HABITS[i].theirs, name) == 0)
            return HABITS[i].ours;
    const char *width = name + (name[0] == 'u');
    if (space == NAMESPACE_VALUE || strncmp(width, "int", 3) != 0)
        return NULL;
    unsigned long bits = strtoul(width + 3, NULL, 10);
    if (bits != 8 && bits != 16 && bits != 32 && bits != 64)
        return NULL;
    return arena_printf(r->arena, "%c%lu%s", name[0], bits, space == NAMESPACE_FORMAT && bits > 8 ? "le" : "");
}

static void offer_module(Suggestion *suggestion, const Module *module, Namespace space) {
    for (size_t i = 0; module && i < module->defs.len; i++)
        if (map_get(&module->names[space], module->defs.items[i]->name))
            suggestion_offer(suggestion, module->defs.items[i]->name);
}

static const char *closest_name(Resolver *r, Namespace space, const Module *within, Name name) {
    Suggestion suggestion = {.wanted = name};
    if (!r->loader || !diags_want_advice(r->diags))
        return NULL;
    if (within) {
        offer_module(&suggestion, within, space);
        return suggestion.best;
    }
    for (size_t i = r->scope.len; i-- > 0;)
        if (r->scope.items[i]->space == space)
            suggestion_offer(&suggestion, r->scope.items[i]->name);
    offer_module(&suggestion, r->module, space);
    const char *habit = habit_for(r, space, name);
    if (suggestion.best || habit)
        return suggestion.best ? suggestion.best : habit;
    offer_module(&suggestion, r->loader->prelude, space);
    for (BaseType base = 0; space == NAMESPACE_TYPE && base <= BASE_CODE_TABLE; base++)
        suggestion_offer(&suggestion, base_name(base));
    for (Prim prim = 0; space <= NAMESPACE_VALUE && prim < PRIM_COUNT; prim++) {
        const PrimRow *row = prim_row(prim);
        if (!(row->flags & RULE_SYNTAX) && (row->sorts & (space == NAMESPACE_FORMAT ? SORT_FORMAT : SORT_EXPR)))
            suggestion_offer(&suggestion, row->name);
    }
    return suggestion.best;
}

static const Term *field_of(const Term *block, Name name) {
    for (size_t i = 0; block && block->kind == TERM_BLOCK && i < block->children.len; i++) {
        const Term *item = block->children.items[i];
        if ((item->kind == TERM_FIELD || item->kind == TERM_COMPUTED) && item->name == name)
            return item;
    }
    return NULL;
}

/* Explains a field that exists, but is not in scope. */
static bool explain_field(Resolver *r, Diag *diag, Name name) {
    for (size_t i = r->blocks.len; i-- > 0;) {
        const Term *later = field_of(r->blocks.items[i], name);
        if (later) {
            diag_note(diag, later->name_span, "`%s` is not known until this item has been read", name);
            diag_help(diag, "an item sees only the fields before it; to test a field, write `%s: F where ...`", name);
            return true;
        }
    }
    for (size_t i = 0; i < r->module->defs.len; i++) {
        const Def *def = r->module->defs.items[i];
        const Term *field = def == r->def ? NULL : field_of(def->decl->body, name);
        if (field) {
            diag_note(diag, field->name_span, "`%s` is a field of `%s`", name, def->name);
            diag_help(diag,
                      "a definition sees only its own fields: pass `%s` as a parameter, or take it from a `%s` "
                      "that was read, as in `x.%s`",
                      name, def->name, name);
            return true;
        }
    }
    return false;
}

static void report_unknown_module(Resolver *r, const Term *term, Name module) {
    Span span = {term->span.source, term->span.start, term->span.start + (uint32_t)strlen(module)};
    Diag *diag = diag_error(r->diags, DIAG_UNKNOWN_NAME, span, "there is no import named `%s`", module);
    if (scope_find(r, NAMESPACE_TYPE, NULL, module, NULL).def)
        diag_help(diag, "the members of an enum start with a capital letter");
    else if (!diag_suggest(diag, span, closest_name(r, NAMESPACE_MODULE, r->module, module)))
        diag_help(diag, "add `import %s` to this file", module);
}

static bool explain_other_namespace(Resolver *r, Diag *diag, Namespace space, const Term *term) {
    Name name = term->name;
    const Def *type = scope_find(r, NAMESPACE_TYPE, term->module, name, NULL).def;
    Meaning format = scope_find(r, NAMESPACE_FORMAT, term->module, name, NULL);
    if (type && type->kind == DEF_ENUM && space == NAMESPACE_FORMAT && type->decl->type) {
        const char *base = type->decl->type->name;
        diag_help(diag, "`%s` is an enum: read its integer, and convert that", name);
        diag_fix(diag, term->span,
                 arena_printf(r->arena, "%s%s as %s", base, base[1] && base[2] ? "le" : "",
                              span_excerpt(r->arena, term->span)));
    } else if (type && space != NAMESPACE_TYPE) {
        diag_help(diag, "`%s` is a type, which describes values and reads nothing", name);
    } else if (space == NAMESPACE_TYPE && format.rule && format.rule->result->kind == WRITTEN_BASE) {
        diag_help(diag, "`%s` is a format; the type that it yields is `%s`", name,
                  base_name(format.rule->result->base));
        diag_fix(diag, term->span, base_name(format.rule->result->base));
    } else if (space == NAMESPACE_FORMAT && !term->module && bundled_source(r->arena, name)) {
        diag_help(diag, "`%s` is a bundled format: add `import %s` to this file", name, name);
    } else if (space == NAMESPACE_FORMAT && strchr("uib", name[0]) && isdigit((unsigned char)name[1]) &&
               strtoul(name + 1, NULL, 10) % 8 != 0 && strspn(name + 1, "0123456789") == strlen(name + 1)) {
        diag_help(diag,
                  "numbers are named by their bits, as in `u16be`; for a field of %s bits, write "
                  "`msb_first({ x: bits(%s), ... })`",
                  name + 1, name + 1);
    } else {
        return false;
    }
    return true;
}

void report_unknown(Resolver *r, Namespace space, const Term *term, const Term *call) {
    const Def *import = term->module && r->module ? map_get(&r->module->names[NAMESPACE_MODULE], term->module) : NULL;
    if (term->module && !import) {
        report_unknown_module(r, term, term->module);
        return;
    }
    if (space <= NAMESPACE_VALUE) {
        Namespace other = space == NAMESPACE_FORMAT ? NAMESPACE_VALUE : NAMESPACE_FORMAT;
        if (meaning_exists(scope_find(r, other, term->module, term->name, call))) {
            (space == NAMESPACE_FORMAT ? report_not_format : report_not_value)(r, call ? call : term);
            return;
        }
    }
    const char *noun = call && space == NAMESPACE_VALUE ? "function" : NOUNS[space];
    Diag *diag = import ? diag_error(r->diags, DIAG_UNKNOWN_NAME, term->name_span, "`%s` has no %s named `%s`",
                                     term->module, noun, term->name)
                        : diag_error(r->diags, DIAG_UNKNOWN_NAME, term->name_span, "there is no %s named `%s`", noun,
                                     term->name);
    if (!r->loader || !diags_want_advice(r->diags) || explain_other_namespace(r, diag, space, term))
        return;
    if (call && space == NAMESPACE_VALUE && scope_find(r, space, NULL, term->name, NULL).binding)
        diag_help(diag, "`%s` is a field, and cannot be called; to take an element, write `%s[i]`", term->name,
                  term->name);
    else if (space != NAMESPACE_VALUE || call || import || !explain_field(r, diag, term->name))
        diag_suggest(diag, term->name_span, closest_name(r, space, import ? import->imported : NULL, term->name));
}

static bool is_field_value(const Resolver *r, const Term *term, TermKind kind) {
    return r->item && r->item->kind == kind && r->item->children.items[0] == term;
}

/* Swaps the `:` of the field at hand for `=`, or the reverse. */
static void fix_field(Resolver *r, Diag *diag, const char *separator) {
    Span gap = {r->item->span.source, r->item->name_span.end, r->item->children.items[0]->span.start};
    diag_fix(diag, gap, separator);
}

static bool names_format(Resolver *r, const Term *term) {
    const Term *name = term->kind == TERM_CALL ? term->children.items[0] : term;
    return name->kind == TERM_NAME && !meaning_exists(scope_find(r, NAMESPACE_VALUE, name->module, name->name, NULL)) &&
           meaning_exists(scope_find(r, NAMESPACE_FORMAT, name->module, name->name, NULL));
}

static const char *source_of(Resolver *r, const Term *term) {
    return arena_copy(r->arena, term->span.source->text + term->span.start, term->span.end - term->span.start);
}

void report_not_format(Resolver *r, const Term *term) {
    const char *text = span_excerpt(r->arena, term->span);
    Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, term->span, "`%s` is a value, but a format belongs here", text);
    bool on_format = term->children.len > 0 && names_format(r, term->children.items[0]);
    if (on_format && (term->kind == TERM_INDEX || (term->kind == TERM_OPERATOR && term->prim == PRIM_MULTIPLY))) {
        diag_help(diag, "a format is repeated with `[item; count]`");
        diag_fix(
            diag, term->span,
            arena_printf(r->arena, "[%s; %s]", source_of(r, term->children.items[0]), source_of(r, term_last(term))));
    } else if (on_format) {
        diag_help(diag, "read it into a field first, then compute with that: `_raw: %s, name = _raw ...`",
                  span_excerpt(r->arena, term->children.items[0]->span));
    } else if (is_field_value(r, term, TERM_FIELD)) {
        diag_help(diag, "`:` reads a field; to compute one, use `=`");
        fix_field(r, diag, " = ");
    } else if (r->def && r->def->decl->body == term) {
        diag_help(diag, "to define a value, use `const` or `fn`; for a format that reads nothing, write `yield %s`",
                  text);
    } else {
        diag_help(diag, "to read nothing and give this value, use `yield`");
        diag_fix(diag, (Span){term->span.source, term->span.start, term->span.start}, "yield ");
    }
}

void report_not_value(Resolver *r, const Term *term) {
    const char *text = span_excerpt(r->arena, term->span);
    Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, term->span, "`%s` is a format, but a value belongs here", text);
    BaseType base;
    if (term->kind == TERM_CALL && term->children.len == 2 && base_from_name(term->children.items[0]->name, &base)) {
        diag_help(diag, "a value is converted with `as`");
        diag_fix(diag, term->span,
                 arena_printf(r->arena, "(%s) as %s", source_of(r, term_last(term)), base_name(base)));
    } else if (is_field_value(r, term, TERM_COMPUTED) && r->def->kind == DEF_FORMAT) {
        diag_help(diag, "`=` computes a field; to read one, use `:`");
        fix_field(r, diag, ": ");
    } else if (r->def->kind != DEF_FORMAT) {
        diag_help(diag, "only a `format` reads input, and `%s` is not one", r->def->name);
    } else {
        diag_help(diag,
                  "read it into a field first, as in `_n: %s`, and use `_n` here; or if this is the argument of "
                  "your own format, mark that parameter with `format`",
                  text);
    }
}

void report_arity(Resolver *r, const Term *term, const char *usage, size_t wanted, size_t given) {
    const char *name = span_excerpt(r->arena, (term->kind == TERM_CALL ? term->children.items[0] : term)->span);
    Diag *diag = diag_error(r->diags, DIAG_ARITY, term->span, "`%s` takes %zu argument%s, but is given %zu", name,
                            wanted, wanted == 1 ? "" : "s", given);
    if (strcmp(name, "repeat") == 0 && given == 2)
        diag_help(diag, "to read an item a known number of times, write `[item; count]`");
    else if (usage)
        diag_help(diag, "it is written `%s`", usage);
}

void report_duplicate(Resolver *r, const char *what, Name name, Span span, Span first) {
    Diag *diag = diag_error(r->diags, DIAG_DUPLICATE, span, "there is already %s named `%s`", what, name);
    diag_note(diag, first, "the first one is here");
    diag_help(diag, "rename one of them");
}
