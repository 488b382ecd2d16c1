/* Runs the encoder, and checks what it makes. */
#include "src/write/encode.h"

#include <string.h>

#include "src/write/verify.h"

typedef struct {
    const Type *record;
    size_t field;
    size_t count; /* of the records that leave it out */
} MissingTag;

typedef struct {
    Arena *arena;
    const Writing *writing;
    VEC(MissingTag) tags;
    MissingTag wanted; /* the record that makes up this count... */
    const char *path;  /* ...is here */
} MissingTags;

static void add_tag(MissingTags *found, const Type *record, size_t field, const Path *path) {
    size_t i = 0;
    while (i < found->tags.len && (found->tags.items[i].record != record || found->tags.items[i].field != field))
        i++;
    if (i == found->tags.len)
        VEC_PUSH(found->arena, &found->tags, (MissingTag){record, field, 0});
    size_t count = ++found->tags.items[i].count;
    if (record == found->wanted.record && field == found->wanted.field && count == found->wanted.count)
        found->path = path_message(found->arena, path, "%s", "");
}

static void find_missing_tags(MissingTags *found, const Type *type, const Datum *datum, const Path *path) {
    for (size_t i = 0, count = datum_count(type, datum); i < count; i++) {
        bool has_name = type->kind == TYPE_RECORD || type->kind == TYPE_UNION;
        Path step = {path, has_name ? type->parts[type->kind == TYPE_UNION ? datum->word : i].name : NULL, i};
        if (datum->parts[i].origin != LEFT_OUT)
            find_missing_tags(found, datum_part_type(type, datum, i), &datum->parts[i],
                              type->kind == TYPE_OPTION ? path : &step);
        else if (writing_role(found->writing, type, i).role == ROLE_TAG)
            add_tag(found, type, i, path);
    }
}

static bool are_same_bytes(formic_bytes a, formic_bytes b) {
    return a.len == b.len && memcmp(a.data, b.data, a.len) == 0;
}

static bool is_another(Product other, Product product) {
    return other.status == STATUS_OK && (product.status != STATUS_OK || !are_same_bytes(other.bytes, product.bytes));
}

/* The least number of the records whose tags must be filled in to give another product. All of them do. */
static size_t count_to_differ(Kit *kit, Attempt *attempt, const void *context, Product product, Filler filler,
                              size_t all) {
    size_t too_few = 0, enough = all;
    while (enough - too_few > 1) {
        Arena scratch = {0};
        size_t middle = too_few + (enough - too_few) / 2, left = middle;
        filler.left = &left;
        *(is_another(attempt(kit, &scratch, context, &filler), product) ? &enough : &too_few) = middle;
        arena_free(&scratch);
    }
    return enough;
}

Product check_tags(Kit *kit, Arena *arena, const Datum *value, Attempt *attempt, const void *context, Product product) {
    static const uint64_t words[] = {UINT64_MAX, 1};
    MissingTags found = {.arena = arena, .writing = kit->writing};
    find_missing_tags(&found, type_forced(kit->type), value, NULL);
    VEC_EACH (i, found.tags) {
        MissingTag tag = found.tags.items[i];
        const char *name = tag.record->parts[tag.field].name;
        for (size_t j = 0; j < COUNT_OF(words) && product.status != STATUS_USAGE; j++) {
            Filler filler = {kit->writing, tag.record, tag.field, words[j], NULL};
            Product other = attempt(kit, arena, context, &filler);
            if (other.status != STATUS_OK)
                continue;
            if (!is_another(other, product))
                break;
            tag.count = count_to_differ(kit, attempt, context, product, filler, tag.count);
            MissingTags again = {.arena = arena, .writing = kit->writing, .wanted = tag};
            find_missing_tags(&again, type_forced(kit->type), value, NULL);
            return refusal(arena_printf(arena, "%sthe field `%s` is missing, and the other fields do not fix it",
                                        again.path, name));
        }
    }
    if (product.status == STATUS_REJECTED && found.tags.len) {
        MissingTag tag = found.tags.items[0];
        product.problem = arena_printf(arena, "%s; `%s` is left out, and may be needed", product.problem,
                                       tag.record->parts[tag.field].name);
    }
    return product;
}

static Product run_encoder(Kit *kit, Arena *arena, const void *value, const Filler *filler) {
    Arena scratch = {0};
    Text input = {.arena = &scratch};
    datum_to_wire(&input, kit->type, value, filler);
    Product product = kit_run(kit, arena, WRITER_ENCODER, &input);
    arena_free(&scratch);
    return product;
}

Product encode_datum(Kit *kit, Arena *arena, const Datum *value) {
    Product product = run_encoder(kit, arena, value, &(Filler){.writing = kit->writing});
    product = check_tags(kit, arena, value, run_encoder, value, product);
    return product.status != STATUS_OK
               ? product
               : verify_product(kit, arena, product, &(Expectation){.value = value, .writing = kit->writing});
}

Product encode_json(Kit *kit, Arena *arena, const char *name, const char *text) {
    const char *problem = NULL;
    const Json *json = json_parse(arena, name, text, &problem);
    Datum value = {0};
    if (json)
        problem = datum_of_json(arena, kit->writing, kit->type, json, NULL, &value);
    return problem ? refusal(problem) : encode_datum(kit, arena, &value);
}
