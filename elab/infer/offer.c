/* Goes through the names in the order in which the resolver looks them up, and asks of each whether its type would
 * fit. Nothing is unified, so one inference serves them all. */
#include "elab/infer/offer.h"

#include "elab/infer/unknown.h"
#include "elab/infer/walk.h"

enum { DEEPEST_PART = 6 };

typedef struct {
    Infer *in;
    const CompletionContext *place;
    const Module *module;
    Sort sort;
    UType *wanted;
    bool is_count;
    bool any_integer;
    Map taken[NAMESPACE_COUNT]; /* the names that hide those further out */
    Map covered;                /* the labels, members and constants that other arms match */
    Offers offers;
} OfferSearch;

Nodes place_path(Infer *in, const CompletionContext *place) {
    Nodes path = {0};
    for (const Node *node = place->node ? place->def->body : NULL; node;) {
        VEC_PUSH(in->arena, &path, node);
        const Node *next = NULL;
        for (size_t i = 0; i < node->count; i++)
            if (node != place->node && node->children[i]->uvar <= place->node->uvar)
                next = node->children[i];
        node = next;
    }
    return path;
}

/* ---- How a type suits the place ---- */

static Fit better(Fit a, Fit b) {
    return a < b ? a : b;
}

static bool is_scalar(UType *type) {
    return (utype_set(type) & SET_SCALAR) != 0;
}

static Fit fit_as_it_is(const OfferSearch *s, UType *type) {
    Answer answer = utype_would_fit(type, s->wanted, s->any_integer || s->is_count);
    bool is_free = utype_set(type) == SET_ANY && utype_set(s->wanted) != SET_ANY;
    return answer == ANSWER_NO ? FIT_NONE : is_free ? FIT_GENERIC : FIT_EXACT;
}

/* By a conversion, and for a value also a comparison, a range, or one of its parts. */
static Fit fit_once_continued(OfferSearch *s, UType *type, unsigned depth) {
    type = utype_find(type);
    UType *wanted = utype_find(s->wanted);
    if (depth > 0 && fit_as_it_is(s, type) != FIT_NONE)
        return FIT_START;
    if (is_scalar(type) && is_scalar(wanted))
        return s->is_count && !(utype_set(type) & SET_INTEGER) ? FIT_CONVERTED : FIT_START;
    if (s->sort != SORT_EXPR)
        return FIT_NONE;
    bool starts_range = wanted->kind == UTYPE_SEQ && is_scalar(type) && (utype_set(utype_at(wanted, 0)) & SET_INTEGER);
    bool has_unknown_parts = type->kind == UTYPE_VAR && !(type->elem && is_scalar(type));
    if (utype_in(wanted, BASE_BIT(BASE_BOOL)) || starts_range || has_unknown_parts)
        return FIT_START;
    if (depth == DEEPEST_PART || type->mark == s->in->mark)
        return FIT_NONE;
    type->mark = s->in->mark;
    bool has_parts = type->kind == UTYPE_RECORD || type->kind == UTYPE_TUPLE || type->kind == UTYPE_SEQ;
    bool has_result = type->kind == UTYPE_FUNCTION || type->kind == UTYPE_FORALL;
    Fit fit = has_result ? fit_once_continued(s, utype_last(type), depth + 1) : FIT_NONE;
    for (size_t i = 0; has_parts && i < type->parts.len; i++)
        fit = better(fit, fit_once_continued(s, utype_at(type, i), depth + 1));
    return fit;
}

static Fit fit_of(OfferSearch *s, UType *type) {
    Fit fit = fit_as_it_is(s, type);
    s->in->mark++;
    return fit != FIT_NONE || s->sort == SORT_PATTERN ? fit : fit_once_continued(s, type, 0);
}

static UType *result_of(UType *type) {
    type = utype_find(type);
    return type->kind == UTYPE_FORALL     ? result_of(utype_last(type))
           : type->kind == UTYPE_FUNCTION ? utype_last(type)
                                          : type;
}

