/* Words the resolver's errors, and looks for what the author meant. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "elab/syntax/foreign.h"
#include "elab/syntax/idiom.h"
#include "elab/syntax/resolver.h"

static const char *const NOUNS[NAMESPACE_COUNT] = {"format", "value", "type", "import"};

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
    const char *foreign = foreign_name(r->arena, space, name);
    if (suggestion.best || foreign)
        return suggestion.best ? suggestion.best : foreign;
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

static bool is_field(const Term *term) {
    return term->kind == TERM_FIELD || term->kind == TERM_COMPUTED;
}

static const Term *field_of(const Term *block, Name name) {
    for (size_t i = 0; block && block->kind == TERM_BLOCK && i < block->children.len; i++)
        if (is_field(block->children.items[i]) && block->children.items[i]->name == name)
            return block->children.items[i];
    return NULL;
}

/* A field of that name anywhere in the term, which ends before `place`. */
static const Term *inner_field(const Term *term, Name name, Span place) {
    const Term *found = is_field(term) && term->name == name && term->span.end <= place.start ? term : NULL;
    for (size_t i = 0; !found && i < term->children.len; i++)
        found = inner_field(term->children.items[i], name, place);
    return found;
}

/* Explains a field of a block around the name, which comes too late. */
static bool explain_later_field(Resolver *r, Diag *diag, Name name) {
    for (size_t i = r->blocks.len; name && i-- > 0;) {
        const Term *later = field_of(r->blocks.items[i], name);
        if (later) {
            diag_note(diag, later->name_span, "`%s` is not known until this item has been read", name);
            diag_help(diag, "an item sees only the fields before it; to test a field, write `%s: F where ...`", name);
            return true;
        }
    }
    return false;
}

static Name closest_field(const Resolver *r, Name name) {
    Suggestion suggestion = {.wanted = name};
    VEC_EACH (i, r->blocks)
        VEC_EACH (j, r->blocks.items[i]->children)
            if (is_field(r->blocks.items[i]->children.items[j]))
                suggestion_offer(&suggestion, r->blocks.items[i]->children.items[j]->name);
    return suggestion.best;
}

/* Whether a term is a use of a format, as `name` or as `name(...)`. */
static bool uses_format(const Term *term, const Def *def) {
    const Term *name = term->kind == TERM_CALL ? term->children.items[0] : term;
    return name->kind == TERM_NAME && !name->module && name->name == def->name;
}

/* The first item of a block around the term at hand that reads this format, with no name or as a field; or NULL. */
static const Term *item_reading(const Resolver *r, const Def *def) {
    VEC_EACH (i, r->blocks)
        VEC_EACH (j, r->blocks.items[i]->children) {
            const Term *item = r->blocks.items[i]->children.items[j];
            if (uses_format(item->kind == TERM_FIELD || item->kind == TERM_SPREAD ? item->children.items[0] : item,
                            def))
                return item;
        }
    return NULL;
}

/* Adds an argument to each use of a format in a term. Returns whether there was one. */
static bool pass_argument(Diag *diag, const Term *term, const Def *def, Name name) {
    bool is_use = uses_format(term, def), found = is_use;
    if (is_use)
        diag_fix(diag, span_after(term->kind == TERM_CALL ? term_last(term)->span : term->span),
                 term->kind == TERM_CALL ? ", %s" : "(%s)", name);
    for (size_t i = 0; !is_use && i < term->children.len && term->kind != TERM_PROJECT; i++)
        found |= pass_argument(diag, term->children.items[i], def, name);
    return found;
}

