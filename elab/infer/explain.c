/* Shows how one definition was inferred. `?3` is the UVar of node 3, `?t3` an ancillary variable, `union#3` a VMId. */
#include "elab/infer/solver.h"

static const char *sort_name(Sort sort) {
    return sort == SORT_FORMAT ? "Format" : sort == SORT_EXPR ? "Expr" : "Pattern";
}

static void explain_node(Infer *in, const Node *node, int depth, Text *out) {
    enum { DEEPEST_INDENT = 40 };
    Position at = source_position(node->span.source, node->span.start);
    text_printf(out, "  ?%-4u %3u:%-3u %*s%-7s %s\n", node->uvar - in->first_uvar, at.line, at.column,
                2 * (depth < DEEPEST_INDENT ? depth : DEEPEST_INDENT), "", sort_name(node->sort),
                span_excerpt(in->arena, node->span));
    for (size_t i = 0; i < node->count; i++)
        explain_node(in, node->children[i], depth + 1, out);
}

static void explain_solution(Infer *in, const Node *node, int depth, Text *out) {
    const Typing *typing = infer_typing(in, node->uvar);
    text_printf(out, "  ?%-4u = ", node->uvar - in->first_uvar);
    print_numbered(in, out, typing->type, false);
    UType *type = utype_find(typing->type), *wanted = typing->wanted ? utype_find(typing->wanted) : type;
    if (wanted->kind == UTYPE_BASE ? !utype_in(type, BASE_BIT(wanted->base))
                                   : wanted->kind == UTYPE_UNION && wanted != type) {
        text_add(out, ", converted to ");
        print_numbered(in, out, wanted, false);
    }
    text_add(out, typing->is_wide ? ", worked out in 64 bits\n" : "\n");
    for (size_t i = 0; i < node->count; i++)
        explain_solution(in, node->children[i], depth + 1, out);
}

static void for_each_body(Infer *in, const Def *def, void (*explain)(Infer *, const Node *, int, Text *), Text *out) {
    VEC_EACH (i, def->local_groups)
        VEC_EACH (j, def->local_groups.items[i]->defs)
            for_each_body(in, def->local_groups.items[i]->defs.items[j], explain, out);
    if (def->body)
        explain(in, def->body, 0, out);
}

static void explain_event(Infer *in, const SolverEvent *event, Text *out) {
    text_add(out, "  ");
    print_numbered(in, out, event->a, true);
    switch (event->kind) {
    case EVENT_EQUIV: text_add(out, " ~ "); break;
    case EVENT_SUBTYPE: text_add(out, " <: "); break;
    case EVENT_DEFAULT: text_add(out, " defaults to "); break;
    case EVENT_MERGE: text_add(out, " merges into "); break;
    case EVENT_UNION: text_printf(out, " has %s%s", event->key.label, event->b ? " of " : ""); break;
    case EVENT_ELEM:
        text_add(out, " in ");
        print_set(out, event->set);
        break;
    case EVENT_PROJ:
        text_add(out, ".");
        print_key(out, event->key);
        text_add(out, " ~ ");
        break;
    }
    if (event->b)
        print_numbered(in, out, event->b, true);
    text_add(out, "\n");
}

static void explain_events(Infer *in, const Def *def, bool of_unions, Text *out) {
    const char *heading = of_unions ? "unions\n" : "constraints\n";
    const Events *events = map_get(&in->trace, def);
    for (size_t i = 0; events && i < events->len; i++) {
        const SolverEvent *event = &events->items[i];
        if ((event->kind == EVENT_UNION || event->kind == EVENT_MERGE) != of_unions)
            continue;
        text_add(out, heading);
        heading = "";
        explain_event(in, event, out);
    }
}

void explain_def(Infer *in, const Def *def, Text *out) {
    text_printf(out, "%s : %s\n", def->name, infer_def_text(in, def));
    if (def->type) {
        text_add(out, "signature\n  ");
        print_numbered(in, out, def->type, true);
        text_add(out, "\n");
    }
    text_add(out, "nodes\n");
    for_each_body(in, def, explain_node, out);
    explain_events(in, def, false, out);
    explain_events(in, def, true, out);
    text_add(out, "solutions\n");
    for_each_body(in, def, explain_solution, out);
}