/* Something with parameters is called, or passed on where such a thing belongs. */
static Fit fit_of_callable(OfferSearch *s, size_t params, bool takes_formats, UType *result) {
    UType *wanted = utype_find(s->wanted);
    if (wanted->kind != UTYPE_FUNCTION)
        return s->place->takes_args && params == 0 ? FIT_NONE : fit_of(s, result);
    bool can_be_passed = !takes_formats && params + 1 == wanted->parts.len &&
                         utype_would_fit(result, utype_last(wanted), true) != ANSWER_NO;
    return can_be_passed ? FIT_EXACT : s->sort == SORT_EXPR ? fit_of(s, result) : FIT_NONE;
}

/* ---- The names ---- */

static void add(OfferSearch *s, Offer offer) {
    if (offer.fit != FIT_NONE)
        VEC_PUSH(s->in->arena, &s->offers, offer);
}

static bool take(OfferSearch *s, Namespace space, Name name) {
    bool is_free = !map_get(&s->taken[space], name) && !name_is_missing(name);
    map_put(s->in->arena, &s->taken[space], name, name);
    return is_free;
}

static void offer_binding(OfferSearch *s, const Binding *binding) {
    UType *type = binding->type ? binding->type : s->in->hole;
    bool is_called = utype_find(type)->kind == UTYPE_FUNCTION;
    OfferKind kind = binding->sort == SORT_FORMAT     ? OFFER_FORMAT
                     : binding->kind == BINDING_FIELD ? OFFER_FIELD
                                                      : OFFER_VARIABLE;
    Fit fit = is_called ? fit_of_callable(s, utype_find(type)->parts.len - 1, false, result_of(type)) : fit_of(s, type);
    if (s->sort != SORT_PATTERN && !(binding->name[0] == '_' && !binding->name[1]))
        add(s, (Offer){binding->name, kind, fit, binding->doc, .type = type});
}

static void offer_def(OfferSearch *s, const Def *def) {
    UType *type = def->type && !def->decl->is_sketch ? def->type : s->in->hole;
    OfferKind kind = def->kind == DEF_FORMAT ? OFFER_FORMAT : def->kind == DEF_FN ? OFFER_FUNCTION : OFFER_CONSTANT;
    if (s->sort == SORT_PATTERN && (def->kind != DEF_CONST || map_get(&s->covered, def)))
        return;
    Fit fit = def->kind == DEF_CONST ? fit_of(s, type)
                                     : fit_of_callable(s, def->params.len, def_takes_formats(def),
                                                       def_is_called(def) ? result_of(type) : type);
    if (def == s->place->def && fit < FIT_START) /* Recursion is seldom what is meant. */
        fit = FIT_START;
    add(s, (Offer){def->name, kind, fit, def->decl->doc, type, .def = def});
}

static Fit fit_of_enum(OfferSearch *s, const Def *def) {
    UType *type = new_type(s->in, UTYPE_NAMED, def->span);
    type->def = def;
    return def->enum_decl && s->sort != SORT_FORMAT ? fit_of(s, type) : FIT_NONE;
}

static void offer_members(OfferSearch *s, const Def *def, const char *qualifier) {
    Fit fit = fit_of_enum(s, def);
    for (size_t i = 0; fit != FIT_NONE && i < def->enum_decl->members.len; i++) {
        const EnumMember *member = &def->enum_decl->members.items[i];
        if (!map_get(&s->covered, member) && !name_is_missing(member->name))
            add(s, (Offer){arena_printf(s->in->arena, "%s%s", qualifier, member->name), OFFER_MEMBER, fit, member->doc,
                           .def = def});
    }
}

static bool is_listed(const Def *def, Namespace space) {
    return !def->decl->is_internal && map_get(&def->module->names[space], def->name) == def;
}

static void offer_defs(OfferSearch *s, const Module *module) {
    VEC_EACH (i, module->defs) {
        const Def *def = module->defs.items[i];
        if (is_listed(def, namespace_of(s->sort)) && take(s, namespace_of(s->sort), def->name))
            offer_def(s, def);
        if (def->kind == DEF_ENUM && is_listed(def, NAMESPACE_TYPE) && take(s, NAMESPACE_TYPE, def->name)) {
            Fit fit = fit_of_enum(s, def);
            add(s, (Offer){def->name, OFFER_ENUM, fit > FIT_START ? fit : FIT_START, def->decl->doc, .def = def});
        }
    }
}

