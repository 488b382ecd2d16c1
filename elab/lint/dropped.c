/* `dropped`: fields that are read, and then left out of the result. */
#include <string.h>

#include "elab/lint/linter.h"

enum { DEEPEST_SEARCH = 3, WIDEST_SEARCH = 8 };

/* The name of a field that a value of this type holds, or NULL. */
static Name held_field(UType *type, unsigned depth) {
    type = utype_find(type);
    if (type->kind == UTYPE_RECORD)
        return type->parts.items[0].key.label;
    Name name = NULL;
    for (size_t i = 0; !name && depth < DEEPEST_SEARCH && i < type->parts.len && i < WIDEST_SEARCH; i++)
        if (type->kind != UTYPE_VAR && utype_at(type, i))
            name = held_field(utype_at(type, i), depth + 1);
    return name;
}

static const char *unused_name(const Linter *l, const Node *block, const char *name) {
    UType *record = lint_type(l, block);
    const char *unused = name;
    for (int n = 2; utype_part(l->diags->arena, record, (Key){.label = name_of(l->loader->context.names, unused)}); n++)
        unused = arena_printf(l->arena, "%s%d", name, n);
    return unused;
}

/* The field of `if c then { field }`, or NULL. */
static const Node *lone_field(const Node *item) {
    const Node *block = item->prim == PRIM_IF && item->count == 2 ? item->children[1] : NULL;
    const Node *field = block && block->prim == PRIM_BLOCK && block->count == 1 ? block->children[0] : NULL;
    return field && field->prim == PRIM_FIELD && field->count == 1 && field->children[0]->sort == SORT_FORMAT ? field
                                                                                                              : NULL;
}

static void keep_item(const Linter *l, Diag *diag, const Node *block, const Node *item, Name name) {
    UTypeKind kind = lint_type(l, item)->kind;
    const Node *callee = item->prim == PRIM_CALL ? item->children[0] : item, *field = lone_field(item);
    callee = callee->prim == PRIM_DEF && callee->as.def->module->is_prelude ? item : callee; /* no name for a field */
    UType *record = lint_type(l, block);
    if (name && record->kind == UTYPE_RECORD && callee->prim != PRIM_DEF && kind != UTYPE_RECORD &&
        utype_part(l->diags->arena, record, (Key){.label = name})) {
        diag_help(diag,
                  "this `%s` is a new field, since a field never changes: choose a value with `if`, or build one up "
                  "with `fold(xs, start, |state, x| next)`",
                  name);
    } else if (field) {
        diag_help(diag, "a field that may be absent has its name in front of the `if`");
        diag_fix(diag, span_before(item->span), "%s: ", name);
        diag_fix(diag, item->children[1]->span, "%s", lint_text(l, field->children[0]));
    } else if (kind == UTYPE_RECORD && callee->prim != PRIM_DEF && callee->prim != PRIM_LOCAL) {
        diag_help(diag, "`..` adds its fields to this block; to drop them on purpose, write `_:` before it");
        diag_fix(diag, span_before(item->span), "..");
    } else {
        name = callee->prim == PRIM_DEF ? callee->as.def->name : kind == UTYPE_SEQ ? "items" : "body";
        diag_help(diag, "%s; to drop it on purpose, name it `_`",
                  kind == UTYPE_RECORD ? "give it a name, or add its fields to this block with `..`"
                                       : "give it a name");
        diag_fix(diag, span_before(item->span), "%s: ", unused_name(l, block, name));
    }
}

static bool is_number_format(const Node *node) {
    return prim_row(node->prim)->reads == READS_FIXED && !(prim_row(node->prim)->flags & RULE_SYNTAX);
}

static bool ends_in_label(const Linter *l, const Node *node) {
    return node->prim == PRIM_BLOCK && node->count > 0 && node_last(node)->prim == PRIM_VARIANT &&
           lint_type(l, node)->kind != UTYPE_RECORD;
}

