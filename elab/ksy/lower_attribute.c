/* Lowers what goes around the reading of an item. From the inside out: the switch, `valid`, `repeat`, `pos` and `io`,
 * and `if`. */
#include "elab/ksy/lowering.h"

static DataShape item_shape(const Member *member) {
    return (DataShape){member->item, member->has_gaps, false};
}

static Term *lower_condition(LowerEnv env, const Formula *formula) {
    return lower_as(env, formula, data_plain(DATA_BOOL));
}

/* ---- Switches ---- */

static bool is_constant(const Formula *key) {
    return key->kind == FORMULA_INTEGER || key->kind == FORMULA_LABEL || key->kind == FORMULA_STRING;
}

static bool comes_earlier(const Member *member, size_t index) {
    const Formula *key = member->cases.items[index].key;
    for (size_t i = 0; i < index; i++) {
        const Formula *other = member->cases.items[i].key;
        if (other->kind == key->kind &&
            (key->kind == FORMULA_STRING ? other->text == key->text
                                         : integer_bits(other->integer) == integer_bits(key->integer)))
            return true;
    }
    return false;
}

/* Adds the arm of a case: by a pattern if it can, and otherwise by a comparison. */
static void add_case(LowerEnv env, Term *match, Lowered subject, size_t index, Term *body) {
    Lowering *l = env.l;
    const Formula *key = env.member->cases.items[index].key;
    const DataType *type = subject.shape.type;
    Term *any = term_name(l, match->span, "_");
    if (!key) {
        term_add_arm(l, match, any, NULL, body);
        return;
    }
    Lowered value = lower_formula(env, key);
    bool fits = key->kind != FORMULA_INTEGER ||
                (type->kind == DATA_INTEGER &&
                 base_in(type->base, base_holding(key->integer.magnitude, key->integer.negative)));
    if (!is_constant(key) || !fits || comes_earlier(env.member, index)) {
        term_add_arm(l, match, any, lower_comparison(l, key->span, PRIM_EQUAL, subject, value), body);
        return;
    }
    Term *pattern = coerce_to(l, value, type);
    term_add_arm(l, match, subject.shape.is_optional ? QUOTE(l, key->span, "Some(_1)", pattern) : pattern, NULL, body);
}

static Term *lower_switch(LowerEnv env, Term *lower_body(LowerEnv, const ItemCase *), Term *otherwise) {
    Lowering *l = env.l;
    const Member *member = env.member;
    Span span = member->subject->span;
    Lowered subject = lower_formula(env, member->subject), named = {term_name(l, span, "_subject"), subject.shape};
    Term *match = term_of(l, TERM_MATCH, span, NULL, named.term, NULL);
    VEC_EACH (i, member->cases)
        add_case(env, match, named, i, lower_body(env, &member->cases.items[i]));
    if (member->has_gaps)
        term_add_arm(l, match, term_name(l, span, "_"), NULL, otherwise);
    return QUOTE(l, span, "let _subject = _1 in _2", subject.term, match);
}

static Term *is_little(LowerEnv env, const ItemCase *reading) {
    return QUOTE(env.l, reading->span, "yield _1", term_bool(env.l, reading->span, reading->order == ORDER_LITTLE));
}

Term *lower_byte_order(LowerEnv env) {
    return lower_switch(env, is_little,
                        QUOTE(env.l, env.member->subject->span, "fail(\"no case of `endian` matches\")"));
}

static Term *read_case(LowerEnv env, const ItemCase *reading) {
    return coerce_format(env.l, lower_case(env, reading), reading->type, item_shape(env.member));
}