/* An import starts a name if one of its own fits. */
static void offer_imports(OfferSearch *s) {
    VEC_EACH (i, s->module->defs) {
        const Def *def = s->module->defs.items[i];
        if (!def->imported || !is_listed(def, NAMESPACE_MODULE))
            continue;
        OfferSearch inside = {
            s->in, s->place, def->imported, s->sort, s->wanted, s->is_count, .any_integer = s->any_integer};
        offer_defs(&inside, def->imported);
        Fit fit = FIT_NONE;
        VEC_EACH (j, inside.offers)
            fit = better(fit, inside.offers.items[j].fit);
        add(s, (Offer){def->name, OFFER_MODULE, fit > FIT_START ? fit : FIT_START, .def = def});
    }
}

static UType *conclusion_of(Infer *in, const Rule *rule) {
    LabelMap metas = {.level = in->level};
    UType *type = type_of_written(in, rule->result, &metas, in->at);
    VEC_EACH (i, rule->premises) {
        const RulePremise *premise = &rule->premises.items[i];
        if (label_find(&metas, premise->variable))
            constrain_elem(in, label_find(&metas, premise->variable), (Elem){premise->set, SET_ANY, .demand = in->at});
    }
    return rule->result->kind == WRITTEN_NEVER ? new_var(in, in->at) : type;
}

static bool takes_formats(const Rule *rule, Sort sort) {
    VEC_EACH (i, rule->params)
        if (rule_child_sort(rule, i, sort) == SORT_FORMAT)
            return true;
    return false;
}

static void offer_primitives(OfferSearch *s) {
    for (Prim prim = 0; prim < PRIM_COUNT; prim++) {
        const PrimRow *row = prim_row(prim);
        if (!(row->sorts & s->sort) || (row->flags & RULE_SYNTAX) || !row->signature ||
            ((row->flags & RULE_POSITION) && s->place->def->kind != DEF_FORMAT))
            continue;
        Name name = name_of(s->in->rules->context->names, row->name);
        if (map_get(&s->covered, name) || !take(s, namespace_of(s->sort), name))
            continue;
        const Rule *rule = rule_of(s->in->rules, prim);
        bool is_label = name[0] >= 'A' && name[0] <= 'Z';
        OfferKind kind = is_label                 ? OFFER_LABEL
                         : s->sort == SORT_FORMAT ? OFFER_FORMAT
                         : rule->params.len       ? OFFER_FUNCTION
                                                  : OFFER_VARIABLE;
        add(s, (Offer){name, kind,
                       fit_of_callable(s, rule->params.len, takes_formats(rule, s->sort), conclusion_of(s->in, rule)),
                       row->doc, .rule = rule});
    }
}

static void offer_label(OfferSearch *s, Name label, UType *payload) {
    if (!map_get(&s->covered, label) && take(s, NAMESPACE_TYPE, label))
        add(s, (Offer){label, OFFER_LABEL, FIT_EXACT, .type = payload});
}

/* The variants of the wanted type, and its members. If only patterns have told of it, any label of the file may be. */
static void offer_cases(OfferSearch *s) {
    UType *wanted = utype_find(s->wanted);
    bool is_known = utype_set(wanted) != SET_ANY && wanted->kind != UTYPE_UNION;
    for (size_t i = 0; wanted->kind == UTYPE_UNION && i < wanted->parts.len; i++) {
        is_known |= !wanted->parts.items[i].claim;
        offer_label(s, wanted->parts.items[i].key.label, utype_at(wanted, i));
    }
    for (size_t i = 0; s->sort == SORT_PATTERN && !is_known && i < s->in->typings.len; i++) {
        const Node *node = s->in->typings.items[i].node;
        if (node->prim == PRIM_VARIANT && node->span.source == s->module->source)
            offer_label(s, node->as.key.label, NULL);
    }
    if (utype_set(wanted) == SET_ENUM && wanted->kind == UTYPE_NAMED && wanted->def->module == s->module)
        offer_members(s, wanted->def, arena_printf(s->in->arena, "%s::", wanted->def->name));
}

static bool matches_all(const Pattern *pattern) {
    bool all = pattern->prim == PRIM_IS_ANY || pattern->prim == PRIM_IS_BOUND || pattern->prim == PRIM_IS_TUPLE;
    for (size_t i = 0; all && i < pattern->count; i++)
        all = matches_all(pattern->children[i]);
    return all;
}