static bool has_branches(Prim prim) {
    return prim == PRIM_CHOICE || prim == PRIM_FIRST || prim == PRIM_IF || prim == PRIM_MATCH || prim == PRIM_ARM;
}

/* All the branches change at once, so that their types still agree. */
static void give_labels(const Linter *l, Diag *diag, const Node *node) {
    if (ends_in_label(l, node))
        diag_fix(diag, span_before(node_last(node)->span), "then ");
    for (size_t i = 0; has_branches(node->prim) && i < node->count; i++)
        if (node->children[i]->sort == SORT_FORMAT)
            give_labels(l, diag, node->children[i]);
}

/* `{ 0x01, Ping }`, and `Terminated` or `BigEndian()` from other tools */
static void lint_label(const Linter *l, const Ancestry *block, const Node *label) {
    const DiagList *earlier = &l->diags->warnings;
    if (earlier->len > 0 && span_equal(earlier->items[earlier->len - 1]->span, label->span))
        return;
    Name name = label->as.key.label;
    Diag *diag = diag_warning(l->diags, DIAG_DROPPED, label->span,
                              "with a capital, `%s` is the label of a variant, which this item drops", name);
    if (strlen(name) == 2 && strspn(name, "0123456789ABCDEF") == 2) {
        diag_help(diag, "a byte in hexadecimal starts with `0x`");
        diag_fix(diag, span_before(label->span), "0x");
    } else if (label == node_last(block->node) && ends_in_label(l, block->node)) {
        diag_help(diag, "a block gives the value of its last item only after `then`");
        while (has_branches(parent_prim(block)))
            block = block->up;
        if (diags_want_advice(l->diags))
            give_labels(l, diag, block->node);
    } else {
        diag_help(diag, "a format's name is in lower case; to keep a variant, give the item a name");
    }
}

static void lint_item(const Linter *l, const Ancestry *at) {
    const Node *item = at->node, *block = at->up->node;
    if (item->prim == PRIM_YIELD) {
        Diag *diag =
            diag_warning(l->diags, DIAG_DROPPED, item->span, "only a `yield` that ends a block gives its value");
        diag_help(diag, "this one is dropped: move it to the end, or compute a field");
        diag_fix(diag, (Span){item->span.source, item->span.start, item->children[0]->span.start},
                 "%s = ", unused_name(l, block, "value"));
        return;
    }
    bool is_meant = item->prim == PRIM_PEEK || item->prim == PRIM_LOOP || node_last(block)->prim == PRIM_RESULT;
    Name name = is_meant ? NULL : held_field(lint_type(l, item), 0);
    if (item->prim == PRIM_VARIANT && (!name || (item == node_last(block) && ends_in_label(l, block))))
        lint_label(l, at->up, item);
    else if (name)
        keep_item(l,
                  diag_warning(l->diags, DIAG_DROPPED, item->span,
                               "this item has no name, so its field `%s` is read and then dropped", name),
                  block, item, name);
    else if ((item->prim == PRIM_FOR || item->prim == PRIM_REPEAT) && node_last(block)->prim != PRIM_RESULT &&
             is_number_format(node_last(item)))
        keep_item(l,
                  diag_warning(l->diags, DIAG_DROPPED, item->span,
                               "this item has no name, so its numbers are read and then dropped"),
                  block, item, NULL);
}

/* Whether its value goes to a step, which must yield the next state, and so cannot become a record. */
static bool ends_a_step(const Ancestry *at) {
    Prim parent = parent_prim(at);
    if (parent == PRIM_LAMBDA)
        return parent_prim(at->up) == PRIM_LOOP || parent_prim(at->up) == PRIM_UNFOLD ||
               parent_prim(at->up) == PRIM_SCAN || parent_prim(at->up) == PRIM_CALL;
    bool passes_on = parent == PRIM_IF || parent == PRIM_MATCH || parent == PRIM_ARM || parent == PRIM_CHOICE ||
                     parent == PRIM_RESULT || at->node->prim == PRIM_RESULT;
    return passes_on && ends_a_step(at->up);
}

