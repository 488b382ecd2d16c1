/* Shows each node of each definition to every lint. */
#include <ctype.h>
#include <string.h>

#include "elab/lint/linter.h"

enum { MOST_WARNINGS = 1000 }; /* each may quote much of the spec */

Prim parent_prim(const Ancestry *at) {
    return at->up ? at->up->node->prim : PRIM_COUNT;
}

UType *lint_type(const Linter *l, const Node *node) {
    return utype_find(infer_typing(l->infer, node->uvar)->type);
}

const char *lint_text(const Linter *l, const Node *node) {
    return span_text(l->arena, node->span);
}

const char *lint_excerpt(const Linter *l, const Node *node) {
    return span_excerpt(l->arena, node->span);
}

const Node *field_value(const Linter *l, const Node *name) {
    const Node *field = name->prim == PRIM_LOCAL ? map_get(&l->fields, name->as.binding->name) : NULL;
    return field && field->as.binding == name->as.binding ? field->children[0] : NULL;
}

bool is_parenthesised(const Node *node) {
    return node->span.start < node->children[0]->span.start;
}

int64_t decimal_value(const Node *node) {
    const char *text = node->span.source->text + node->span.start;
    if (strspn(text, "0123456789") != node->span.end - node->span.start)
        return -1;
    if (node->prim == PRIM_BYTE_SET)
        return node->as.range.low;
    return node->prim == PRIM_LITERAL && node->as.literal->magnitude <= INT64_MAX ? (int64_t)node->as.literal->magnitude
                                                                                  : -1;
}

bool is_integer(const Node *node) {
    return node->prim == PRIM_LITERAL && node->as.literal->kind == LITERAL_INTEGER && !node->as.literal->negative;
}

bool reads_number(const Node *node) {
    return prim_row(node->prim)->flags & RULE_NUMBER || node->prim == PRIM_U8;
}

bool is_same_name(const Node *a, const Node *b) {
    return a->prim == PRIM_LOCAL && b->prim == PRIM_LOCAL && a->as.binding == b->as.binding;
}

bool has_word(const char *text, const char *words) {
    while (*text) {
        char word[16] = {0};
        size_t size = 0;
        for (; isalpha((unsigned char)text[size]); size++)
            if (size + 1 < sizeof word)
                word[size] = (char)tolower((unsigned char)text[size]);
        if (size && find_word(words, word) >= 0)
            return true;
        text += size ? size : 1;
    }
    return false;
}

static void find_uses(Linter *l, const Node *node) {
    bool ranges = node->prim == PRIM_MATCH || (prim_row(node->prim)->flags & RULE_COMPARES &&
                                               node->prim != PRIM_EQUAL && node->prim != PRIM_NOT_EQUAL);
    for (size_t i = 0; ranges && i < node->count; i++)
        if (node->children[i]->prim == PRIM_LOCAL)
            map_put(l->arena, &l->ranged, node->children[i]->as.binding, node);
    if (node->prim == PRIM_LOCAL)
        map_put(l->arena, &l->used, node->as.binding, node);
    for (size_t i = 0; i < node->count; i++)
        find_uses(l, node->children[i]);
}

static void visit(Linter *l, const Node *node, const Ancestry *up) {
    static void (*const lints[])(Linter *, const Ancestry *) = {lint_reads_nothing, lint_dropped,       lint_lookalike,
                                                                lint_conditions,    lint_hidden_branch, lint_underflow,
                                                                lint_always_fails};
    Ancestry at = {node, up};
    for (size_t i = 0; i < COUNT_OF(lints) && l->diags->warnings.len < MOST_WARNINGS; i++)
        lints[i](l, &at);
    for (size_t i = 0; i < node->count; i++) {
        visit(l, node->children[i], &at);
        if (node->prim == PRIM_FIELD && i == 0)
            map_put(l->arena, &l->fields, node->as.binding->name, node);
    }
}

static void lint_groups(Linter *l, Extremes *bounds, Groups groups) {
    VEC_EACH (i, groups)
        VEC_EACH (j, groups.items[i]->defs) {
            const Def *def = groups.items[i]->defs.items[j];
            if (!def->body || def->broken || def->is_undecided || def->decl->edge)
                continue;
            lint_groups(l, bounds, def->local_groups);
            l->def = def;
            l->used = l->ranged = l->fields = (Map){0};
            find_uses(l, def->body);
            visit(l, def->body, NULL);
            lint_overflow(bounds, def);
        }
}

void lint(Loader *loader, const Infer *infer) {
    Arena scratch = {0};
    Linter l = {&scratch, loader->context.diags, loader, .infer = infer};
    Extremes bounds = {.linter = &l};
    for (size_t i = 0; i < loader->modules.len && !infer_gave_up(infer); i++) {
        const Module *module = loader->modules.items[i];
        if (!module->is_prelude && !path_is_bundled(module->source->path) && !path_is_ksy(module->source->path))
            lint_groups(&l, &bounds, module->groups);
    }
    arena_free(&scratch);
}
