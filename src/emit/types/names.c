/* Names for types. A spec's types have none of their own, so each takes that of the format that builds it, or of the
 * field that holds it. One type may come by several names: the first is the struct's, and the others are aliases, so
 * that each format's names stay as they are when another is edited. */
#include <string.h>

#include "src/emit/unit.h"

enum { LONGEST_MADE_UP_NAME = 56, LONGEST_NESTED_NAME = 160, PARTS_IN_A_NAME = 3 };

/* Whether it is named for where it comes from, and not for what it holds. */
static bool is_nominal(const Type *type) {
    return type->kind == TYPE_RECORD || type->kind == TYPE_UNION || (type->kind == TYPE_TUPLE && type->count);
}

static void add_word(Text *name, const char *word) {
    if (word && *word)
        text_printf(name, "%s%s", name->data[name->len - 1] == '_' ? "" : "_", word + (*word == '_' && word[1]));
}

const char *instance_name(Unit *unit, const Instance *instance, bool with_variant) {
    Text name = {.arena = unit->arena};
    text_add(&name, unit->prefix);
    add_word(&name, instance->module);
    add_word(&name, instance->owner);
    if (!instance->module || instance->owner || strcmp(instance->name, "main") != 0)
        add_word(&name, instance->name);
    if (with_variant)
        add_word(&name, instance->variant);
    return c_identifier(unit->arena, text_string(&name));
}

const char *constant_name(Unit *unit, const char *type, Name label) {
    return namespace_claim(&unit->names, c_upper(unit->arena, TEXT(unit, "%s_%s", type, label)));
}

/* ---- After formats and fields ---- */

static void add_name(Unit *unit, const Type *type, const char *name) {
    CType *c = ctype_of(unit, type);
    if (type->kind == TYPE_LAZY)
        VEC_PUSH(unit->arena, &c->holders, name);
    if (is_nominal(type) && !c->name)
        c->name = name;
    else
        VEC_PUSH(unit->arena, &c->aliases, name);
}

static const char *name_of_part(Unit *unit, const Type *type, size_t i, const char *name) {
    Name part = type->parts[i].name;
    if (part) /* C++ reserves any name with two `_` in a row. */
        return TEXT(unit, "%s_%s", name, c_lower(unit->arena, part + (part[0] == '_' && part[1])));
    if (type->kind == TYPE_TUPLE)
        return TEXT(unit, "%s_%zu", name, i);
    if (type->kind == TYPE_SEQ)
        return TEXT(unit, "%s_item", name);
    return namespace_has(&unit->names, name) ? TEXT(unit, "%s_value", name) : name;
}

/* `owned` says which types a format has given its name to. Their parts are for that format to name. */
static void name_parts(Unit *unit, const Type *type, const char *name, const bool *owned, const void *visitor) {
    for (size_t i = 0; i < type->count && strlen(name) < LONGEST_NESTED_NAME; i++) {
        const Type *part = type->parts[i].type;
        if (!part || owned[part->id])
            continue;
        const char *inner = name_of_part(unit, type, i, name);
        CType *c = ctype_of(unit, part);
        if (part->kind == TYPE_LAZY)
            VEC_PUSH(unit->arena, &c->holders, inner);
        if (c->visitor == visitor)
            continue;
        c->visitor = visitor;
        if (is_nominal(part))
            add_name(unit, part, inner = namespace_claim(&unit->names, inner));
        name_parts(unit, part, inner, owned, visitor);
    }
}

static void find_docs(Unit *unit, const Typed *node) {
    size_t part = 0;
    bool is_record = node->prim == PRIM_BLOCK && node->type->kind == TYPE_RECORD && !block_result(node);
    CType *c = is_record ? ctype_of(unit, node->type) : NULL;
    if (c && !c->docs)
        c->docs = NEW_ARRAY(unit->arena, const char *, node->type->count);
    for (size_t i = 0; i < node->count; i++) {
        const Typed *item = node->children[i];
        find_docs(unit, item);
        if (c && item->prim == PRIM_FIELD && item->as.field.kept && !c->docs[part++])
            c->docs[part - 1] = item->as.field.doc;
        if (item->prim == PRIM_SPREAD)
            part += item->as.locals.len;
    }
}

/* Gives each entry the name that the manual promises, and returns those by instance id. */
static const char **name_entries(Unit *unit, const char **entry_types) {
    const Program *program = unit->program;
    const char **names = NEW_ARRAY(unit->arena, const char *, program->instances.len);
    for (size_t i = 0; entry_types && i < program->entries.len; i++) {
        const Entry *entry = &program->entries.items[i];
        if (i > 0 && entry[-1].name == entry->name && entry[-1].instance->type == entry->instance->type) {
            entry_types[i] = entry_types[i - 1];
            continue;
        }
        const char *name = c_identifier(unit->arena, TEXT(unit, "%s%s", unit->prefix, entry->name));
        names[entry->instance->id] = entry_types[i] = namespace_claim(&unit->names, name);
    }
    return names;
}

typedef struct {
    Unit *unit;
    const char **names; /* by instance id */
    bool *owned;        /* by type id */
} Naming;

