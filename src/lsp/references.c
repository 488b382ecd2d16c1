/* Checks each spec that may mention a name, and gathers what is linked to the mentions found so far. */
#include "src/lsp/references.h"

#include <stdlib.h>
#include <string.h>

#include "elab/syntax/load.h"

typedef struct {
    Call *call;
    const char *name;
    References references;
    Anchors anchors;
    Names identities;
    Map sources; /* from an interned identity to a copy of its file */
    Table known;
} ReferenceSearch;

static bool same_anchor(const void *item, const void *key) {
    const Anchor *a = item, *b = key;
    return a->identity == b->identity && a->offset == b->offset;
}

static void add_reference(ReferenceSearch *search, const Mention *mention) {
    Arena *arena = search->call->arena;
    Anchor *anchor = NEW(arena, Anchor);
    *anchor = anchor_of(arena, mention);
    anchor->identity = name_of(&search->identities, anchor->identity);
    if (table_find(&search->known, hash_mix(0, anchor->offset), same_anchor, anchor))
        return;
    table_add(arena, &search->known, hash_mix(0, anchor->offset), anchor);
    Span span = mention->token.span;
    if (!map_get(&search->sources, anchor->identity))
        map_put(arena, &search->sources, anchor->identity,
                source_new(arena, span.source->path, span.source->text, span.source->size));
    span.source = map_get(&search->sources, anchor->identity);
    const Def *def = mention->kind == MENTION_DEF && mention->declares ? mention->def : NULL;
    VEC_PUSH(arena, &search->references.list,
             (Reference){*anchor, span, mention->declares, def && def->kind == DEF_IMPORT && !def->decl->body});
    VEC_PUSH(arena, &search->anchors, *anchor);
}

static void add_references_in(ReferenceSearch *search, Check *check, const char *path) {
    Mentions found = mentions_anchored(check, search->call->arena, search->name, search->anchors);
    VEC_EACH (i, found)
        add_reference(search, &found.items[i]);
    if (found.len)
        VEC_PUSH(search->call->arena, &search->references.referrers,
                 (Referrer){path, found.len, check->session.diags.list.len});
}

static bool may_leave_its_file(const Mention *mention) {
    if (mention->kind == MENTION_DEF)
        return !mention->def->owner && mention->def->kind != DEF_IMPORT;
    return mention->kind != MENTION_BINDING || mention_is_field(mention);
}

/* A file that imports a format may use its `main` without that word. */
static bool may_use(Workspace *workspace, const char *path, const char *name) {
    Arena scratch = {0};
    const Source *source = path_is_ksy(path) ? NULL : workspace_read(workspace, &scratch, path);
    bool may = source && strstr(source->text, "import") && (strstr(source->text, name) || !strcmp(name, "main"));
    arena_free(&scratch);
    return may;
}

static int compare_references(const void *left, const void *right) {
    const Anchor *a = &((const Reference *)left)->anchor, *b = &((const Reference *)right)->anchor;
    return a->identity != b->identity ? strcmp(a->identity, b->identity)
                                      : (a->offset > b->offset) - (a->offset < b->offset);
}

References references_find(Call *call, const Mention *mention) {
    ReferenceSearch search = {call, mention->token.name, .identities = {.arena = call->arena}};
    if (!mention->origin.source)
        return search.references;
    const char *own = call->document->path;
    VEC_PUSH(call->arena, &search.anchors, anchor_of(call->arena, mention));
    add_references_in(&search, call_check(call), own);
    const char *folder = arena_copy(call->arena, own, (size_t)(strrchr(own, '/') - own));
    Words paths = may_leave_its_file(mention) ? workspace_specs(call->workspace, call->arena, folder) : (Words){0};
    VEC_EACH (i, paths) {
        bool is_worth_it = strcmp(paths.items[i], own) != 0 && may_use(call->workspace, paths.items[i], search.name);
        Check *check = is_worth_it ? check_open(call->workspace, paths.items[i]) : NULL;
        if (check)
            add_references_in(&search, check, paths.items[i]);
        check_close(check);
    }
    if (search.references.list.len)
        qsort(search.references.list.items, search.references.list.len, sizeof(Reference), compare_references);
    return search.references;
}