/* A block that ends in `then` or `yield` gives no record. */
static void lint_field_before_result(const Linter *l, const Ancestry *at) {
    const Node *field = at->node, *result = node_last(at->up->node);
    const Binding *binding = field->as.binding;
    Prim reads = field->children[0]->prim;
    if (binding->name[0] == '_' || map_get(&l->used, binding) || reads == PRIM_MAGIC || reads == PRIM_BYTE_SET)
        return;
    const Node *value = result->children[0];
    bool yields = value->prim == PRIM_YIELD && value->span.start == result->span.start;
    Diag *diag = diag_warning(l->diags, DIAG_DROPPED, binding->span, "the field `%s` is never used, and is not kept",
                              binding->name);
    diag_note(diag, result->span, "the block gives this in place of its fields");
    if (ends_a_step(at->up)) {
        diag_help(diag, "use it in what the step yields; or, to drop it, name it `_%s`", binding->name);
        diag_fix(diag, binding->span, "_%s", binding->name);
        return;
    }
    diag_help(diag, "to keep the fields, make the last item a field too; to drop this one, name it `_%s`",
              binding->name);
    diag_fix(diag, (Span){result->span.source, result->span.start, (yields ? value->children[0] : value)->span.start},
             yields ? "value = " : "body: ");
}

static bool is_lost_in_braces(const Linter *l, const Node *block) {
    const Node *item = block->children[0];
    UType *type = lint_type(l, item);
    return item->prim != PRIM_FIELD && item->prim != PRIM_SPREAD && item->prim != PRIM_RESULT &&
           item->prim != PRIM_MAGIC && item->prim != PRIM_BYTE_SET && item->prim != PRIM_VARIANT &&
           type->kind != UTYPE_EMPTY && !(type->kind == UTYPE_TUPLE && type->parts.len == 0);
}

/* `x: if c then { u16le } else { u8 }`, as if braces only grouped. One warning, `*diag`, covers all the branches. */
static void lint_braces(const Linter *l, const Node *node, Diag **diag) {
    Prim prim = node->prim;
    if (prim == PRIM_BLOCK && node->count == 1 && is_lost_in_braces(l, node)) {
        const Node *item = node->children[0];
        if (!*diag)
            *diag = diag_warning(l->diags, DIAG_DROPPED, item->span,
                                 "this item has no name, so its value is read and then dropped");
        diag_help(*diag, "braces make a record of named fields, and a format needs none; to drop it, name it `_`");
        diag_fix(*diag, node->span, "%s", lint_text(l, item));
    }
    bool gives_parts = prim == PRIM_IF || prim == PRIM_MATCH || prim == PRIM_ARM || prim == PRIM_FOR ||
                       prim == PRIM_REPEAT || prim == PRIM_REPLICATE;
    for (size_t i = 0; gives_parts && i < node->count; i++)
        if (node->children[i]->sort == SORT_FORMAT)
            lint_braces(l, node->children[i], diag);
}

/* The bits that a format reads, if it is a bit field or a block of those; or else -1. */
static int64_t bit_count(const Node *node) {
    if (node->prim == PRIM_FLAG || node->prim == PRIM_BITS)
        return node->prim == PRIM_FLAG ? 1 : decimal_value(node->children[0]) % 65;
    if (node->prim == PRIM_FIELD)
        return bit_count(node->children[0]);
    int64_t total = node->prim == PRIM_BLOCK ? 0 : -1;
    for (size_t i = 0; total >= 0 && i < node->count; i++) {
        int64_t part = bit_count(node->children[i]);
        total = part < 0 ? -1 : total + part;
    }
    return total;
}