/* The name, which `use` spells, is a field of another definition. */
static void explain_foreign_field(Resolver *r, Diag *diag, Span use, const Def *owner, const Term *field) {
    const Term *item = item_reading(r, owner);
    Name name = field->name;
    diag_note(diag, field->name_span, "`%s` is a field of `%s`", name, owner->name);
    if (item && name[0] == '_') {
        diag_help(diag, "a name that starts with `_` is known only in its own block: keep the field, as `%s`",
                  name + 1);
        fix_rename(r->context, diag, owner->decl->span, (Rename){name, name + 1});
        if (item->kind == TERM_FIELD)
            diag_fix(diag, use, "%s.%s", item->name, name + 1);
        fix_rename(r->context, diag, r->def->decl->span, (Rename){name, name + 1});
    } else if (item && item->kind == TERM_FIELD) {
        diag_help(diag, "take it from the field that holds it");
        diag_fix(diag, use, "%s.%s", item->name, name);
    } else if (item && item->kind != TERM_SPREAD) {
        diag_help(diag, "an item with no name is dropped; `..` adds its fields to this block");
        diag_fix(diag, span_before(item->span), "..");
    } else {
        diag_help(diag, "a definition sees only its own fields and parameters: pass `%s` to it", name);
        const Terms *params = &r->def->decl->params;
        if (r->def->kind == DEF_FORMAT && pass_argument(diag, owner->decl->body, r->def, name)) {
            diag_fix(diag, span_after(params->len ? params->items[params->len - 1]->span : r->def->span),
                     params->len ? ", %s" : "(%s)", name);
            diag_fix(diag, use, "%s", name);
        }
    }
}

/* The earlier item of a block around `use` that holds the field `inner`; or NULL. */
static const Term *holder_of(const Resolver *r, const Term *inner, Span use) {
    VEC_EACH (i, r->blocks)
        VEC_EACH (j, r->blocks.items[i]->children) {
            const Term *item = r->blocks.items[i]->children.items[j];
            if (span_contains(item->span, inner->span) && !span_contains(item->span, use))
                return item;
        }
    return NULL;
}

/* Explains a field that exists, but is not in scope. */
static bool explain_field(Resolver *r, Diag *diag, Span use, Name name) {
    if (explain_later_field(r, diag, name))
        return true;
    const Term *inner = r->blocks.len ? inner_field(r->blocks.items[0], name, diag->span) : NULL;
    if (inner) {
        const Term *holder = holder_of(r, inner, use);
        diag_note(diag, inner->name_span, "`%s` is known only inside this block", name);
        diag_help(diag, "take it from the field that holds the block, as in `outer.%s`, or spread that with `..`",
                  name);
        if (holder && holder->kind == TERM_FIELD && name[0] != '_')
            diag_fix(diag, use, "%s.%s", holder->name, name);
        else if (holder && (holder->kind == TERM_BLOCK || holder->kind == TERM_CALL) && name[0] != '_')
            diag_fix(diag, span_before(holder->span), "..");
        return true;
    }
    const Def *owner = NULL;
    for (size_t i = 0; i < r->module->defs.len && !(owner && item_reading(r, owner)); i++)
        if (r->module->defs.items[i] != r->def && field_of(r->module->defs.items[i]->decl->body, name))
            owner = r->module->defs.items[i];
    if (owner)
        explain_foreign_field(r, diag, use, owner, field_of(owner->decl->body, name));
    return owner != NULL;
}

/* Kaitai's `_parent.size`. */
static bool explain_parent(Resolver *r, Diag *diag, const Term *term) {
    const char *after = term->span.source->text + term->span.end;
    if (find_word("_parent _root parent root", term->name) < 0 || *after != '.')
        return false;
    Name name = name_intern(r->context->names, after + 1, word_size(after + 1));
    Span use = {term->span.source, term->span.start, term->span.end + 1 + (uint32_t)strlen(name)};
    diag_help(diag, "a format sees only the fields before it and its parameters: pass it what it needs");
    if (scope_find(r, NAMESPACE_VALUE, NULL, name, NULL).binding)
        return diag_suggest(diag, use, name);
    explain_field(r, diag, use, name);
    return true;
}

