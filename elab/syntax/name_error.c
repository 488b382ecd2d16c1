/* Words the resolver's errors, and looks for what the author meant. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "elab/syntax/foreign.h"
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

/* Explains a field that exists, but is not in scope. */
static bool explain_field(Resolver *r, Diag *diag, Name name) {
    if (explain_later_field(r, diag, name))
        return true;
    const Term *inner = r->blocks.len ? inner_field(r->blocks.items[0], name, diag->span) : NULL;
    if (inner) {
        diag_note(diag, inner->name_span, "`%s` is known only inside this block", name);
        diag_help(diag, "take it from the field that holds the block, as in `outer.%s`, or spread that with `..`",
                  name);
        return true;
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
        diag_fix(diag, term->span, "%s%s as %s", base, base[1] && base[2] ? "le" : "",
                 span_excerpt(r->arena, term->span));
    } else if (type && space != NAMESPACE_TYPE) {
        diag_help(diag, "`%s` is a type, which describes values and reads nothing", name);
    } else if (space == NAMESPACE_TYPE && format.rule && format.rule->result->kind == WRITTEN_BASE) {
        diag_help(diag, "`%s` is a format; the type that it yields is `%s`", name,
                  base_name(format.rule->result->base));
        diag_fix(diag, term->span, "%s", base_name(format.rule->result->base));
    } else if (space == NAMESPACE_FORMAT && !term->module && bundled_source(r->arena, name)) {
        diag_help(diag, "`%s` is a bundled format: add `import %s` to this file", name, name);
    } else {
        return false;
    }
    return true;
}

/* A number of a width that has no format, such as `u4`, `u48be` or `f16le`. The nearest name would read something else.
 */
static bool explain_width(Resolver *r, Diag *diag, Name name) {
    if (!name[0] || !strchr("uibf", name[0]) || !isdigit((unsigned char)name[1]))
        return false;
    char *order;
    unsigned long bits = strtoul(name + 1, &order, 10);
    bool is_big = strcmp(order, "be") == 0;
    if (bits == 0 || (*order && ((!is_big && strcmp(order, "le") != 0) || bits % 8 != 0 ||
                                 foreign_name(r->arena, NAMESPACE_FORMAT, name))))
        return false;
    if (name[0] == 'f')
        diag_help(diag, "a float has 32 or 64 bits, as in `f32le`; read any other as an integer or as bytes");
    else if (bits % 8 != 0)
        diag_help(diag,
                  "numbers are named by their bits, as in `u16be`; for a %lu-bit field, write "
                  "`msb_first({ x: bits(%lu), ... })`",
                  bits, bits);
    else if (bits > 64)
        diag_help(diag, "an integer has at most 64 bits; read this one as `bytes(%lu)`", bits / 8);
    else
        diag_help(diag, "read an integer of %lu bytes with `%s_endian(%s(%lu))`", bits / 8, is_big ? "big" : "little",
                  name[0] == 'i' ? "int" : "uint", bits / 8);
    return true;
}

static bool explain_format(Resolver *r, Diag *diag, const Term *term, const Term *call) {
    if (!call || call->children.len != 2)
        return explain_width(r, diag, term->name);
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
        if (meaning_exists(scope_find(r, other, term->module, term->name, call))) {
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
    if (!r->loader || !diags_want_advice(r->diags) || explain_other_namespace(r, diag, space, term))
        return;
    if (space == NAMESPACE_FORMAT && !import && explain_format(r, diag, term, call))
        return;
    const char *advice = import ? NULL : foreign_advice(space, term->name);
    bool may_be_field = space == NAMESPACE_VALUE && !call && !import;
    if (call && space == NAMESPACE_VALUE && scope_find(r, space, NULL, term->name, NULL).binding) {
        diag_help(diag, "`%s` is a field, and cannot be called; to take an element, write `%s[i]`", term->name,
                  term->name);
    } else if (may_be_field && explain_field(r, diag, term->name)) {
        return;
    } else if (advice) {
        diag_help(diag, "%s", advice);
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
    if (strcmp(name, "repeat") == 0 && given == 2)
        diag_help(diag, "to read an item a known number of times, write `[item; count]`");
    else if (wanted == 0 && starts_on_new_line(term))
        diag_help(diag, "if the next line is an item of its own, a comma is missing after `%s`", name);
    else if (wanted == 0 && given == 1 && usage)
        diag_help(diag, "to read it a number of times, write `[%s; count]`", name);
    else if (given == 0 && (strcmp(name, "int") == 0 || strcmp(name, "uint") == 0))
        diag_help(diag, "`%s(size)` reads so many bytes; a number of a fixed size is written as `%c32le`", name, *name);
    else if (usage)
        diag_help(diag, "it is written `%s`", usage);
}

void report_duplicate(Resolver *r, const char *what, Name name, Span span, Span first) {
    Diag *diag = diag_error(r->diags, DIAG_DUPLICATE, span, "there is already %s named `%s`", what, name);
    diag_note(diag, first, "the first one is here");
    diag_help(diag, strcmp(what, "a field") == 0 ? "rename one of them; bytes that need no name can be read as `_: F`"
                                                 : "rename one of them");
}
