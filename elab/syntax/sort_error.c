/* Words the errors of a value where a format belongs, and the reverse. The term's place often shows what was meant. */
#include <string.h>

#include "elab/syntax/foreign.h"
#include "elab/syntax/resolver.h"

static bool is_field_value(const Resolver *r, const Term *term, TermKind kind) {
    return r->item && r->item->kind == kind && r->item->children.items[0] == term;
}

/* Swaps the `:` of the field at hand for `=`, or the reverse. */
static void fix_field(Resolver *r, Diag *diag, const char *separator) {
    Span gap = {r->item->span.source, r->item->name_span.end, r->item->children.items[0]->span.start};
    diag_fix(diag, gap, "%s", separator);
}

/* Makes a format of the definition at hand. */
static void fix_keyword(const Resolver *r, Diag *diag) {
    diag_fix(diag, (Span){r->def->span.source, r->def->decl->span.start, r->def->span.start}, "format ");
}

static bool is_defined(Resolver *r, Namespace space, const Term *name) {
    return is_resolved(scope_find(r, space, name->module, name->name, NULL));
}

static const Term *head_of(const Term *term) {
    return term->kind == TERM_CALL ? term->children.items[0] : term;
}

bool names_format(Resolver *r, const Term *term) {
    const Term *name = head_of(term);
    return name->kind == TERM_NAME && !is_defined(r, NAMESPACE_VALUE, name) && is_defined(r, NAMESPACE_FORMAT, name);
}

static bool could_be_value(Resolver *r, const Term *term) {
    const Term *name = head_of(term);
    if (name->kind == TERM_NAME)
        return is_defined(r, NAMESPACE_VALUE, name) && !is_defined(r, NAMESPACE_FORMAT, name);
    return term->kind == TERM_LAMBDA || term->kind == TERM_PROJECT ||
           (term->kind == TERM_OPERATOR && term->prim != PRIM_BIT_OR) ||
           (term->kind == TERM_LITERAL && term->literal->kind == LITERAL_INTEGER);
}

static const char *source_of(Resolver *r, const Term *term) {
    return span_text(r->arena, term->span);
}

bool report_swapped(Resolver *r, const Term *format, const Term *value, const char *usage) {
    if (!names_format(r, value) || !could_be_value(r, format))
        return false;
    bool format_is_first = format->span.start < value->span.start;
    const Term *first = format_is_first ? format : value, *second = format_is_first ? value : format;
    Span both = span_join(first->span, second->span), between = {both.source, first->span.end, second->span.start};
    Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, both, "the format `%s` and the value `%s` have changed places",
                            span_excerpt(r->arena, value->span), span_excerpt(r->arena, format->span));
    diag_help(diag, "it is written `%s`", usage);
    diag_fix(diag, both, "%s%s%s", source_of(r, second), span_text(r->arena, between), source_of(r, first));
    return true;
}

/* A parameter that lacks the word `format` is one mistake, though it shows both in the body and at each call. Returns
 * whether it has been reported from the other side. */
static bool is_echo(Resolver *r, const Binding *param, Sort seen_as) {
    static const Sort sides[] = {SORT_FORMAT, SORT_EXPR};
    const Sort *earlier = map_get(&r->unmarked, param);
    if (!earlier)
        map_put(r->arena, &r->unmarked, param, &sides[seen_as == SORT_EXPR]);
    return earlier && *earlier != seen_as;
}

static void fix_param(Diag *diag, const Binding *param) {
    diag_fix(diag, span_before(param->span), "format ");
}

static const Binding *param_named(Resolver *r, const Term *term) {
    const Term *name = head_of(term);
    const Binding *binding =
        name->kind == TERM_NAME ? scope_find(r, NAMESPACE_VALUE, name->module, name->name, NULL).binding : NULL;
    return binding && binding->kind == BINDING_PARAM && binding->def->kind == DEF_FORMAT && !binding->annotation
               ? binding
               : NULL;
}

/* `[u8, n]`. */
static bool advise_count(Resolver *r, Diag *diag, const Term *term) {
    const Term *list = r->list;
    if (!list || list->children.len != 2 || term_last(list) != term || !names_format(r, list->children.items[0]))
        return false;
    diag_help(diag, "a count follows `;`, as in `[item; count]`");
    diag_fix(diag, (Span){list->span.source, list->children.items[0]->span.end, term->span.start}, "; ");
    return true;
}