static void cover(OfferSearch *s, const Pattern *pattern) {
    Infer *in = s->in;
    const Node *first = pattern->count ? pattern->children[0] : NULL;
    for (size_t i = 0; pattern->prim == PRIM_IS_EITHER && i < pattern->count; i++)
        cover(s, pattern->children[i]);
    if (pattern->prim == PRIM_IS_VARIANT && (!first || matches_all(first)))
        map_put(in->arena, &s->covered, pattern->as.key.label, pattern);
    if (pattern->prim == PRIM_IS_NONE || (pattern->prim == PRIM_IS_SOME && first && matches_all(first)))
        map_put(in->arena, &s->covered, name_of(in->rules->context->names, prim_row(pattern->prim)->name), pattern);
    if (pattern->prim != PRIM_IS_EQUAL || !first)
        return;
    if (first->prim == PRIM_DEF)
        map_put(in->arena, &s->covered, first->as.def, pattern);
    const Def *of_enum = first->prim == PRIM_LITERAL ? first->as.literal->of_enum : NULL;
    for (size_t i = 0; of_enum && i < of_enum->enum_decl->members.len; i++)
        if (of_enum->enum_decl->members.items[i].value == first->as.literal->magnitude)
            map_put(in->arena, &s->covered, &of_enum->enum_decl->members.items[i], pattern);
}

static void cover_arms(OfferSearch *s, const Node *match) {
    for (size_t i = 1; i < match->count; i++)
        if (match->children[i]->count == 2)
            cover(s, match->children[i]->children[0]);
}

static void cover_other_arms(OfferSearch *s) {
    Nodes path = place_path(s->in, s->place);
    size_t at = path.len ? path.len - 1 : 0;
    while (at > 0 && path.items[at - 1]->prim == PRIM_IS_EITHER)
        cover(s, path.items[--at]);
    if (at >= 2 && path.items[at - 1]->prim == PRIM_ARM)
        cover_arms(s, path.items[at - 2]);
}

Offers cases_lacking(Infer *in, const Node *match) {
    OfferSearch s = {in, .sort = SORT_PATTERN};
    UType *subject = utype_find(typing_of(in, match->children[0])->type);
    cover_arms(&s, match);
    for (size_t i = 0; subject->kind == UTYPE_UNION && i < subject->parts.len; i++)
        offer_label(&s, subject->parts.items[i].key.label, utype_at(subject, i));
    if (subject->kind == UTYPE_OPTION) {
        offer_label(&s, name_of(in->rules->context->names, prim_row(PRIM_IS_SOME)->name), utype_at(subject, 0));
        offer_label(&s, name_of(in->rules->context->names, prim_row(PRIM_IS_NONE)->name), NULL);
    }
    return s.offers;
}

static const Module *import_named(const OfferSearch *s, Name name) {
    const Def *import = name ? map_get(&s->module->names[NAMESPACE_MODULE], name) : NULL;
    return import ? import->imported : NULL;
}

/* After `module::`, `enum::` or `module::enum::`. */
static void offer_qualified(OfferSearch *s, const Term *name) {
    const Module *imported = import_named(s, name->module), *home = name->scope ? imported : s->module;
    const Def *type = home ? map_get(&home->names[NAMESPACE_TYPE], name->scope ? name->scope : name->module) : NULL;
    if (type && type->kind == DEF_ENUM)
        offer_members(s, type, "");
    if (imported && !name->scope)
        offer_defs(s, imported);
}

static void offer_terms(OfferSearch *s, Sort sort) {
    s->sort = sort;
    if (sort == SORT_PATTERN)
        cover_other_arms(s);
    if (s->place->name && s->place->name->module) {
        offer_qualified(s, s->place->name);
        return;
    }
    offer_cases(s);
    for (const Scoped *entry = s->place->node->as.scope; entry; entry = entry->outer) {
        if (entry->space != namespace_of(sort) || map_get(&s->taken[entry->space], entry->name))
            continue;
        size_t count = s->offers.len;
        if (entry->binding)
            offer_binding(s, entry->binding);
        else
            offer_def(s, entry->def);
        /* A called name skips fields. */
        if (s->offers.len > count || !entry->binding || entry->binding->kind != BINDING_FIELD)
            take(s, entry->space, entry->name);
    }
    offer_defs(s, s->module);
    offer_imports(s);
    offer_primitives(s);
    if (s->module != s->in->prelude)
        offer_defs(s, s->in->prelude);
}