static void suggest_import(Resolver *r, Diag *diag, Name module) {
    diag_help(diag, "add `import %s` to this file", module);
    if (r->module && r->module->defs.len && bundled_source(r->arena, module))
        diag_fix(diag, (Span){r->module->source, 0, 0}, "import %s\n", module);
}

static void report_unknown_module(Resolver *r, const Term *term, Name module) {
    Span span = {term->span.source, term->span.start, term->span.start + (uint32_t)strlen(module)};
    Diag *diag = diag_error(r->diags, DIAG_UNKNOWN_NAME, span, "there is no import named `%s`", module);
    if (scope_find(r, NAMESPACE_TYPE, NULL, module, NULL).def) {
        diag_help(diag, "the members of an enum start with a capital letter");
        diag_fix(diag, term->name_span, "%s", camel_case(r->arena, term->name));
    } else if (!diag_suggest(diag, span, closest_name(r, NAMESPACE_MODULE, r->module, module))) {
        suggest_import(r, diag, module);
    }
}

static bool explain_other_namespace(Resolver *r, Diag *diag, Namespace space, const Term *term, const Term *call) {
    Name name = term->name;
    const Def *type = scope_find(r, NAMESPACE_TYPE, term->module, name, NULL).def;
    Resolution format = scope_find(r, NAMESPACE_FORMAT, term->module, name, NULL);
    if (type && type->kind == DEF_ENUM && space == NAMESPACE_FORMAT && type->decl->type) {
        const char *base = type->decl->type->name;
        diag_help(diag, "`%s` is an enum: read its integer, and convert that", name);
        if (call && call->children.len == 2)
            diag_fix(diag, call->span, "%s as %s", span_text(r->arena, term_last(call)->span),
                     span_text(r->arena, term->span));
        else
            diag_fix(diag, term->span, "%s%s as %s", base, base[1] && base[2] ? "le" : "",
                     span_text(r->arena, term->span));
    } else if (type && space != NAMESPACE_TYPE) {
        diag_help(diag, "`%s` is a type, which describes values and reads nothing", name);
        if (space == NAMESPACE_FORMAT && type->kind == DEF_TYPE && type->module == r->module &&
            !type->decl->is_extern && !type->decl->broken)
            diag_fix(diag, (Span){type->span.source, type->decl->span.start, type->span.start}, "format ");
    } else if (space == NAMESPACE_TYPE && format.rule && format.rule->result->kind == WRITTEN_BASE) {
        diag_help(diag, "`%s` is a format; the type that it yields is `%s`", name,
                  base_name(format.rule->result->base));
        diag_fix(diag, term->span, "%s", base_name(format.rule->result->base));
    } else if (space == NAMESPACE_FORMAT && !term->module && bundled_source(r->arena, name)) {
        suggest_import(r, diag, name);
    } else {
        return false;
    }
    return true;
}

/* Whether the definition at hand names one of these, which are separated by spaces. */
static bool mentions(const Resolver *r, const char *words) {
    enum { LONGEST_READ = 4000 };
    Span span = r->def->decl->span;
    for (uint32_t at = span.start, size; at < span.end && at - span.start < LONGEST_READ; at += size + 1) {
        size = (uint32_t)word_size(span.source->text + at);
        if (size && size < 8 && find_word(words, arena_copy(r->arena, span.source->text + at, size)) >= 0)
            return true;
    }
    return false;
}

/* A number of a width that has no format, such as `u4`, `u48be` or `f16le`. The nearest name would read something else.
 * Kaitai Struct counts bytes where others count bits, and the other names in the definition show which is meant. */