/* `u16le[n]`, `char[16]` or `u8 * 4`. */
static bool advise_array(Resolver *r, Diag *diag, const Term *term) {
    if (term->kind != TERM_INDEX && !(term->kind == TERM_OPERATOR && term->prim == PRIM_MULTIPLY))
        return false;
    bool counts_first = term->kind == TERM_OPERATOR && names_format(r, term_last(term));
    const Term *item = term->children.items[counts_first];
    bool is_unknown = item->kind == TERM_NAME && !is_defined(r, NAMESPACE_VALUE, item) && !names_format(r, item);
    const char *meant = is_unknown ? foreign_name(r->arena, NAMESPACE_FORMAT, item->name) : NULL;
    const char *count = source_of(r, term->children.items[!counts_first]);
    const char *sized = item->kind == TERM_NAME && (is_unknown || names_format(r, item))
                            ? foreign_sized_format(r->arena, item->name, count)
                            : NULL;
    if (!meant && !sized && !names_format(r, item))
        return false;
    diag->message = arena_printf(r->arena, "`%s` is not how a format is repeated", span_excerpt(r->arena, term->span));
    if (meant && strcmp(item->name, "char") == 0) {
        diag_help(diag, "read text with `ascii(bytes(n))`, or with `ascii(padded(n, 0))` if zeros fill it up");
        diag_fix(diag, term->span, "%s", sized);
    } else if (sized) {
        diag_suggest(diag, term->span, sized);
    } else {
        diag_help(diag, "write `[item; count]`");
        diag_fix(diag, term->span, "[%s; %s]", meant ? meant : source_of(r, item), count);
    }
    return true;
}

/* `png.chunk`. */
static bool advise_import(Resolver *r, Diag *diag, const Term *term) {
    const Term *owner = term->kind == TERM_PROJECT && !term->literal ? term->children.items[0] : NULL;
    if (!owner || owner->kind != TERM_NAME || is_defined(r, NAMESPACE_VALUE, owner) || !r->module ||
        !map_get(&r->module->names[NAMESPACE_MODULE], owner->name))
        return false;
    diag->message = arena_printf(r->arena, "`%s` is an import, and has no fields", owner->name);
    diag_help(diag, "the names of an import follow `::`");
    diag_fix(diag, (Span){term->span.source, owner->span.end, term->name_span.start}, "::");
    return true;
}

/* `u32be == 7` or `u8 + 1`. */
static bool advise_computed(Resolver *r, Diag *diag, const Term *term) {
    if (term->children.len == 0 || !names_format(r, term->children.items[0]))
        return false;
    const Term *format = term->children.items[0];
    const char *read = source_of(r, format);
    const char *rest = span_text(r->arena, (Span){term->span.source, format->span.end, term->span.end});
    bool is_field = is_field_value(r, term, TERM_FIELD) && format->span.start == term->span.start;
    Name field = is_field ? r->item->name : NULL;
    diag->message = arena_printf(r->arena, "`%s` is a format, so it has no value until it is read into a field",
                                 span_excerpt(r->arena, format->span));
    if (field && term->kind == TERM_OPERATOR && (prim_row(term->prim)->flags & RULE_COMPARES)) {
        diag_help(diag, "to test a field, use `where`");
        diag_fix(diag, term->span, "%s where %s%s", read, field, rest);
        return true;
    }
    diag_help(diag, "read it into a field first, and compute with that; a name that starts with `_` is not kept");
    if (field)
        diag_fix(diag, span_join(r->item->name_span, term->span), "_%s: %s, %s = _%s%s", field, read, field, field,
                 rest);
    return true;
}

/* `signature: magic`, beside `const magic = "RIFF"`. With `=` it would read nothing, and let any input pass. */
static bool advise_signature(Resolver *r, Diag *diag, const Term *term) {
    const Def *def =
        term->kind == TERM_NAME ? scope_find(r, NAMESPACE_VALUE, term->module, term->name, NULL).def : NULL;
    const Term *value = def && def->kind == DEF_CONST && def->module == r->module ? def->decl->body : NULL;
    if (!value || value->kind != TERM_LITERAL)
        return false;
    const Literal *literal = value->literal;
    bool is_hexadecimal = literal->kind == LITERAL_INTEGER && string_starts_with(source_of(r, value), "0x");
    if (literal->kind == LITERAL_STRING || literal->kind == LITERAL_BYTES ||
        (is_hexadecimal && literal->magnitude <= UINT8_MAX)) {
        diag_help(diag, "a `const` reads nothing; to read exactly these bytes, define a format");
        diag_fix(diag, span_before(def->decl->span), "format %s = %s\n", term->name, source_of(r, value));
        return true;
    }
    if (!is_hexadecimal || !is_field_value(r, term, TERM_FIELD) || r->item->children.len > 1)
        return false;
    diag_help(diag, "a `const` reads nothing; read the number, in its byte order, and test it");
    diag_fix(diag, span_before(term->span), "%sbe where %s == ", base_name(base_smallest(literal->magnitude, false)),
             r->item->name);
    return true;
}