/* The size is worked out first if cases share it, or if doing so may move the stream. */
static Term *lower_item(LowerEnv env) {
    const Member *member = env.member;
    if (!member->subject && !env.l->moves_streams)
        return read_case(env, member->cases.items);
    bool shares_size = member->extent.size != NULL;
    VEC_EACH (i, member->cases)
        shares_size &= case_is_confined(member, &member->cases.items[i]);
    Term *size = shares_size ? lower_size(env, member->span) : NULL;
    env.size = size ? term_name(env.l, size->span, "_size") : NULL;
    Term *item = member->subject ? lower_switch(env, read_case, QUOTE(env.l, member->span, "None"))
                                 : read_case(env, member->cases.items);
    if (size)
        item = QUOTE(env.l, item->span, "let _size = _1 in _2", size, item);
    return QUOTE(env.l, item->span, "(_1 : _2)", item, shape_term(env.l, item->span, item_shape(member)));
}

/* ---- `valid` ---- */

static Term *is_labelled(Lowering *l, Span span, Lowered value) {
    const Enum *of_enum = value.shape.type->of_enum;
    Term *match = term_of(l, TERM_MATCH, span, NULL, coerce_to(l, value, value.shape.type), NULL);
    VEC_EACH (i, of_enum->labels) {
        Term *label = term_of(l, TERM_LABEL, span, of_enum->labels.items[i].name, NULL, NULL);
        label->scope = of_enum->lowered;
        term_add_arm(l, match, label, NULL, term_bool(l, span, true));
    }
    term_add_arm(l, match, term_name(l, span, "_"), NULL, term_bool(l, span, false));
    return match;
}

/* Adds a comparison of `_` to a condition, which may be NULL so far, by `join`. */
static Term *compared(LowerEnv env, Term *so_far, const char *join, Prim op, const Formula *other) {
    if (!other)
        return so_far;
    Term *next = lower_comparison(env.l, other->span, op, *env.current, lower_formula(env, other));
    return so_far ? QUOTE(env.l, other->span, join, so_far, next) : next;
}

static Term *lower_validity(LowerEnv env) {
    const Validity *valid = &env.member->valid;
    if (valid->contents)
        return QUOTE(env.l, valid->span, "_ == _1", term_bytes(env.l, valid->span, valid->contents));
    if (valid->holds)
        return lower_condition(env, valid->holds);
    if (valid->in_enum)
        return is_labelled(env.l, valid->span, *env.current);
    Term *holds = compared(env, NULL, NULL, PRIM_AT_LEAST, valid->least);
    holds = compared(env, holds, "_1 && _2", PRIM_AT_MOST, valid->most);
    VEC_EACH (i, valid->any_of)
        holds = compared(env, holds, "_1 || _2", PRIM_EQUAL, valid->any_of.items[i]);
    return holds;
}

static Term *validated(LowerEnv env, Term *item) {
    Lowering *l = env.l;
    Member *member = env.member;
    Span span = member->valid.span;
    if (!span.source)
        return item;
    Lowered current = {term_name(l, span, "_"), item_shape(member)};
    env.current = &current;
    env.validates = true;
    Term *holds = lower_validity(env);
    holds->span = span; /* The message quotes this text. */
    if (!member->is_shared || member->repeat || member->kind != MEMBER_FIELD || member->valid.contents)
        return QUOTE(l, item->span, "{ _: _1 where _2, yield _ }", item, holds);
    /* An instance in the condition may look at the field. */
    return QUOTE(l, item->span, "{ _: { _: _1, supply(_3, _4), yield _ } where _2, yield _ }", item, holds,
                 own_cell(env, member), coerce(l, current, member_shape(member)));
}

/* ---- `repeat` ---- */

static Term *lower_count(LowerEnv env) {
    const Formula *formula = env.member->repeat_by;
    Term *count = lower_number(env, formula);
    if (base_in(data_used(formula->type)->base, SET_SIGNED))
        count = QUOTE(env.l, formula->span, "max(_1, 0)", count);
    return count;
}