static bool explain_width(Resolver *r, Diag *diag, const Term *term) {
    Name name = term->name;
    if (!name[0] || !strchr("uisbf", name[0]) || !isdigit((unsigned char)name[1]))
        return false;
    char *order;
    unsigned long n = strtoul(name + 1, &order, 10);
    char family = name[0] == 's' ? 'i' : name[0];
    if (n == 0 || n > UINT16_MAX || (*order && find_word("be le", order) < 0))
        return false;
    const char *ending = *order ? order : "le";
    if (family != 'b' && name[0] != 'i' && (n == 1 || n == 2 || n == 4 || n == 8)) {
        const char *bytes = arena_printf(r->arena, "%c%lu%s", family, n * 8, n == 1 ? "" : ending);
        const char *bits = n < 8 ? arena_printf(r->arena, "bits(%lu)", n) : family == 'i' ? "i8" : "u8";
        bool counts_bytes = family == 'f' || (n == 8 ? mentions(r, "u1 u2 u4 u2le u2be u4le u4be s2le s2be s4le s4be")
                                                     : *order || name[0] == 's' ||
                                                           !mentions(r, "u3 u5 u6 u7 u8 u12 u16le u16be u32le u32be"));
        diag_help(diag, "numbers are named by their bits: for %lu byte%s write `%s`, and for %lu bit%s `%s`", n,
                  n == 1 ? "" : "s", bytes, n, n == 1 ? "" : "s", bits);
        diag_fix(diag, term->span, "%s", counts_bytes ? bytes : bits);
        static const Rename others[] = {{"u1", "u8"}, {"u2", "u16le"}, {"u4", "u32le"}};
        for (size_t i = 0; counts_bytes && !*order && i < COUNT_OF(others); i++)
            fix_rename(r->context, diag, r->def->decl->span, others[i]);
    } else if (family != 'b' && foreign_name(r->arena, NAMESPACE_FORMAT, name)) {
        return false;
    } else if (family == 'f') {
        diag_help(diag, "a float has 32 or 64 bits, as in `f32le`; read any other as an integer or as bytes");
    } else if (n > 64) {
        diag_help(diag, "an integer has at most 64 bits; read this one as bytes");
        diag_fix(diag, term->span, "bytes(%lu)", (n + 7) / 8);
    } else if (family == 'b' || n % 8 != 0) {
        diag_help(diag, "a field of %lu bits is `bits(%lu)`, inside `..msb_first({ ... })` or `..lsb_first({ ... })`",
                  n, n);
        diag_fix(diag, term->span,
                 strcmp(name, "b1") == 0 ? "flag"
                 : family == 'i'         ? "signed_bits(%lu)"
                                         : "bits(%lu)",
                 n);
    } else {
        diag_help(diag, "`uint(n)` and `int(n)` read an integer of `n` bytes");
        diag_fix(diag, term->span, "%s_endian(%s(%lu))", *ending == 'b' ? "big" : "little",
                 family == 'i' ? "int" : "uint", n / 8);
    }
    return true;
}

static bool explain_format(Resolver *r, Diag *diag, const Term *term, const Term *call) {
    if (!call || call->children.len != 2)
        return explain_width(r, diag, term);
    return diag_suggest(diag, call->span,
                        foreign_sized_format(r->arena, term->name, span_text(r->arena, term_last(call)->span)));
}