static bool wants_bytes(const Resolver *r, const Term *term) {
    const Written *type = r->argument.term == term ? r->argument.type : NULL;
    return type && type->kind == WRITTEN_SEQ;
}

void report_not_format(Resolver *r, const Term *term) {
    const Binding *param = wants_bytes(r, term) || is_field_value(r, term, TERM_COMPUTED) ? NULL : param_named(r, term);
    if (param && is_echo(r, param, SORT_FORMAT))
        return;
    const char *text = span_excerpt(r->arena, term->span);
    Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, term->span, "`%s` is a value, but a format belongs here", text);
    if (advise_array(r, diag, term) || advise_import(r, diag, term) || advise_computed(r, diag, term) ||
        (!param && advise_count(r, diag, term)) || (!wants_bytes(r, term) && advise_signature(r, diag, term)))
        return;
    if (param) {
        diag_help(diag, "if `%s` is to be a format, mark it as one; to read nothing and give it, write `yield %s`",
                  param->name, text);
        fix_param(diag, param);
    } else if (wants_bytes(r, term)) {
        diag_help(diag, "to read that many bytes, use `bytes`; for bytes that are already read, write `yield %s`",
                  text);
        diag_fix(diag, term->span, "bytes(%s)", source_of(r, term));
    } else if (term->kind == TERM_NAME && names_count(term->name) && r->item && r->item->kind == TERM_FIELD &&
               !names_count(r->item->name) &&
               (is_field_value(r, term, TERM_FIELD) ||
                (r->list && r->list->children.len == 1 && is_field_value(r, r->list, TERM_FIELD)))) {
        diag_help(diag, "to read that many bytes, use `bytes`; to copy the number, use `=`");
        diag_fix(diag, r->item->children.items[0]->span, "bytes(%s)", text);
    } else if (is_field_value(r, term, TERM_FIELD)) {
        diag_help(diag, "`:` reads a field; to compute one, use `=`");
        fix_field(r, diag, " = ");
    } else if (r->def && r->def->decl->body == term) {
        diag_help(diag, "to define a value, use `const` or `fn`; for a format that reads nothing, write `yield %s`",
                  text);
    } else if (term->kind == TERM_OPERATOR && term->prim == PRIM_EQUAL && term_last(term)->kind == TERM_LITERAL &&
               term->children.items[0]->kind == TERM_NAME && !is_defined(r, NAMESPACE_VALUE, term->children.items[0])) {
        diag_help(diag, "a literal in a format's place reads exactly those bytes");
        diag_fix(diag, span_between(term->children.items[0]->span, term_last(term)->span), ": ");
    } else if (term->kind == TERM_OPERATOR && (prim_row(term->prim)->flags & RULE_COMPARES)) {
        diag_help(diag, "to reject input unless this holds, use `check`; to give the answer, use `yield`");
        diag_fix(diag, term->span, "check(%s)", source_of(r, term));
    } else {
        diag_help(diag, "to read nothing and give this value, use `yield`");
        diag_fix(diag, span_before(term->span), "yield ");
    }
}

/* The item with no name, in the innermost block, that reads the format of this name; or NULL. */
static const Term *earlier_item(const Resolver *r, const Term *name) {
    const Term *block = r->blocks.len ? r->blocks.items[r->blocks.len - 1] : NULL;
    for (size_t i = 0; block && diags_want_advice(r->diags) && i < block->children.len; i++)
        if (head_of(block->children.items[i])->kind == TERM_NAME &&
            head_of(block->children.items[i])->name == name->name)
            return block->children.items[i];
    return NULL;
}