static void name_after(Naming *naming, const Instance *instance) {
    Unit *unit = naming->unit;
    const char **name = &naming->names[instance->id];
    CType *c = ctype_of(unit, instance->type);
    bool is_first = is_nominal(instance->type) && !c->name;
    if (is_first && !*name) {
        bool is_taken = namespace_has(&unit->names, instance_name(unit, instance, false));
        *name = namespace_claim(&unit->names, instance_name(unit, instance, is_taken));
    }
    if (*name)
        add_name(unit, instance->type, *name);
    if (is_first || (is_nominal(instance->type) && instance->type_varies && !c->doc))
        c->doc = instance->doc;
    naming->owned[instance->type->id] |= is_first;
}

/* Names the types of the instances that are `generic`, or of the others, and then the parts of those. */
static void name_types_of(Naming *naming, const bool *generic, bool which) {
    Instances reached = naming->unit->named;
    for (InstanceKind kind = INSTANCE_FORMAT; kind <= INSTANCE_FN; kind++)
        VEC_EACH (i, reached)
            if (reached.items[i]->kind == kind && generic[i] == which)
                name_after(naming, reached.items[i]);
    VEC_EACH (i, reached) {
        const Instance *instance = reached.items[i];
        if (naming->names[instance->id] && generic[i] == which)
            name_parts(naming->unit, instance->type, naming->names[instance->id], naming->owned, instance);
    }
}

/* A definition such as `framed(format body)` has one name for many types, so it names only those that no other does.
 * So does `_member(state)` beside an entry `member`, whose name is the plainer. */
void types_name(Unit *unit, const char **entry_types) {
    Instances reached = unit->named;
    Naming naming = {unit, name_entries(unit, entry_types),
                     NEW_ARRAY(unit->arena, bool, unit->program->types->all.len)};
    bool *generic = NEW_ARRAY(unit->arena, bool, reached.len);
    VEC_EACH (i, reached) {
        const Instance *instance = reached.items[i];
        bool is_entry = naming.names[instance->id];
        bool is_twin =
            instance->name[0] == '_' && namespace_has(&unit->names, instance_name(unit, instance, !is_entry));
        generic[i] = is_twin || (instance->type_varies && !is_entry);
        if (instance->body)
            find_docs(unit, instance->body);
    }
    name_types_of(&naming, generic, false);
    name_types_of(&naming, generic, true);
}

/* ---- After what they hold ---- */

static const char *word_for(Unit *unit, const Type *type) {
    if (type->kind == TYPE_BASE)
        return base_name(type->base);
    if (is_void(type) || type_is_bytes(type))
        return type->kind == TYPE_NEVER ? "never" : type->count ? "bytes" : "unit";
    CType *c = ctype_of(unit, type);
    return c->is_being_named ? "nested" : (c->name ? c->name : type_name(unit, type)) + strlen(unit->prefix);
}

static const char *made_up_name(Unit *unit, const Type *type) {
    static const char *const SUFFIXES[] = {
        [TYPE_TUPLE] = "tuple",   [TYPE_RECORD] = "record", [TYPE_UNION] = "union", [TYPE_SEQ] = "seq",
        [TYPE_OPTION] = "option", [TYPE_LAZY] = "lazy",     [TYPE_FUNCTION] = "fn"};
    Text name = {.arena = unit->arena};
    text_add(&name, unit->prefix);
    if (type->kind == TYPE_ENUM) {
        add_word(&name, type->decl->module);
        add_word(&name, type->decl->name);
    }
    for (size_t i = 0; i < type->count && i < PARTS_IN_A_NAME; i++) {
        const TypePart *part = &type->parts[i];
        const char *word = part->name ? c_lower(unit->arena, part->name) : word_for(unit, part->type);
        if (name.len + strlen(word) < (is_nominal(type) ? LONGEST_MADE_UP_NAME : 2 * LONGEST_NESTED_NAME))
            add_word(&name, word);
    }
    add_word(&name, SUFFIXES[type->kind]);
    return c_identifier(unit->arena, text_string(&name));
}

/* An extern type is one opaque struct, whatever its arguments. */
static const char *extern_name(Unit *unit, const Type *type) {
    const char *name = map_get(&unit->written, type->name);
    if (!name) {
        name = namespace_claim(&unit->names, c_identifier(unit->arena, TEXT(unit, "%s%s", unit->prefix, type->name)));
        map_put(unit->arena, &unit->written, type->name, name);
    }
    return name;
}

static void name_members(Unit *unit, const Type *type, CType *c) {
    CNamespace members = {.arena = unit->arena};
    size_t constants = type->kind == TYPE_ENUM ? type->decl->members.len : type->kind == TYPE_UNION ? type->count : 0;
    c->members = NEW_ARRAY(unit->arena, const char *, type->count);
    c->constants = NEW_ARRAY(unit->arena, const char *, constants);
    for (size_t i = 0; i < type->count; i++) {
        Name name = type->parts[i].name;
        if (name)
            c->members[i] = namespace_claim(&members, c_identifier(unit->arena, name));
        else
            c->members[i] = type->kind == TYPE_TUPLE ? TEXT(unit, "_%zu", i) : "value";
    }
    for (size_t i = 0; i < constants; i++)
        c->constants[i] = constant_name(
            unit, c->name, type->kind == TYPE_ENUM ? type->decl->members.items[i].name : type->parts[i].name);
}

const char *type_name(Unit *unit, const Type *type) {
    CType *c = ctype_of(unit, type);
    if (!c->name) {
        c->is_being_named = true;
        c->name = type->kind == TYPE_EXTERN ? extern_name(unit, type)
                                            : namespace_claim(&unit->names, made_up_name(unit, type));
        c->is_being_named = false;
    }
    if (!c->members)
        name_members(unit, type, c);
    return c->name;
}
