/* Runs the editor in rounds. An offset or a checksum may depend on bytes that come after it, so each round is told what
 * the last one made, until that stays the same. */
#include "src/write/edit.h"

#include <string.h>

#include "src/write/encode.h"
#include "src/write/patches.h"
#include "src/write/verify.h"

enum { MOST_ROUNDS = 1100 }; /* a checksum takes one for each that it covers */
enum { LONGEST_COUNT = 10 }; /* in bytes, on the wire */

typedef struct {
    formic_bytes original;
    const Datum *value;
} Editing;

static void add_bytes(Text *out, formic_bytes bytes) {
    wire_add_count(out, bytes.len);
    text_append(out, bytes.data, bytes.len);
}

static formic_bytes bytes_of(const Text *text) {
    return (formic_bytes){(const uint8_t *)text_string(text), text->len};
}

static Product copy_of(Arena *arena, formic_bytes bytes) {
    return (Product){.bytes = {(const uint8_t *)arena_copy(arena, bytes.data, bytes.len), bytes.len}};
}

static bool is_same_text(const Text *a, const Text *b) {
    return a->len == b->len && memcmp(text_string(a), text_string(b), a->len) == 0;
}

static Product run_round(Kit *kit, Arena *arena, const Editing *edit, const Text *value, const Patched *last,
                         Patched *next) {
    Arena scratch = {0};
    Text input = {.arena = &scratch};
    text_reserve(&input,
                 last->moves.len + last->file.len + edit->original.len + value->len + 2 * (size_t)LONGEST_COUNT);
    text_append(&input, last->moves.data, last->moves.len);
    add_bytes(&input, bytes_of(&last->file));
    add_bytes(&input, edit->original);
    text_append(&input, text_string(value), value->len);
    Product log = kit_run(kit, arena, WRITER_EDITOR, &input);
    arena_free(&scratch);
    if (log.status == STATUS_OK && !patches_apply(arena, edit->original, log.bytes, next))
        return refusal("the spec reads some bytes as two values, and this edit would make them disagree");
    return log;
}

static Product run_editor(Kit *kit, Arena *arena, const void *context, const Filler *filler) {
    const Editing *edit = context;
    Arena scratch[3] = {{0}};
    Text value = {.arena = &scratch[2]};
    Patched last, next;
    datum_to_wire(&value, kit->type, edit->value, filler);
    patches_apply(&scratch[1], edit->original, (formic_bytes){edit->original.data, 0}, &last);
    Product product = refusal("the sizes, offsets and checksums that follow from this edit never settle");
    for (size_t round = 0; round < MOST_ROUNDS; round++, last = next) {
        arena_free(&scratch[round % 2]);
        Product log = run_round(kit, &scratch[round % 2], edit, &value, &last, &next);
        if (log.status != STATUS_OK) {
            product = (Product){.status = log.status, .problem = arena_printf(arena, "%s", log.problem)};
            break;
        }
        if (is_same_text(&last.file, &next.file) && is_same_text(&last.moves, &next.moves)) {
            product = next.veto ? refusal(arena_printf(arena, "%s", next.veto)) : copy_of(arena, bytes_of(&next.file));
            break;
        }
    }
    for (size_t i = 0; i < COUNT_OF(scratch); i++)
        arena_free(&scratch[i]);
    return product;
}

/* A warning's message stays as it is when items before it come and go, though its path does not. */
static const char *new_warning(const formic_ctx *before, Words after) {
    for (size_t i = 0, old = 0; i < after.len; i++) {
        while (old < before->warnings.len && !strstr(after.items[i], before->warnings.items[old].place))
            old++;
        if (old++ >= before->warnings.len)
            return after.items[i];
    }
    return NULL;
}

static bool is_unchanged(const Type *type, const Datum *value, formic_value original) {
    Arena scratch = {0};
    Datum before = datum_of_value(&scratch, type, original);
    bool matches = datum_matches(type_forced(type), value, &before);
    arena_free(&scratch);
    return matches;
}

static Product edit_value(Kit *kit, Arena *arena, formic_bytes original, const Reread *reread, Changes changes) {
    uint64_t most = reread->ctx.active.memory, room = most;
    if (!datum_would_fit(kit->type, reread->value, &room))
        return refusal(arena_printf(
            arena, "an edit copies all of the file's values, and these would pass the memory limit of %ju bytes",
            (uintmax_t)most));
    Datum value = datum_of_value(arena, kit->type, reread->value);
    const char *problem = changes_apply(kit, arena, changes, &value);
    if (problem)
        return refusal(problem);
    if (is_unchanged(kit->type, &value, reread->value))
        return copy_of(arena, original);
    Editing edit = {original, &value};
    Product product = run_editor(kit, arena, &edit, &(Filler){.writing = kit->writing});
    product = check_tags(kit, arena, &value, run_editor, &edit, product);
    if (product.status == STATUS_OK)
        product = verify_product(kit, arena, product,
                                 &(Expectation){&value, kit_writing(kit, WRITER_EDITOR), reread->left_over});
    problem = new_warning(&reread->ctx, product.warnings);
    return problem ? refusal(arena_printf(arena, "the result would have a new warning: %s", problem)) : product;
}

static Product edit_once(Kit *kit, Arena *arena, formic_bytes original, Changes changes) {
    Reread reread = {0};
    Product product = kit_decode(kit, arena, original, &reread)
                          ? edit_value(kit, arena, original, &reread, changes)
                          : refusal(arena_printf(arena, "the file does not decode: %s", reread.problem));
    formic_free(&reread.ctx);
    return product;
}

/* The editor tells a deleted item by its being gone, so it is shown other changes at the same time only if
 * they cannot stand alone, as that of a count cannot. */
Product edit_file(Kit *kit, Arena *arena, formic_bytes original, Changes changes) {
    Changes groups[2] = {{0}};
    VEC_EACH (i, changes)
        VEC_PUSH(arena, &groups[changes.items[i].kind == CHANGE_DELETE], changes.items[i]);
    if (!groups[0].len || !groups[1].len)
        return edit_once(kit, arena, original, changes);
    Product first = edit_once(kit, arena, original, groups[0]);
    if (first.status != STATUS_OK)
        return first.status == STATUS_REJECTED ? edit_once(kit, arena, original, changes) : first;
    Product second = edit_once(kit, arena, first.bytes, groups[1]);
    second.notes = second.status == STATUS_OK ? first.notes : second.notes;
    return second;
}
