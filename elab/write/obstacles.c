/* Words the places that cannot be written, each with the annotation that would mend it. */
#include "elab/write/writer.h"

static Typed *add_obstacle(Writer *w, const Typed *node, Obstacle obstacle) {
    obstacle.span = obstacle.span.source ? obstacle.span : node->span;
    VEC_PUSH(w->pass->arena, &w->pass->obstacles, obstacle);
    return bind_value(w, failure(w, node->type, message(w, "%s", obstacle.message)));
}

Typed *unwritable(Writer *w, const Typed *node, const char *why) {
    Arena *arena = w->pass->arena;
    const char *text = source_of(w, node);
    Obstacle obstacle = {.message = arena_printf(arena, "`%s` cannot be written: %s", text, why)};
    if (has_trait(w, node, TRAIT_SEEKS))
        obstacle.help = "read those bytes where they stand, in order, or give the whole stream a `twin`";
    else if (node->sort == SORT_FORMAT)
        obstacle.help = arena_printf(arena, "give it a twin that writes: `twin(%s, |value| yield BYTES)`", text);
    else
        obstacle.help = "say what the field that it comes from holds, with `name: F writes E`";
    return add_obstacle(w, node, obstacle);
}

Typed *unwritable_format(Writer *w, const Typed *node, const char *why) {
    return add_obstacle(w, node,
                        (Obstacle){.message = arena_printf(w->pass->arena, "this format cannot be written: %s", why)});
}

const Typed *parsed_field(const Typed *node) {
    while (node->prim == PRIM_CONVERT)
        node = node->children[0];
    return node->prim == PRIM_PARSE_INT && node->children[0]->prim == PRIM_LOCAL ? node : NULL;
}

/* The usual inverse, as source text, of an Expr whose value is called `name`. */
static const char *likely_inverse(Writer *w, const Typed *node, const char *name) {
    const Typed *parse = parsed_field(node);
    if (!parse)
        return NULL;
    const Typed *field = note_of(w, parse->children[0]->as.local)->field, *text = field ? field->children[0] : NULL;
    const Typed *bytes = text && text->prim != PRIM_CALL && text->count == 1 ? text->children[0] : NULL;
    const char *radix = source_of(w, parse->children[1]);
    if (bytes && (bytes->prim == PRIM_BYTES || bytes->prim == PRIM_REPLICATE))
        return arena_printf(w->pass->arena, "fixed_digits(%s as u64, %s, %s)", name, radix,
                            source_of(w, typed_last(bytes)));
    return arena_printf(w->pass->arena, "digits(%s as u64, %s)", name, radix);
}

void unspelt(Writer *w, const Typed *node, const Typed *value) {
    Arena *arena = w->pass->arena;
    const Local *local = parsed_field(node)->children[0]->as.local;
    const Typed *field = note_of(w, local)->field;
    const char *whole = arena_printf(arena, "(%s)", span_text(arena, value->span));
    const char *annotation = arena_printf(arena, " writes %s", likely_inverse(w, node, whole));
    Obstacle obstacle = {
        .message = arena_printf(arena, "`%s` cannot be worked out from `%s`", local->name, source_of(w, node)),
        .help = arena_printf(arena, "say how to write it: end the field `%s` with `%s`", local->name, annotation + 1)};
    if (field) {
        obstacle.fix_place = span_after(field->span);
        obstacle.fix = annotation;
    }
    add_obstacle(w, node, obstacle);
}

Typed *unsolvable(Writer *w, const Typed *node, const WriterVariable *variable) {
    Arena *arena = w->pass->arena;
    const Typed *field = note_of(w, variable->source)->field;
    const Typed *inner = node->prim == PRIM_CONVERT ? node->children[0] : node;
    const WriterVariable *alias = inner->prim == PRIM_LOCAL ? variable_of(w, inner->as.local) : NULL;
    const Typed *lossy = alias && alias->definition ? alias->definition : node;
    Name name = lossy == node ? w->solving : alias->source->name;
    const char *hidden = variable->source->name, *text = source_of(w, lossy);
    Obstacle obstacle = {.message = arena_printf(arena, "`%s` cannot be worked out from `%s`", hidden, text)};
    const char *inverse = likely_inverse(w, lossy, name ? name : "value");
    const char *annotation = arena_printf(arena, " writes %s", inverse ? inverse : "E");
    const char *how =
        arena_printf(arena, "%s: %s%s", hidden, field ? source_of(w, field->children[0]) : "F", annotation);
    const char *meaning = inverse ? "" : arena_printf(arena, ", where E is the value of `%s`", hidden);
    obstacle.help =
        name ? arena_printf(arena, "say how to write it: `%s`%s", how, meaning)
             : arena_printf(arena, "name the result, as in `value = %s`, and then write `%s`%s", text, how, meaning);
    if (field && inverse && name) {
        obstacle.fix_place = span_after(field->span);
        obstacle.fix = annotation;
    }
    obstacle.span = lossy->span;
    return add_obstacle(w, node, obstacle);
}

void writing_report(const Writing *writing, Diags *diags) {
    VEC_EACH (i, writing->obstacles) {
        const Obstacle *obstacle = &writing->obstacles.items[i];
        Diag *diag = diag_error(diags, DIAG_UNWRITABLE, obstacle->span, "%s", obstacle->message);
        if (obstacle->help)
            diag_help(diag, "%s", obstacle->help);
        if (obstacle->fix)
            diag_fix(diag, obstacle->fix_place, "%s", obstacle->fix);
    }
}