void report_unknown(Resolver *r, Namespace space, const Term *term, const Term *call) {
    const Def *import = term->module && r->module ? map_get(&r->module->names[NAMESPACE_MODULE], term->module) : NULL;
    if (term->module && !import) {
        report_unknown_module(r, term, term->module);
        return;
    }
    if (r->lacks_fields && space == NAMESPACE_VALUE && !call && !import)
        return;
    if (space <= NAMESPACE_VALUE) {
        Namespace other = space == NAMESPACE_FORMAT ? NAMESPACE_VALUE : NAMESPACE_FORMAT;
        if (is_resolved(scope_find(r, other, term->module, term->name, call))) {
            if (space == NAMESPACE_FORMAT)
                report_not_format(r, call ? call : term);
            else
                report_not_value(r, call ? call : term);
            return;
        }
    }
    const char *noun = call && space == NAMESPACE_VALUE ? "function" : NOUNS[space];
    Diag *diag = import ? diag_error(r->diags, DIAG_UNKNOWN_NAME, term->name_span, "`%s` has no %s named `%s`",
                                     term->module, noun, term->name)
                        : diag_error(r->diags, DIAG_UNKNOWN_NAME, term->name_span, "there is no %s named `%s`", noun,
                                     term->name);
    if (!r->loader || !diags_want_advice(r->diags) || explain_other_namespace(r, diag, space, term, call))
        return;
    if (space == NAMESPACE_FORMAT && !import && explain_format(r, diag, term, call))
        return;
    bool may_be_field = space == NAMESPACE_VALUE && !call && !import;
    if (call && space == NAMESPACE_VALUE && scope_find(r, space, NULL, term->name, NULL).binding &&
        !foreign_name(r->arena, space, term->name)) {
        diag_help(diag, "`%s` is a field, and cannot be called; to take an element, write `%s[i]`", term->name,
                  term->name);
        if (call->children.len == 2)
            diag_fix(diag, call->span, "%s[%s]", term->name, span_text(r->arena, term_last(call)->span));
    } else if (may_be_field && (explain_parent(r, diag, term) || explain_field(r, diag, term->span, term->name))) {
        return;
    } else if (!diag_suggest(diag, term->name_span,
                             closest_name(r, space, import ? import->imported : NULL, term->name)) &&
               may_be_field) {
        explain_later_field(r, diag, closest_field(r, term->name));
    }
}

static bool starts_on_new_line(const Term *call) {
    Span callee = call->children.items[0]->span;
    const char *gap = callee.source->text + callee.end;
    return gap[strspn(gap, " \t\r")] == '\n';
}

void report_arity(Resolver *r, const Term *term, const char *usage, size_t wanted, size_t given) {
    const char *name = span_excerpt(r->arena, (term->kind == TERM_CALL ? term->children.items[0] : term)->span);
    Diag *diag = diag_error(r->diags, DIAG_ARITY, term->span, "`%s` takes %zu argument%s, but is given %zu", name,
                            wanted, wanted == 1 ? "" : "s", given);
    const Term *last = given ? term_last(term) : NULL;
    if (strcmp(name, "repeat") == 0 && given == 2) {
        const Term *other = term->children.items[1];
        bool counts_first = names_format(r, last) || last->kind == TERM_BLOCK;
        diag_help(diag, "to read an item a known number of times, write `[item; count]`");
        diag_fix(diag, term->span, "[%s; %s]", span_text(r->arena, (counts_first ? last : other)->span),
                 span_text(r->arena, (counts_first ? other : last)->span));
    } else if (wanted == 0 && starts_on_new_line(term)) {
        diag_help(diag, "if the next line is an item of its own, a comma is missing after `%s`", name);
        diag_fix(diag, span_after(term->children.items[0]->span), ",");
    } else if (wanted == 0 && given == 1 && usage) {
        diag_help(diag, "to read it a number of times, write `[%s; count]`", name);
        diag_fix(diag, term->span, "[%s; %s]", name, span_text(r->arena, last->span));
    } else if (given == 0 && (strcmp(name, "int") == 0 || strcmp(name, "uint") == 0)) {
        diag_help(diag, "`%s(size)` reads so many bytes; a number of a fixed size is named by its bits", name);
        diag_fix(diag, term->span, "%c32le", *name);
    } else if (usage) {
        diag_help(diag, "it is written `%s`", usage);
    }
}

void report_duplicate(Resolver *r, const char *what, Name name, Span span, Span first) {
    Diag *diag = diag_error(r->diags, DIAG_DUPLICATE, span, "there is already %s named `%s`", what, name);
    diag_note(diag, first, "the first one is here");
    diag_help(diag, strcmp(what, "a field") == 0 ? "rename one of them; bytes that need no name can be read as `_: F`"
                                                 : "rename one of them");
}
