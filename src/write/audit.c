/* Changes one part of a value at a time, and lets the decoder judge what each encoder makes of it. */
#include "src/write/audit.h"

#include "src/write/verify.h"

enum { MOST_PARTS = 24, LONG_STRING = 300 };

typedef struct {
    Kit *kit;
    Arena *arena;
    const Datum *whole;
    size_t parts;
} Audit;

static Product verified(const Audit *a, Product product) {
    Expectation expectation = {.value = a->whole, .writing = a->kit->writing};
    return product.status == STATUS_OK ? verify_product(a->kit, a->arena, product, &expectation) : product;
}

static const char *judge(const Audit *a) {
    Text wire = {.arena = a->arena};
    datum_to_wire(&wire, a->kit->type, a->whole, &(Filler){.writing = a->kit->writing});
    Product proved = kit_run(a->kit, a->arena, WRITER_CHECKER, &wire);
    bool is_accepted = proved.status == STATUS_OK;
    Product product = verified(a, is_accepted ? proved : kit_run(a->kit, a->arena, WRITER_ENCODER, &wire));
    if (is_accepted == (product.status == STATUS_OK))
        return NULL;
    return arena_printf(a->arena, "generated C would wrongly %s a value: %s", is_accepted ? "accept" : "refuse",
                        is_accepted ? product.problem : proved.problem);
}

static const char *judge_with(const Audit *a, Datum *part, Datum other) {
    Datum old = *part;
    *part = other;
    const char *problem = judge(a);
    *part = old;
    return problem;
}

static const char *disturb(Audit *a, const Type *type, Datum *part) {
    static const uint8_t zeros[LONG_STRING];
    Datum others[3] = {*part, *part, *part};
    size_t count = 0;
    if (type_in(type, SET_INTEGER)) {
        others[count++].word ^= 1;
        others[count++].word ^= 0x7c;
    } else if (type_is_string(type)) {
        others[count++] = (Datum){DECODED, 1, .bytes = zeros};
        others[count++] = (Datum){DECODED, sizeof zeros, .bytes = zeros};
    }
    if ((type_is_string(type) || type->kind == TYPE_SEQ || type->kind == TYPE_OPTION) && part->word > 0)
        others[count++].word--;
    const char *problem = NULL;
    a->parts += count > 0;
    for (size_t i = 0; i < count && !problem; i++)
        problem = judge_with(a, part, others[i]);
    for (size_t i = 0; i < datum_count(type, part) && !problem && a->parts < MOST_PARTS; i++)
        if (part->parts[i].origin != LEFT_OUT)
            problem = disturb(a, datum_part_type(type, part, i), &part->parts[i]);
    return problem;
}

const char *audit_proof(Kit *kit, Arena *arena, formic_bytes input) {
    Reread reread = {0};
    const char *problem = NULL;
    if (kit->writing->has_proof && kit_decode(kit, arena, input, &reread)) {
        Datum whole = datum_of_value(arena, kit->type, reread.value);
        Audit a = {kit, arena, &whole, 0};
        problem = judge(&a);
        problem = problem ? problem : disturb(&a, type_forced(kit->type), &whole);
    }
    formic_free(&reread.ctx);
    return problem;
}
