/* Follows a path through a Datum, and changes what it leads to. */
#include "src/write/change.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "src/write/verify.h"

/* A byte or an item that is to go. */
typedef struct {
    Datum *sequence;
    const Type *type;
    uint64_t index;
    size_t depth;
} Deletion;

typedef struct {
    Kit *kit;
    Arena *arena;
    const Change *change;
    VEC(Deletion) deletions;
} Changer;

/* Where a path has led so far. */
typedef struct {
    const Type *type;
    Datum *datum;
    const Path *path;
    const char *rest;
    size_t depth;
} Place;

const char *change_parse(Arena *arena, const char *text, Change *change) {
    const char *sign = strchr(text, '='), *problem = NULL;
    if (!sign)
        return arena_printf(arena, "`%s` is no edit: write PATH=JSON or PATH+=JSON", text);
    bool appends = sign > text && sign[-1] == '+';
    *change = (Change){appends ? CHANGE_APPEND : CHANGE_SET, arena_copy(arena, text, (size_t)(sign - text) - appends),
                       json_parse(arena, "the value", sign + 1, &problem)};
    if (change->value)
        return NULL;
    if (!isalnum((unsigned char)sign[1]))
        return arena_printf(arena, "in `%.80s`, %s", text, problem);
    return arena_printf(
        arena, "in `%.80s`, the value is not JSON; a string needs quotes that the shell keeps: '%.*s\"%.80s\"'", text,
        (int)(sign + 1 - text), text, sign + 1);
}

static const char *follow(Changer *c, Place place);

static Place step_into(Changer *c, Place place, size_t part, const char *field, const char *rest) {
    Path *path = NEW(c->arena, Path);
    *path = (Path){place.path, field, part};
    bool is_payload = place.type->kind == TYPE_UNION || place.type->kind == TYPE_OPTION;
    return (Place){datum_part_type(place.type, place.datum, part), &place.datum->parts[is_payload ? 0 : part],
                   rest == place.rest ? place.path : path, rest, place.depth + 1};
}

/* ---- At the end of the path ---- */

static const char *read_new(Changer *c, const Type *type, const Path *path, Datum *datum) {
    return datum_of_json(c->arena, c->kit->writing, type, c->change->value, path, datum);
}

static const char *append_bytes(Changer *c, Place place) {
    Datum more, *datum = place.datum;
    bool is_byte = type_is_bytes(place.type) && c->change->value->kind == JSON_KIND_NUMBER;
    const char *problem = read_new(c, is_byte ? type_item(place.type) : place.type, place.path, &more);
    if (problem)
        return problem;
    Text text = {.arena = c->arena};
    text_append(&text, datum->bytes, datum->word);
    text_append(&text, is_byte ? &(uint8_t){(uint8_t)more.word} : more.bytes, is_byte ? 1 : more.word);
    *datum = (Datum){NAMED, text.len, .bytes = (const uint8_t *)text_string(&text)};
    return NULL;
}

static const char *append(Changer *c, Place place) {
    Datum *datum = place.datum;
    if (type_is_string(place.type))
        return append_bytes(c, place);
    if (place.type->kind != TYPE_SEQ)
        return path_message(c->arena, place.path, "only a sequence or a string can be appended to");
    Datum *items = NEW_ARRAY(c->arena, Datum, datum->word + 1);
    for (size_t i = 0; i < datum->word; i++)
        items[i] = datum->parts[i];
    datum->parts = items;
    datum->word++;
    return read_new(c, type_item(place.type), &(Path){place.path, NULL, datum->word - 1}, &items[datum->word - 1]);
}

static const char *arrive(Changer *c, Place place) {
    if (c->change->kind == CHANGE_APPEND)
        return append(c, place);
    if (c->change->kind == CHANGE_DELETE && place.type->kind != TYPE_OPTION)
        return path_message(c->arena, place.path,
                            "only an item of a sequence, or what an option holds, can be deleted");
    *place.datum = (Datum){0};
    const char *problem = c->change->value ? read_new(c, place.type, place.path, place.datum) : NULL;
    place.datum->origin = NAMED;
    return problem;
}

/* ---- One step ---- */

static const char *set_byte(Changer *c, Place place, uint64_t index) {
    Datum byte;
    const char *problem = read_new(c, type_item(place.type), &(Path){place.path, NULL, index}, &byte);
    uint8_t *copy = (uint8_t *)arena_copy(c->arena, place.datum->bytes, place.datum->word);
    copy[index] = (uint8_t)byte.word;
    *place.datum = (Datum){NAMED, place.datum->word, .bytes = copy};
    return problem;
}

static const char *follow_index(Changer *c, Place place, int64_t number, const char *rest) {
    const Type *type = place.type;
    if (type->kind != TYPE_SEQ && type->kind != TYPE_TUPLE)
        return path_message(c->arena, place.path, "this is no sequence, so it has no item %" PRId64, number);
    uint64_t count = type->kind == TYPE_SEQ ? place.datum->word : type->count;
    uint64_t index = (uint64_t)number + (number < 0 ? count : 0);
    if (index >= count)
        return path_message(c->arena, place.path, "there is no item %" PRId64 ", as there %s %" PRIu64, number,
                            count == 1 ? "is" : "are", count);
    if (!*rest && c->change->kind == CHANGE_DELETE && type->kind == TYPE_SEQ) {
        VEC_PUSH(c->arena, &c->deletions, (Deletion){place.datum, type, index, place.depth});
        return NULL;
    }
    if (!type_is_bytes(type))
        return follow(c, step_into(c, place, index, NULL, rest));
    return *rest || c->change->kind != CHANGE_SET ? path_message(c->arena, place.path, "a byte has no parts")
                                                  : set_byte(c, place, index);
}

