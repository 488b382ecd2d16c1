/* `reads-nothing`: a label where a format was meant, and `=` where `:` was. */
#include <string.h>

#include "elab/lint/linter.h"
#include "elab/syntax/foreign.h"

/* The format of that name that the spec itself defines, or NULL. */
static const Def *own_format(const Linter *l, Name name) {
    const Module *module = l->def->module;
    for (const Def *def = l->def; def; def = def->owner)
        for (size_t i = 0; i < def->locals.len && diags_want_advice(l->diags); i++)
            if (def->locals.items[i]->name == name && def->locals.items[i]->kind == DEF_FORMAT)
                return def->locals.items[i];
    return map_get(&module->names[NAMESPACE_FORMAT], name);
}

/* What to write in place of a label that has no payload, or NULL. */
static const char *format_named(const Linter *l, Name name, Name label) {
    Prim prim = rule_find(&l->loader->rules, name, SORT_FORMAT, 0);
    bool is_built_in = prim != PRIM_COUNT && rule_takes(rule_of(&l->loader->rules, prim), 0);
    return own_format(l, name) || is_built_in || map_get(&l->def->module->names[NAMESPACE_MODULE], name)
               ? name
               : foreign_name(l->arena, NAMESPACE_FORMAT, label);
}

static bool names_signature(Name name) {
    return strstr(name, "magic") || strstr(name, "signature") ||
           find_word("sig sync marker fourcc header id ident tag riff", name + (name[0] == '_')) >= 0;
}

static Diag *report_label(const Linter *l, const Node *label) {
    return diag_warning(l->diags, DIAG_READS_NOTHING, label->span,
                        "with a capital, `%s` is the label of a variant, and reads nothing", label->as.key.label);
}

/* `Bytes(4)` */
static void lint_label_with_size(const Linter *l, const Node *label, Name name) {
    const char *size = lint_text(l, label->children[0]), *meant = foreign_sized_format(l->arena, name, size);
    if (own_format(l, name) && own_format(l, name)->params.len == 1)
        meant = arena_printf(l->arena, "%s(%s)", name, size);
    if (meant)
        diag_suggest(
            diag_warning(l->diags, DIAG_READS_NOTHING, label->span,
                         "with a capital, `%s` is the label of a variant: this reads one byte, which must be %s",
                         label->as.key.label, size),
            label->span, meant);
}

/* `Array(3, u8)` and the like, from Construct and Rust. The table of idioms has the fix for each. */
static bool lint_label_as_combinator(const Linter *l, const Ancestry *at) {
    const Node *label = at->node;
    Prim payload = label->children[0]->prim;
    if (parent_prim(at) != PRIM_FIELD || (strcmp(label->as.key.label, "Pointer") == 0 && payload != PRIM_TUPLE) ||
        find_word("Array Vec GreedyRange PrefixedArray Prefixed Option Optional Const PascalString CString "
                  "PaddedString Pointer Peek Aligned FixedSized Select",
                  label->as.key.label) < 0)
        return false;
    Diag *diag = diag_warning(l->diags, DIAG_READS_NOTHING, label->span,
                              "with a capital, `%s` is the label of a variant: this reads each of its parts once",
                              label->as.key.label);
    diag_help(diag, "a format's name is in lower case; for a label, choose another name");
    return true;
}

/* `_ => Err("unknown kind")` */
static void lint_label_as_failure(const Linter *l, const Ancestry *at) {
    const Node *label = at->node;
    if ((parent_prim(at) != PRIM_ARM && parent_prim(at) != PRIM_IF) || label->count == 0 ||
        label->children[0]->prim != PRIM_MAGIC ||
        find_word("Err Error Fail Invalid Unsupported", label->as.key.label) < 0 ||
        label->children[0]->as.literal->kind != LITERAL_STRING ||
        !strpbrk(label->children[0]->as.literal->data, "abcdefghijklmnopqrstuvwxyz"))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_READS_NOTHING, label->span,
                              "with a capital, `%s` is the label of a variant: this expects the text in the input",
                              label->as.key.label);
    diag_help(diag, "`fail(\"why\")` rejects the input; to read this text, put `b` before the quotes");
    diag_fix(diag, label->span, "fail(%s)", lint_text(l, label->children[0]));
}