/* The `msb_first(...)` or `lsb_first(...)` that an item is, or NULL. */
static const Node *bit_mode_of(const Node *item) {
    const Node *mode =
        (item->prim == PRIM_FIELD || item->prim == PRIM_SPREAD) && item->count == 1 ? item->children[0] : NULL;
    return mode && prim_row(mode->prim)->bit_order ? mode : NULL;
}

/* `a: msb_first(bits(4)), b: msb_first(bits(4))` */
static void lint_split_byte(const Linter *l, const Node *block, size_t first) {
    size_t end = first;
    int64_t total = 0;
    do {
        const Node *mode = end < block->count && end - first < 16 ? bit_mode_of(block->children[end++]) : NULL;
        if (!mode || bit_count(mode->children[0]) <= 0)
            return;
        total += bit_count(mode->children[0]);
    } while (total % 8 != 0);
    if (end - first < 2)
        return;
    const Node *mode = bit_mode_of(block->children[first]);
    Diag *diag = diag_warning(l->diags, DIAG_DROPPED, mode->span,
                              "the rest of this byte is dropped, and the next bits come from another");
    diag_help(diag, "bits that share a byte go in one `%s`; to drop some, read them as `_: bits(n)`",
              prim_row(mode->prim)->name);
    Text fields = {.arena = l->arena};
    for (size_t i = first; i < end; i++) {
        const Node *item = block->children[i], *bits = bit_mode_of(item)->children[0];
        text_add(&fields, i > first ? ", " : "");
        if (item->prim == PRIM_FIELD)
            text_printf(&fields, "%s: %s", item->as.binding->name, lint_text(l, bits));
        else
            text_add(&fields, span_text(l->arena, span_join(bits->children[0]->span, node_last(bits)->span)));
    }
    diag_fix(diag, span_join(block->children[first]->span, block->children[end - 1]->span), "..%s({ %s })",
             prim_row(mode->prim)->name, text_string(&fields));
}

/* `repeat(msb_first(bits(4)))` and `[msb_first(flag); 8]` */
static void lint_split_items(const Linter *l, const Node *loop) {
    const Node *mode = loop->children[0];
    if (!prim_row(mode->prim)->bit_order || mode->children[0]->prim == PRIM_BLOCK)
        return;
    int64_t width = bit_count(mode->children[0]);
    if (width != 1 && width != 2 && width != 4)
        return;
    Diag *diag = diag_warning(l->diags, DIAG_DROPPED, mode->span,
                              "the rest of this byte is dropped, and the next bits come from another");
    diag_help(diag, "put the repetition inside `%s`; to drop some bits, read them as `_: bits(n)`",
              prim_row(mode->prim)->name);
    diag_fix(diag, span_before(loop->span), "%s(", prim_row(mode->prim)->name);
    diag_fix(diag, span_join(mode->span, span_after(loop->span)), "%s%s)", lint_text(l, mode->children[0]),
             span_text(l->arena, span_join(span_after(mode->span), span_after(loop->span))));
}

void lint_dropped(Linter *l, const Ancestry *at) {
    if (at->node->prim == PRIM_REPEAT || at->node->prim == PRIM_REPLICATE)
        lint_split_items(l, at->node);
    if (at->node->prim == PRIM_FIELD && at->node->as.binding->name[0] != '_' &&
        at->node->children[0]->sort == SORT_FORMAT)
        lint_braces(l, at->node->children[0], &(Diag *){NULL});
    for (size_t i = 0; at->node->prim == PRIM_BLOCK && i < at->node->count; i++)
        lint_split_byte(l, at->node, i);
    const Node *item = at->node, *block = at->up ? at->up->node : NULL;
    if (!block || block->prim != PRIM_BLOCK || block->sort != SORT_FORMAT)
        return;
    if (item->prim == PRIM_FIELD && node_last(block)->prim == PRIM_RESULT)
        lint_field_before_result(l, at);
    else if (item->prim != PRIM_FIELD && item->prim != PRIM_SPREAD && item->prim != PRIM_RESULT &&
             item->prim != PRIM_WRITES)
        lint_item(l, at);
}