/* Whether an edit of a tag or of some flags can stand is seen only once it has been made. */
static const char *follow_field(Changer *c, Place place, const char *name, const char *rest) {
    const Type *type = place.type;
    size_t field = type->kind == TYPE_RECORD ? find_part(type, name, 0) : 0;
    if (type->kind != TYPE_RECORD)
        return path_message(c->arena, place.path, "this is no record, so it has no field `%s`", name);
    if (field == type->count)
        return no_such_part(c->arena, type, name, place.path);
    FieldRole role = role_for(c->kit, kit_writing(c->kit, WRITER_EDITOR), type, field);
    Place inner = step_into(c, place, field, type->parts[field].name, rest);
    Datum before = *inner.datum;
    bool is_whole = role.role == ROLE_DERIVED && !role.is_partial;
    if (before.origin == LEFT_OUT && *rest)
        return path_message(c->arena, inner.path, "an earlier edit left this out");
    const char *problem = role.role == ROLE_COMPUTED ? NULL : follow(c, inner);
    if (role.role == ROLE_COMPUTED ||
        (!problem && is_whole && !*rest && datum_matches(inner.type, inner.datum, &before)))
        return path_message(c->arena, inner.path, "this follows from %s, so edit that instead",
                            cause_text(c->arena, role.cause));
    if (role.role != ROLE_GIVEN)
        inner.datum->origin = NAMED;
    return problem;
}

static const char *follow_label(Changer *c, Place place, const char *name, const char *rest) {
    const Type *type = place.type;
    size_t label = name ? find_part(type, name, 0) : type->count;
    const TypePart *now = &type->parts[place.datum->word];
    if (label == type->count && name && isupper((unsigned char)*name))
        return no_such_part(c->arena, type, name, place.path);
    if (label != type->count && !*rest && c->change->kind == CHANGE_SET && type->parts[label].type)
        *place.datum = (Datum){NAMED, label, .parts = NEW(c->arena, Datum)};
    else if ((label != type->count && label != place.datum->word) || !now->type)
        return path_message(c->arena, place.path, "this is `%s`%s", now->name,
                            now->type ? " here" : ", which holds nothing");
    return follow(c, step_into(c, place, 0, name, label == type->count ? place.rest : rest));
}

static const char *follow(Changer *c, Place place) {
    const char *text = place.rest + (*place.rest == '.'), *rest = text + word_size(text), *name = NULL;
    bool stops = !*text && !(place.type->kind == TYPE_UNION && c->change->kind == CHANGE_APPEND) &&
                 !(place.type->kind == TYPE_OPTION && c->change->kind == CHANGE_APPEND);
    if (stops)
        return arrive(c, place);
    if (place.type->kind == TYPE_OPTION)
        return place.datum->word ? follow(c, step_into(c, place, 0, NULL, place.rest))
                                 : path_message(c->arena, place.path, "this is null, so it has no parts");
    int64_t number = 0;
    if (*text == '[' || isdigit((unsigned char)*text)) {
        char *end;
        number = strtoll(text + (*text == '['), &end, 10);
        rest = *text != '[' ? end : end > text + 1 && *end == ']' ? end + 1 : text;
    } else if (*text == '`' && strchr(text + 1, '`')) {
        rest = strchr(text + 1, '`') + 1;
        name = arena_copy(c->arena, text + 1, (size_t)(rest - text) - 2);
    } else if (*text) {
        name = arena_copy(c->arena, text, (size_t)(rest - text));
    }
    if (rest == text && *text)
        return arena_printf(c->arena, "`%s` is no path: write one such as a.b[3].c", c->change->path);
    if (place.type->kind == TYPE_UNION)
        return follow_label(c, place, name, rest);
    return name ? follow_field(c, place, name, rest) : follow_index(c, place, number, rest);
}

/* ---- Deletions ---- */

/* The deepest first, and then from the end, so that none moves what another stands for. */
static int by_place(const void *left, const void *right) {
    const Deletion *a = left, *b = right;
    if (a->depth != b->depth)
        return a->depth < b->depth ? 1 : -1;
    if (a->sequence != b->sequence)
        return (uintptr_t)a->sequence < (uintptr_t)b->sequence ? 1 : -1;
    return (a->index < b->index) - (a->index > b->index);
}

static void delete_item(Arena *arena, const Deletion *deletion) {
    Datum *sequence = deletion->sequence;
    size_t index = deletion->index, after = --sequence->word - index;
    if (!type_is_bytes(deletion->type)) {
        memmove(sequence->parts + index, sequence->parts + index + 1, after * sizeof(Datum));
        return;
    }
    uint8_t *copy = (uint8_t *)arena_copy(arena, sequence->bytes, sequence->word + 1);
    memmove(copy + index, copy + index + 1, after);
    sequence->bytes = copy;
}

const char *changes_apply(Kit *kit, Arena *arena, Changes changes, Datum *value) {
    Changer c = {.kit = kit, .arena = arena};
    VEC_EACH (i, changes) {
        c.change = &changes.items[i];
        const char *problem =
            follow(&c, (Place){.type = type_forced(kit->type), .datum = value, .rest = c.change->path});
        if (problem)
            return problem;
    }
    if (c.deletions.len)
        qsort(c.deletions.items, c.deletions.len, sizeof(Deletion), by_place);
    VEC_EACH (i, c.deletions)
        if (i == 0 || by_place(&c.deletions.items[i - 1], &c.deletions.items[i]) != 0)
            delete_item(arena, &c.deletions.items[i]);
    return NULL;
}