static void lint_label(const Linter *l, const Ancestry *at) {
    lint_label_as_failure(l, at);
    const Node *label = at->node;
    Prim parent = parent_prim(at);
    bool is_alone = lint_type(l, label)->parts.len == 1;
    if (label->count && is_alone && lint_label_as_combinator(l, at))
        return;
    if (label->count ? !is_alone || decimal_value(label->children[0]) < 0 : parent == PRIM_RESULT)
        return;
    Name name = name_of(l->loader->context.names, snake_case(l->arena, label->as.key.label));
    const Def *def = own_format(l, name);
    if (label->count) {
        lint_label_with_size(l, label, name);
    } else if (!at->up) {
        if (def && def != l->def)
            diag_suggest(report_label(l, label), label->span, name);
    } else if (is_alone && (format_named(l, name, label->as.key.label) || parent == PRIM_FIELD)) {
        Diag *diag = report_label(l, label);
        const char *meant = format_named(l, name, label->as.key.label);
        if (!meant && names_signature(at->up->node->as.binding->name) &&
            !strpbrk(label->as.key.label, "abcdefghijklmnopqrstuvwxyz"))
            meant = arena_printf(l->arena, "\"%s\"", label->as.key.label);
        if (!diag_suggest(diag, label->span, meant))
            diag_help(diag, "a format's name is in lower case: define `format %s = ...`; or write `yield %s`", name,
                      label->as.key.label);
    } else if (def && def != l->def && def->params.len == 0 && def->type &&
               utype_find(def->type)->kind == UTYPE_RECORD) {
        Diag *diag = report_label(l, label);
        diag_help(diag, "to read `%s` here, make it the payload; to read nothing, write `yield %s`", name,
                  label->as.key.label);
        diag_fix(diag, span_after(label->span), "(%s)", name);
    }
}

/* Capitals, or a long number in hexadecimal. */
static bool looks_like_signature(const Linter *l, const Node *node) {
    const Literal *literal = node->as.literal;
    return literal->kind == LITERAL_STRING
               ? strpbrk(literal->data, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") && !strchr(literal->data, ' ')
               : literal->magnitude > UINT8_MAX && string_starts_with(lint_text(l, node), "0x");
}

/* `magic = "RIFF"`. Other names may well be those of constant fields, unless the block opens with one. */
static void lint_computed_literal(const Linter *l, const Ancestry *at) {
    const Node *field = at->node, *value = field->children[0], *block = at->up->node;
    const Binding *binding = field->as.binding;
    bool is_list = value->prim == PRIM_LIST && value->count > 0;
    const Node *first = is_list ? value->children[0] : value;
    if (first->prim != PRIM_LITERAL || field->count > 1 || map_get(&l->used, binding))
        return;
    const Literal *literal = first->as.literal;
    bool is_number = literal->kind == LITERAL_INTEGER && !literal->negative;
    bool is_text = literal->kind == LITERAL_STRING || literal->kind == LITERAL_BYTES;
    bool opens = block->children[0] == field && !at->up->up && block->count > 1 && looks_like_signature(l, first);
    bool is_plain = is_number && decimal_value(first) >= 0 && find_word("id tag header", binding->name) >= 0;
    if (!(is_number || (is_text && literal->size > 0)) || is_plain ||
        !(names_signature(binding->name) || opens || literal->kind == LITERAL_BYTES))
        return;
    Diag *diag = diag_warning(l->diags, DIAG_READS_NOTHING, field->span,
                              "`=` computes a field, so this reads nothing, and any input passes");
    Span equals = span_between(binding->span, value->span);
    if (is_text || is_list || literal->magnitude <= UINT8_MAX) {
        diag_help(diag, "to read these bytes, use `:`; for a constant field, write `%s: yield %s`", binding->name,
                  lint_excerpt(l, value));
        diag_fix(diag, equals, ": ");
    } else {
        diag_help(diag, "read the number, in its byte order, and test it; for a constant field, write `%s: yield %s`",
                  binding->name, lint_excerpt(l, value));
        diag_fix(diag, equals, ": %sbe where %s == ", base_name(base_smallest(literal->magnitude, false)),
                 binding->name);
    }
}

void lint_reads_nothing(Linter *l, const Ancestry *at) {
    if (at->node->sort == SORT_FORMAT && at->node->prim == PRIM_VARIANT)
        lint_label(l, at);
    else if (at->node->sort == SORT_FORMAT && at->node->prim == PRIM_FIELD)
        lint_computed_literal(l, at);
}
