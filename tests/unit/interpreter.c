/* src/eval: the values that the interpreter gives to other code. */
#include <criterion/criterion.h>

#include "src/driver/session.h"
#include "src/eval/interpreter.h"

static const char SPEC[] =
    "enum colour: i16 { Red = -1 }\n"
    "format chain = { 0x00, then End } | { 0x01, then Link(chain) }\n"
    "format main = { a: u8, colour: i16be as colour, pair: (f32be, u8), maybe: if a > 0 then u64be,\n"
    "  chain: chain, shorts: [u16be; 2], later: lazy(u8), nothing = (), last: u8 }";

/* The types that are generated for it. */
typedef struct Chain {
    enum { CHAIN_END, CHAIN_LINK } tag;
    union {
        const struct Chain *link;
    } as;
} Chain;

typedef struct {
    uint8_t a;
    int16_t colour;
    struct {
        float _0;
        uint8_t _1;
    } pair;
    struct {
        bool present;
        uint64_t value;
    } maybe;
    Chain chain;
    struct {
        const uint16_t *items;
        size_t len;
    } shorts;
    struct {
        formic_lazy head;
        uint8_t value;
    } * later;
    formic_unit nothing;
    uint8_t last;
} Main;

Test(interpreter, a_decoded_value_is_a_c_struct) {
    static const char input[] = "\1\xff\xff\x3f\xc0\0\0\7\0\0\0\0\0\0\1\2\1\0\0\5\0\6\x2a";
    Session session;
    cr_assert_eq(session_open(&session, &(Request){.spec = "a.fmc", .text = SPEC, .entry = "main"}), STATUS_OK);
    Interpreter *interpreter = interpreter_new(session.program, session.constants, (InterpreterOptions){0});
    formic_ctx ctx = {0};
    Decoded decoded;
    cr_assert(interpreter_run(interpreter, &ctx, input, sizeof input - 1, &decoded));
    cr_assert(formic_prepare(&ctx, decoded.value));
    cr_assert_eq(decoded.value.layout->size, sizeof(Main));

    const Main *value = decoded.value.at;
    cr_expect(value->a == 1 && value->colour == -1 && value->pair._0 == 1.5f && value->pair._1 == 7);
    cr_expect(value->maybe.present && value->maybe.value == 258);
    cr_expect(value->chain.tag == CHAIN_LINK && value->chain.as.link->tag == CHAIN_END);
    cr_expect(value->shorts.len == 2 && value->shorts.items[0] == 5 && value->shorts.items[1] == 6);
    cr_expect(value->later->value == 42 && value->last == 42);
    formic_free(&ctx);
    interpreter_free(interpreter);
    session_close(&session);
}

Test(interpreter, an_instance_that_a_pass_makes_is_not_the_constant_of_its_id) {
    Session session;
    Request request = {.spec = "a.fmc", .text = "const table = [1u8, 2]\nformat main = yield table", .entry = "main"};
    cr_assert_eq(session_open(&session, &request), STATUS_OK);
    size_t known = 0;
    VEC_EACH (id, session.program->instances) {
        known += constants_get(session.constants, session.program->instances.items[id]).layout != NULL;
        cr_expect_null(constants_get(session.constants, &(Instance){.id = (uint32_t)id}).layout);
    }
    cr_expect_gt(known, 0);
    session_close(&session);
}