static Term *repeated(LowerEnv env, Term *item) {
    Lowering *l = env.l;
    Member *member = env.member;
    Span span = member->span;
    if (member->repeat == REPEAT_COUNT)
        return QUOTE(l, span, member->uses_index ? "for _index in 0u64..(_2 as u64) do _1" : "[_1; _2]", item,
                     lower_count(env));
    /* Formic's own repetitions refuse an item that never advances, and Kaitai's do not. */
    bool is_plain = !member->uses_index && member_may_advance(l->spec, member);
    if (member->repeat == REPEAT_TO_END)
        return QUOTE(l, span,
                     is_plain ? "repeat(_1)" : "unfold(0u64, |_| remaining > 0, |_index| (yield _index + 1, _1))",
                     item);
    Lowered current = {term_name(l, span, "_item"), item_shape(member)};
    env.current = &current;
    return QUOTE(l, span,
                 is_plain ? "repeat_until(_1, |_item| _2)"
                          : "unfold((0u64, false), |(_, _is_last)| !_is_last,"
                            "       |(_index, _)| { _: _1, yield let _item = _ in ((_index + 1, _2), _item) })",
                 item, lower_condition(env, member->repeat_by));
}

/* An array whose frame holds the items so far, with the one that `valid` is looking at. */
static Term *watched(LowerEnv env, Term *item) {
    Lowering *l = env.l;
    Member *member = env.member;
    Term *cell = own_cell(env, member);
    item = QUOTE(l, item->span,
                 member->is_optional ? "{ _: _1, supply(_2, Some(unwrap_or(force(_2), []) ++ [_])), yield _ }"
                                     : "{ _: _1, supply(_2, force(_2) ++ [_]), yield _ }",
                 item, cell);
    return QUOTE(l, member->span,
                 member->is_optional ? "{ supply(_2, Some([])), then _1 }" : "{ supply(_2, []), then _1 }",
                 repeated(env, validated(env, item)), cell);
}

static Term *lower_items(LowerEnv env) {
    Term *item = lower_item(env);
    if (env.member->repeat && env.member->is_watched)
        return watched(env, item);
    item = validated(env, item);
    return env.member->repeat ? repeated(env, item) : item;
}

/* ---- `pos`, `io` and `if` ---- */

static Term *if_present(LowerEnv env, Term *format) {
    const Member *member = env.member;
    if (member->is_optional && (member->repeat || !member->has_gaps))
        format = QUOTE(env.l, format->span, "Some(_1)", format);
    if (!member->condition)
        return format;
    return QUOTE(env.l, member->span, "if _1 then _2 else None", lower_condition(env, member->condition), format);
}

Term *lower_attribute(LowerEnv env) {
    return if_present(env, lower_items(env));
}

Term *lower_positioned(LowerEnv env) {
    Lowering *l = env.l;
    const Member *member = env.member;
    Span span = member->pos ? member->pos->span : member->span;
    LowerEnv inside = env;
    inside.stream = member->io ? term_name(l, member->io->span, "_other") : NULL;
    inside.mode = member_mode(member);
    if (!member->io)
        learn(l, &member->owner->counts_offsets);
    Term *offset = member->pos ? lower_number(env, member->pos) : NULL;
    if (!offset) {
        learn(l, &l->tracks_position);
        learn(l, &l->moves_streams);
    }
    Term *format = in_mode(l, lower_items(inside), inside.mode, ORDER_NONE);
    /* Kaitai lets a stream move past its end, where only reading fails. If that must fail, `at` says it better. */
    Term *wanted = offset && !member_must_advance(member) ? offset : NULL;
    offset = wanted ? term_name(l, span, "_offset") : offset;
    format = !offset              ? QUOTE(l, span, "moving(_1, _2)", env_stream(inside, span), format)
             : l->tracks_position ? QUOTE(l, span, "tracked_at(_3, _1, _2)", offset, format, env_stream(inside, span))
                                  : QUOTE(l, span, "at(_1, _2)", offset, format);
    if (wanted)
        format = QUOTE(l, span, "{ _offset: within_stream(_1), then _2 }", wanted, format);
    if (member->io)
        format = QUOTE(l, member->io->span, "let _other = _1 in decode(_other.data, _2)",
                       lower_as(env, member->io, data_plain(DATA_IO)), format);
    return if_present(env, format);
}