static void offer_fields(OfferSearch *s) {
    UType *type = utype_find(typing_of(s->in, s->place->node->children[0])->type);
    bool has_parts = type->kind == UTYPE_RECORD || type->kind == UTYPE_TUPLE || type->kind == UTYPE_VAR;
    for (size_t i = 0; has_parts && i < type->parts.len; i++) {
        UPart part = type->parts.items[i];
        const char *name = part.key.label ? part.key.label : arena_printf(s->in->arena, "%zu", part.key.index);
        if (!key_is_wide(part.key))
            add(s, (Offer){name, OFFER_FIELD, FIT_EXACT, .type = part.type});
    }
}

/* Whether a definition names a type of the set, or is an import that may hold one. */
static bool starts_allowed_type(const Def *def, BaseSet allowed, Name qualifier) {
    bool allows_enums = allowed & SET_ENUM;
    if (def->kind == DEF_ENUM)
        return allows_enums;
    if (def->imported)
        return allows_enums && !qualifier;
    bool names_own_type = def->kind == DEF_FORMAT && def->type && utype_find(def->type)->name == def->name;
    if (def->kind != DEF_TYPE && !names_own_type)
        return false;
    return allowed == SET_ANY || (allows_enums && def->type && is_scalar(def->type));
}

static void offer_types(OfferSearch *s) {
    static const char *const others[] = {"never", "count", "lazy"};
    Name qualifier = s->place->name->module;
    const Module *module = qualifier ? import_named(s, qualifier) : s->module;
    BaseSet allowed = s->place->types;
    for (size_t i = 0; module && i < module->defs.len; i++) {
        const Def *def = module->defs.items[i];
        OfferKind kind = def->imported ? OFFER_MODULE : def->kind == DEF_ENUM ? OFFER_ENUM : OFFER_TYPE;
        if (starts_allowed_type(def, allowed, qualifier) && !def->decl->is_internal &&
            take(s, NAMESPACE_TYPE, def->name))
            add(s, (Offer){def->name, kind, def->imported ? FIT_START : FIT_EXACT, def->decl->doc, .def = def});
    }
    for (BaseType base = 0; !qualifier && base <= BASE_CODE_TABLE; base++)
        if (base_in(base, allowed))
            add(s, (Offer){base_name(base), OFFER_TYPE, .fit = FIT_EXACT});
    for (size_t i = 0; !qualifier && allowed == SET_ANY && i < COUNT_OF(others); i++)
        add(s, (Offer){others[i], OFFER_TYPE, .fit = FIT_EXACT});
}

static Offers best_first(Infer *in, Offers offers) {
    Offers sorted = {0};
    Map seen = {0};
    for (Fit fit = FIT_EXACT; fit < FIT_NONE; fit++)
        VEC_EACH (i, offers) {
            Name name = offers.items[i].fit == fit ? name_of(in->rules->context->names, offers.items[i].name) : NULL;
            if (!name || map_get(&seen, name))
                continue;
            map_put(in->arena, &seen, name, name);
            VEC_PUSH(in->arena, &sorted, offers.items[i]);
        }
    return sorted;
}

Offers offers_at(Infer *in, const CompletionContext *place) {
    if (place->kind == COMPLETION_NONE || place->kind == COMPLETION_IMPORT || place->kind == COMPLETION_EFFECT)
        return (Offers){0};
    size_t pool = in->pool.len;
    OfferSearch s = {in, place, place->def->module, .any_integer = place->name != NULL};
    const Typing *typing = place->node && place->node->uvar < in->typings.len ? typing_of(in, place->node) : NULL;
    bool is_inferred = typing && typing->node == place->node;
    if (place->kind == COMPLETION_TYPE && place->name) {
        offer_types(&s);
    } else if (is_inferred && place->kind == COMPLETION_FIELD) {
        offer_fields(&s);
    } else if (is_inferred) {
        s.is_count = typing->wanted && typing->wanted->is_count;
        s.wanted = typing->wanted && utype_set(typing->wanted) != SET_ANY ? typing->wanted : typing->type;
        offer_terms(&s, place->node->sort);
        if (place->either_sort && place->node->sort == SORT_EXPR)
            offer_terms(&s, SORT_FORMAT);
    }
    in->pool.len = pool;
    return best_first(in, s.offers);
}
