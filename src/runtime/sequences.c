/* sequences.c: a quick loop takes the short sequences, and stops at any other, which goes through output.h. */
#include "src/runtime/sequences.h"

/* What is left to do. `lead` is about how many bytes the next FORMIC_SEQUENCES_AHEAD sequences make. */
typedef struct {
    formic_bytes literals;
    const uint8_t *next, *end;
    size_t stride;
    uintptr_t lead;
} formic_agenda;

/* A copy from far back waits for memory, so the source of each is fetched so many sequences ahead. */
enum { FORMIC_SEQUENCES_AHEAD = 48 };

static FORMIC_INLINE formic_sequence formic_sequence_at(const uint8_t *at) {
    formic_sequence sequence;
    memcpy(&sequence.count, at, 4);
    memcpy(&sequence.length, at + 4, 4);
    memcpy(&sequence.distance, at + 8, 4);
    return sequence;
}

/* For a sequence that will start at `start`, and has not been checked. Returns where it will end. */
static FORMIC_INLINE uintptr_t formic_fetch_source(uintptr_t start, formic_sequence sequence) {
    start += sequence.count;
#if FORMIC_GNU && FORMIC_HOSTED
    /* NOLINTBEGIN(performance-no-int-to-ptr): these may lie outside the output. */
    __builtin_prefetch((const void *)(start - sequence.distance));
    __builtin_prefetch((const void *)(start - sequence.distance + 15));
    /* NOLINTEND(performance-no-int-to-ptr) */
#endif
    return start + sequence.length;
}

/* Takes no more sequences than the room surely suffices for. Returns how many bytes it emitted. */
FORMIC_PRIVATE size_t formic_emit_short_sequences(formic_output *output, formic_agenda *agenda) {
    const size_t stride = agenda->stride, reach = FORMIC_SEQUENCES_AHEAD * stride;
    const size_t left = formic_left(agenda->next, agenda->end);
    if (left <= reach || agenda->literals.len < FORMIC_COPY_SLACK)
        return 0;
    const uint64_t with_room = (uint64_t)((output->capacity - output->len) / 2 / FORMIC_COPY_SLACK) * stride;
    const uint8_t *next = agenda->next, *literal = agenda->literals.data;
    const uint8_t *const last = next + (with_room < left - reach ? (size_t)with_room : left - reach);
    const uint8_t *const last_literal = literal + agenda->literals.len - FORMIC_COPY_SLACK;
    uint8_t *const start = output->data + output->len, *to = start;
    const size_t farthest = output->window < output->len ? (size_t)output->window : output->len;
    uintptr_t ahead = (uintptr_t)to + agenda->lead;
    for (; next < last; next += stride) {
        formic_sequence s = formic_sequence_at(next);
        if (FORMIC_UNLIKELY((s.count | s.length) >= FORMIC_COPY_SLACK || s.distance < s.length ||
                            (size_t)s.distance - 1 >= farthest || literal > last_literal))
            break;
        ahead = formic_fetch_source(ahead, formic_sequence_at(next + reach));
        formic_move_block(to, literal, s.count);
        literal += s.count;
        to += s.count;
        formic_move_block(to, to - s.distance, s.length);
        to += s.length;
    }
    agenda->literals = (formic_bytes){literal, formic_left(literal, last_literal + FORMIC_COPY_SLACK)};
    agenda->next = next;
    agenda->lead = ahead - (uintptr_t)to;
    output->len += formic_left(start, to);
    return formic_left(start, to);
}

static bool formic_emit_next_sequence(formic_ctx *ctx, formic_output *output, formic_agenda *agenda,
                                      uint64_t *emitted) {
    formic_sequence s = formic_sequence_at(agenda->next);
    formic_bytes literals = agenda->literals;
    if (s.count > literals.len)
        return formic_invalid(ctx, "expected $a literal$p for a sequence, found only $b", s.count, literals.len);
    if (formic_left(agenda->next, agenda->end) > FORMIC_SEQUENCES_AHEAD * agenda->stride) {
        uintptr_t to = (uintptr_t)output->data + output->len;
        formic_sequence later = formic_sequence_at(agenda->next + FORMIC_SEQUENCES_AHEAD * agenda->stride);
        agenda->lead = formic_fetch_source(to + agenda->lead, later) - to - s.count - s.length;
    }
    agenda->literals = (formic_bytes){literals.data + s.count, literals.len - s.count};
    agenda->next += agenda->stride;
    *emitted += (uint64_t)s.count + s.length;
    return formic_emit_part(ctx, output, (formic_bytes){literals.data, s.count}, literals) &&
           formic_within_window(ctx, output, s.distance) && formic_emit_copy(ctx, output, s.distance, s.length);
}

bool formic_emit_sequences(formic_ctx *ctx, formic_output *output, formic_bytes literals, const void *sequences,
                           size_t count, size_t stride, uint64_t *out) {
    formic_agenda agenda = {literals, sequences, (const uint8_t *)sequences + count * stride, stride, 0};
    uintptr_t to = (uintptr_t)output->data + output->len;
    for (size_t i = 0; i < count && i < FORMIC_SEQUENCES_AHEAD; i++)
        agenda.lead = formic_fetch_source(to + agenda.lead, formic_sequence_at(agenda.next + i * stride)) - to;
    if (!formic_spend(ctx, count))
        return false;
    uint64_t emitted = 0;
    while (agenda.next < agenda.end) {
        emitted += FORMIC_HOSTED ? formic_emit_short_sequences(output, &agenda) : 0;
        if (!formic_emit_next_sequence(ctx, output, &agenda, &emitted))
            return false;
    }
    *out = emitted + agenda.literals.len;
    return formic_emit_bytes(ctx, output, agenda.literals);
}
