/* Union-find over the spans at which one name is introduced. */
#include "src/lsp/links.h"

#include <string.h>

#include "elab/syntax/load.h"
#include "src/lsp/uri.h"

typedef struct LinkOrigin LinkOrigin;
struct LinkOrigin {
    Span span;
    LinkOrigin *link;
    bool is_wanted;
};

typedef struct {
    Check *check;
    Arena *arena;
    Name name;
    Table origins;
    Map seen;
    VEC(UType *) pending;
} Links;

static bool has_span(const void *item, const void *key) {
    return span_equal(((const LinkOrigin *)item)->span, *(const Span *)key);
}

static LinkOrigin *class_of(Links *links, Span span) {
    uint64_t hash = hash_mix(span.start, span.end);
    LinkOrigin *origin = table_find(&links->origins, hash, has_span, &span);
    if (!origin) {
        origin = NEW(links->arena, LinkOrigin);
        origin->span = span;
        table_add(links->arena, &links->origins, hash, origin);
    }
    for (; origin->link; origin = origin->link)
        origin->link = origin->link->link ? origin->link->link : origin->link;
    return origin;
}

/* Joins a span to the one that gave a type its part of this name. */
static void join(Links *links, Span span, UType *type) {
    const UPart *part = utype_part(&links->check->arena, utype_find(type), (Key){.label = links->name});
    LinkOrigin *a = part ? class_of(links, span) : NULL, *b = part ? class_of(links, part->cause) : NULL;
    if (a != b)
        a->link = b;
}

static void reach(Links *links, UType *type) {
    if (!type || map_get(&links->seen, type))
        return;
    map_put(links->arena, &links->seen, type, type);
    VEC_PUSH(links->arena, &links->pending, type);
}

/* A type that was merged into another keeps the parts that it had. */
static void join_by_types(Links *links) {
    const Infer *in = links->check->session.infer;
    for (UVar var = 0; var < infer_node_count(in); var++) {
        const Typing *typing = infer_typing(in, var);
        const Node *node = typing->node;
        reach(links, typing->type);
        reach(links, typing->wanted);
        if (node->prim == PRIM_SPREAD)
            join(links, node->span, typing->type);
        else if (node->prim == PRIM_PROJECT && node->as.key.label == links->name)
            join(links, node->as.key.span, infer_typing(in, node->children[0]->uvar)->type);
        else if ((node->prim == PRIM_VARIANT || node->prim == PRIM_IS_VARIANT) && node->as.key.label == links->name)
            join(links, node->as.key.span, typing->type);
        const UPart *own = utype_part(&links->check->arena, utype_find(typing->type), (Key){.label = links->name});
        if (own && typing->wanted)
            join(links, own->cause, typing->wanted);
        for (size_t i = 0; node->prim == PRIM_BLOCK && i < node->count; i++) {
            const Node *item = node->children[i];
            bool has_record = node_last(node)->prim != PRIM_RESULT;
            if (has_record && item->prim == PRIM_FIELD && item->as.binding->name == links->name)
                join(links, item->as.binding->span, typing->type);
        }
    }
    VEC_EACH (i, links->pending) {
        UType *type = links->pending.items[i];
        reach(links, type->link);
        VEC_EACH (j, type->parts) {
            reach(links, utype_at(type, j));
            if (type->parts.items[j].key.label == links->name)
                join(links, type->parts.items[j].cause, type);
        }
    }
}

Anchor anchor_of(Arena *arena, const Mention *mention) {
    return (Anchor){path_identity(arena, mention->token.span.source->path), mention->token.span.start};
}

static bool has_origin(const Mention *mention, Name name) {
    return mention->token.name == name && mention->origin.source;
}

Mentions mentions_anchored(Check *check, Arena *arena, const char *name, Anchors anchors) {
    Links links = {check, arena, .name = name_of(&check->session.names, name)};
    const Loader *loader = session_loader(&check->session);
    join_by_types(&links);
    VEC_EACH (i, loader->modules) {
        const Module *module = loader->modules.items[i];
        const char *identity = path_identity(arena, module->source->path);
        VEC_EACH (j, anchors) {
            if (strcmp(anchors.items[j].identity, identity) != 0)
                continue;
            const Mention *mention = mention_at(check_mentions(check, module), anchors.items[j].offset);
            if (mention && has_origin(mention, links.name))
                class_of(&links, mention->origin)->is_wanted = true;
        }
    }
    Mentions found = {0};
    VEC_EACH (i, loader->modules) {
        const Mentions *all = check_mentions(check, loader->modules.items[i]);
        VEC_EACH (j, *all)
            if (has_origin(&all->items[j], links.name) && class_of(&links, all->items[j].origin)->is_wanted)
                VEC_PUSH(arena, &found, all->items[j]);
    }
    return found;
}

Mentions mentions_linked(Check *check, Arena *arena, const Mention *mention) {
    Anchor anchor = anchor_of(arena, mention);
    return mention->origin.source ? mentions_anchored(check, arena, mention->token.name, (Anchors){&anchor, 1, 1})
                                  : (Mentions){0};
}
