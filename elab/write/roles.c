/* The role of each field of each record type. It is a by-product of writing: a field is derived if solving changes it.
 */
#include "elab/write/writer.h"

typedef struct {
    unsigned roles; /* a bit for each that it has somewhere */
    bool is_partial;
    Span causes[ROLE_COMPUTED + 1];
} Marks;

void mark_role(Writer *w, const Type *record, size_t field, FieldRole role) {
    WritePass *pass = w->pass;
    Marks *marks = map_get(&pass->roles, record);
    if (!marks) {
        marks = NEW_ARRAY(pass->program->arena, Marks, record->count);
        map_put(pass->program->arena, &pass->roles, record, marks);
    }
    marks += field;
    marks->is_partial |= role.is_partial;
    if (marks->roles & 1U << role.role)
        return;
    marks->roles |= 1U << role.role;
    marks->causes[role.role] = role.cause;
    pass->role_hash += hash_mix(hash_mix(record->id, field), role.role);
}

/* A field that one block computes and another reads chooses between them, as a tag does. */
FieldRole role_in(const Map *roles, const Type *record, size_t field) {
    const Marks *marks = map_get(roles, record);
    if (record->kind == TYPE_RECORD && field >= record->shown)
        return (FieldRole){.role = ROLE_COMPUTED};
    if (!marks)
        return (FieldRole){.role = ROLE_GIVEN};
    marks += field;
    unsigned both = 1U << ROLE_GIVEN | 1U << ROLE_COMPUTED;
    Role role = marks->roles & 1U << ROLE_DERIVED                                  ? ROLE_DERIVED
                : (marks->roles & 1U << ROLE_TAG) || (marks->roles & both) == both ? ROLE_TAG
                : marks->roles & 1U << ROLE_COMPUTED                               ? ROLE_COMPUTED
                                                                                   : ROLE_GIVEN;
    return (FieldRole){role, marks->is_partial, marks->causes[role]};
}

FieldRole writing_role(const Writing *writing, const Type *record, size_t field) {
    return role_in(&writing->roles, record, field);
}

static bool search_type(Writer *w, const Type *type, bool (*test)(Writer *, const Type *), Map *seen) {
    if (!type || map_get(seen, type))
        return false;
    if (test(w, type))
        return true;
    if (type->count)
        map_put(w->pass->arena, seen, type, type);
    for (size_t i = 0; i < type->count; i++)
        if (search_type(w, type->parts[i].type, test, seen))
            return true;
    return false;
}

bool type_holds(Writer *w, const Type *type, bool (*test)(Writer *, const Type *)) {
    return search_type(w, type, test, &(Map){0});
}

static bool has_worked_out_field(Writer *w, const Type *type) {
    for (size_t i = 0; type->kind == TYPE_RECORD && i < type->count; i++)
        if (role_in(&w->pass->earlier_roles, type, i).role != ROLE_GIVEN)
            return true;
    return false;
}

bool is_reworked(Writer *w, const Type *type) {
    WritePass *pass = w->pass;
    const void *known = map_get(&pass->reworked, type);
    if (!known) {
        known = type_holds(w, type, has_worked_out_field) ? (const void *)type : pass;
        map_put(pass->arena, &pass->reworked, type, known);
    }
    return known == type;
}
