/* Inference says which names have the right type. This adds what it does not know: effects, and the files to import. */
#include "src/driver/completion.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "elab/analysis/effects.h"
#include "src/driver/bundled.h"

/* The effects that no format may have at the place. Inside the argument of a definition, any may be handled. */
static Effects forbidden_at(Session *session, const CompletionContext *place) {
    const Def *def = place->def;
    Effects forbidden = !def->owner && def->kind == DEF_FORMAT && !strcmp(def->name, "main") ? EFFECTS_UNHANDLED : 0;
    Nodes path = place_path(session->infer, place);
    VEC_EACH (i, path) {
        const Node *node = path.items[i];
        const PrimRow *row = prim_row(node->prim);
        bool is_passed = node->prim == PRIM_CALL || (node->prim == PRIM_HOLE && node->as.gap == GAP_UNKNOWN);
        forbidden = is_passed ? 0 : (forbidden & ~row->handles) | row->forbids;
    }
    return forbidden;
}

/* Whether the place is at the very start of its definition, where naming that would be left recursion. */
static bool opens_definition(const CompletionContext *place) {
    return place->node == place->def->body;
}

static bool is_allowed(Session *session, const CompletionContext *place, Effects forbidden, const Offer *offer) {
    if (offer->kind != OFFER_FORMAT)
        return true;
    if (offer->def == place->def && opens_definition(place))
        return false;
    Effects effects = offer->rule ? offer->rule->row->effects : 0;
    if (forbidden && offer->def && !offer->def->owner && !offer->def->is_undecided)
        effects = session_effects_of(session, offer->def);
    return !(effects & forbidden);
}

static bool is_plain_name(const char *name, size_t size) {
    return size > 0 && (name[0] == '_' || (name[0] >= 'a' && name[0] <= 'z')) && word_size(name) >= size;
}

static void offer_import(Session *session, Offers *offers, Map *seen, const char *name, const char *doc) {
    Name interned = name_of(&session->names, name);
    if (!map_get(seen, interned) && !map_get(&session->module->names[NAMESPACE_MODULE], interned))
        VEC_PUSH(&session->arena, offers, (Offer){interned, OFFER_MODULE, FIT_EXACT, .doc = doc});
    map_put(&session->arena, seen, interned, interned);
}

static void offer_folder(Session *session, Offers *offers, Map *seen, const char *folder) {
    struct dirent **files;
    int count = scandir(folder, &files, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *dot = strrchr(files[i]->d_name, '.');
        size_t size = dot ? (size_t)(dot - files[i]->d_name) : 0;
        const char *stem = arena_copy(&session->arena, files[i]->d_name, size);
        if (dot && strcmp(dot, ".fmc") == 0 && is_plain_name(stem, size) && strcmp(stem, session->module->stem) != 0)
            offer_import(session, offers, seen, stem, NULL);
        free(files[i]);
    }
    if (count >= 0)
        free(files);
}

static Offers importable(Session *session, const Request *request) {
    Offers offers = {0};
    Map seen = {0};
    const char *path = session->source->path, *slash = strrchr(path, '/');
    offer_folder(session, &offers, &seen, slash ? arena_copy(&session->arena, path, (size_t)(slash - path) + 1) : ".");
    for (size_t i = 0; i < request->include_dirs.len; i++)
        offer_folder(session, &offers, &seen, request->include_dirs.items[i]);
    BundledList bundled = bundled_formats(&session->arena);
    VEC_EACH (i, bundled)
        offer_import(session, &offers, &seen, bundled.items[i].name, bundled.items[i].summary);
    return offers;
}

/* The built-in ones and those of each `extern fn`, but for any that the bound has. */
static Offers effects_for(Session *session, const Term *bound) {
    Offers offers = {0};
    Map listed = {0};
    VEC_EACH (i, bound->children)
        map_put(&session->arena, &listed, bound->children.items[i]->name, bound);
    VEC(const char *) names = {0};
    for (Effects effect = 1; effect < EFFECT_FIRST_EXTERN; effect <<= 1)
        VEC_PUSH(&session->arena, &names, effect_name(effect));
    VEC_EACH (i, session->program->extern_effects)
        VEC_PUSH(&session->arena, &names, session->program->extern_effects.items[i]);
    VEC_EACH (i, names) {
        bool is_for_extern = i >= names.len - session->program->extern_effects.len || !strcmp(names.items[i], "fail");
        if (*names.items[i] && !map_get(&listed, name_of(&session->names, names.items[i])) &&
            (is_for_extern || !session->draft->place.def->decl->is_extern))
            VEC_PUSH(&session->arena, &offers, (Offer){names.items[i], OFFER_EFFECT, .fit = FIT_EXACT});
    }
    return offers;
}

/* A name as it must be written. */
static const char *spelling_of(Session *session, const Offer *offer) {
    bool is_name = offer->kind != OFFER_LABEL && offer->kind != OFFER_MEMBER && offer->kind != OFFER_KEYWORD;
    bool is_position = offer->kind == OFFER_FIELD && offer->name[strspn(offer->name, "0123456789")] == '\0';
    return !is_name || is_position ||
                   (is_plain_name(offer->name, strlen(offer->name)) && !word_is_reserved(offer->name))
               ? offer->name
               : arena_printf(&session->arena, "`%s`", offer->name);
}

Offers completion_find(Session *session, const Request *request, const Source *source, uint32_t cursor) {
    Request asked = *request;
    asked.source = source;
    asked.draft = &(Draft){DRAFT_CURSOR, .cursor = cursor};
    session_open(session, &asked);
    const Draft *draft = session->draft;
    const CompletionContext *place = &draft->place;
    Offers all = place->kind == COMPLETION_IMPORT   ? importable(session, request)
                 : place->kind == COMPLETION_EFFECT ? effects_for(session, place->def->decl->bound)
                                                    : offers_at(session->infer, place);
    Effects forbidden = place->kind == COMPLETION_TERM && all.len ? forbidden_at(session, place) : 0;
    VEC_EACH (i, draft->keywords)
        VEC_PUSH(&session->arena, &all, (Offer){draft->keywords.items[i], OFFER_KEYWORD, .fit = FIT_START});

    Offers offers = {0};
    size_t typed = draft->word.source ? cursor - draft->word.start : 0;
    VEC_EACH (i, all) {
        Offer offer = all.items[i];
        const char *member = offer.kind == OFFER_MEMBER ? strrchr(offer.name, ':') : NULL;
        const char *word = session->source->text + draft->word.start;
        bool matches = strncmp(offer.name, word, typed) == 0 || (member && strncmp(member + 1, word, typed) == 0);
        offer.name = spelling_of(session, &offer);
        if (matches && (offer.fit != FIT_CONVERTED || typed > 0) && is_allowed(session, place, forbidden, &offer))
            VEC_PUSH(&session->arena, &offers, offer);
    }
    return offers;
}