bool report_label_for_format(Resolver *r, const Term *label, const Term *call) {
    if (!could_be_value(r, term_last(call)) || term_last(call)->kind == TERM_LITERAL || r->draft)
        return false;
    Name name = name_of(r->context->names, snake_case(r->arena, label->name));
    const Def *def = scope_find(r, NAMESPACE_FORMAT, NULL, name, call).def;
    bool is_called = def && def->params.len + 1 == call->children.len;
    const char *sized = foreign_sized_format(r->arena, name, source_of(r, term_last(call)));
    if (!is_called && !(sized && call->children.len == 2))
        return false;
    diag_suggest(diag_error(r->diags, DIAG_WRONG_SORT, call->span,
                            "with a capital, `%s` is the label of a variant, so a format belongs inside it",
                            label->name),
                 is_called ? label->span : call->span, is_called ? name : sized);
    return true;
}

/* Whether the term at hand is in a loop, a lambda or an arm, from which a read cannot be moved out. */
static bool is_under_pattern(const Resolver *r) {
    const Scoped *innermost = scope_now(r);
    return innermost && innermost->binding && innermost->binding->kind == BINDING_PATTERN;
}

/* Whether a term is all of a value, or an item or a branch of it. */
static bool is_result_of(const Term *term, const Term *value) {
    bool is_result = term == value;
    if (value->kind == TERM_REPLICATE)
        return term == value->children.items[0];
    if (value->kind == TERM_FOR || value->kind == TERM_ARM)
        return term == term_last(value);
    for (size_t i = 1; !is_result && (value->kind == TERM_IF || value->kind == TERM_MATCH) && i < value->children.len;
         i++)
        is_result =
            value->kind == TERM_IF ? term == value->children.items[i] : is_result_of(term, value->children.items[i]);
    return is_result;
}

void report_not_value(Resolver *r, const Term *term) {
    const Binding *param = r->argument.term == term ? r->argument.param : NULL;
    if (param && param->def->kind != DEF_FORMAT)
        param = NULL;
    if (param && is_echo(r, param, SORT_EXPR))
        return;
    const char *text = span_excerpt(r->arena, term->span);
    Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, term->span, "`%s` is a format, but a value belongs here", text);
    const Term *value = r->item && r->item->kind == TERM_COMPUTED ? r->item->children.items[0] : NULL;
    if (value && r->def->kind == DEF_FORMAT && is_result_of(term, value)) {
        diag_help(diag, "`=` computes a field; to read one, use `:`");
        fix_field(r, diag, ": ");
    } else if (r->def->kind != DEF_FORMAT) {
        diag_help(diag, "only a `format` reads input, and `%s` is not one", r->def->name);
        if (r->def->decl->body == term)
            fix_keyword(r, diag);
    } else if (term->kind == TERM_NAME && earlier_item(r, term)) {
        diag_help(diag, "an item with no name is dropped: read it into a field");
        diag_fix(diag, span_before(earlier_item(r, term)->span), "%s: ", term->name);
    } else if (param) {
        diag_note(diag, param->span, "`%s` takes a value here", param->def->name);
        diag_help(diag, "write `format %s` to let it take a format; or read `_%s: %s` first, and pass `_%s`",
                  param->name, param->name, text, param->name);
    } else {
        diag_help(diag, "read it into a field first, and use that here; a name that starts with `_` is not kept");
        const Rule *rule =
            term->kind == TERM_NAME ? scope_find(r, NAMESPACE_FORMAT, term->module, term->name, NULL).rule : NULL;
        if (rule && rule->result->kind == WRITTEN_BASE && r->item && !is_under_pattern(r) && r->blocks.len &&
            r->item->span.start > r->blocks.items[r->blocks.len - 1]->span.start) {
            diag_fix(diag, span_before(r->item->span), "_%s_n: %s, ", r->item->name, source_of(r, term));
            diag_fix(diag, term->span, "_%s_n", r->item->name);
        }
    }
}

void report_read_in_value(Resolver *r, const Term *field) {
    const Term *value = field->children.items[0];
    Diag *diag = diag_error(r->diags, DIAG_WRONG_SORT, field->span, "`:` reads a field, but this block is a value");
    if (!names_format(r, value)) {
        diag_help(diag, "the fields of a record are given with `=`");
        diag_fix(diag, (Span){field->span.source, field->name_span.end, value->span.start}, " = ");
    } else if (r->def->kind == DEF_FORMAT && r->item && r->item->kind == TERM_COMPUTED) {
        diag_help(diag, "`=` computes a field; to read one, use `:`");
        fix_field(r, diag, ": ");
    } else if (r->def->kind == DEF_FORMAT) {
        diag_help(diag, "read the block into a field first, and use that field here");
    } else {
        diag_help(diag, "only a `format` reads input");
        fix_keyword(r, diag);
    }
}
