/* Reads parameters, the attributes of `seq`, and instances. */
#include <stdlib.h>
#include <string.h>

#include "elab/ksy/reader.h"

#define COMMON_KEYS "doc doc-ref type if repeat valid terminator consume include eos-error"
#define ATTRIBUTE_KEYS                                                                                                 \
    COMMON_KEYS                                                                                                        \
    " id contents size size-eos pad-right process parent encoding enum repeat-expr repeat-until pos io value"

Member *member_new(Spec *spec, Class *class, MemberKind kind, const char *name, Span span) {
    Member *member = NEW(spec->arena, Member);
    *member = (Member){kind, name_of(spec->context->names, name), span, .owner = class};
    return member;
}

static Member *add_member(Spec *spec, Class *class, Members *list, MemberKind kind, const Yaml *id, Span whole) {
    Name name = read_id(spec, id);
    const char *stand_in = arena_printf(spec->arena, "_%s%zu", kind == MEMBER_PARAM ? "param" : "unnamed", list->len);
    Member *member = member_new(spec, class, kind, name ? name : stand_in, id ? id->span : whole);
    const Member *first = map_get(&class->members_by_name, member->name);
    if (name && first)
        diag_note(diag_error(spec->diags, DIAG_DUPLICATE, member->span, "`%s` already has an attribute `%s`",
                             class->name, name),
                  first->span, "it is here");
    else if (name)
        map_put(spec->arena, &class->members_by_name, name, member);
    VEC_PUSH(spec->arena, list, member);
    return member;
}

static Formula *expression_at(Spec *spec, const Yaml *map, const char *key) {
    return read_formula(spec, yaml_get(map, key), GOAL_EXPRESSION);
}

/* ---- `type` ---- */

bool case_from_name(ItemCase *reading, const char *name) {
    if (strcmp(name, "str") == 0 || strcmp(name, "strz") == 0) {
        reading->kind = CASE_TEXT;
        reading->is_strz = name[3] == 'z';
        return true;
    }
    if (!*name || !strchr("usfb", *name) || name[1] < '0' || name[1] > '9')
        return false;
    char *suffix;
    unsigned long size = strtoul(name + 1, &suffix, 10);
    Order order = strcmp(suffix, "be") == 0 ? ORDER_BIG : strcmp(suffix, "le") == 0 ? ORDER_LITTLE : ORDER_NONE;
    if (*suffix && !order)
        return false;
    reading->order = order;
    if (*name == 'b') {
        reading->kind = CASE_BITS;
        reading->bits = size <= 64 ? (unsigned)size : 65;
        reading->base = size <= 8 ? BASE_U8 : size <= 16 ? BASE_U16 : size <= 32 ? BASE_U32 : BASE_U64;
        return true;
    }
    if (name[1] == '0' || (size == 1 && order))
        return false;
    BaseSet family = *name == 'u' ? SET_UNSIGNED : *name == 's' ? SET_SIGNED : SET_FLOAT;
    for (BaseType base = BASE_U8; base <= BASE_F64; base++)
        if (base_in(base, family) && base_bits(base) / 8 == size) {
            *reading = (ItemCase){CASE_NUMBER, reading->span, .base = base, .bits = base_bits(base), .order = order};
            return true;
        }
    return false;
}

static void settle_order(Spec *spec, const Class *class, ItemCase *reading, Name name) {
    if (reading->kind == CASE_BITS && reading->bits > 64)
        diag_error(spec->diags, DIAG_LITERAL_RANGE, reading->span, "a bit field of more than 64 bits is not supported");
    if (!reading->order)
        reading->order = reading->kind == CASE_BITS ? class->bit_order : class->byte_order;
    if (reading->kind != CASE_NUMBER || reading->bits == 8 || reading->order || class->is_little)
        return;
    Diag *diag = diag_error(spec->diags, DIAG_EFFECT, reading->span, "`%s` needs a byte order, and none is set", name);
    diag_help(diag, "write `%sle` or `%sbe`, or set `endian` in `meta`", name, name);
}

static ItemCase read_case(Spec *spec, Member *member, const Yaml *node) {
    Formula *call = read_formula(spec, node, GOAL_TYPE);
    ItemCase reading = {CASE_ERROR, .span = call->span};
    if (call->kind == FORMULA_ERROR)
        return reading;
    if (call->is_array) {
        diag_help(diag_error(spec->diags, DIAG_SYNTAX, call->span, "only a parameter or a cast has an array type"),
                  "read an array with `repeat`");
    } else if (call->path.len == 1 && !call->parts.len && case_from_name(&reading, call->path.items[0])) {
        settle_order(spec, member->owner, &reading, call->path.items[0]);
    } else {
        reading.kind = CASE_OBJECT;
        reading.call = call;
    }
    return reading;
}

void read_switch(Spec *spec, Member *member, const Yaml *map, ItemCase read_value(Spec *, Member *, const Yaml *)) {
    size_t reports = spec->diags->reports;
    read_keys(spec, map, "a switch", "switch-on cases", "");
    /* A misspelt key would be reported again, as one that is missing. */
    if (spec->diags->reports == reports) {
        read_required(spec, map, "switch-on", "a switch");
        read_required(spec, map, "cases", "a switch");
    }
    member->subject = expression_at(spec, map, "switch-on");
    member->subject = member->subject ? member->subject : formula_new(spec->arena, FORMULA_ERROR, map->span);
    member->has_gaps = true;
    const Yaml *cases = yaml_get(map, "cases"), *otherwise = NULL;
    if (!read_is(spec, cases, NODE_MAP))
        return;
    VEC_EACH (i, cases->keys) {
        if (strcmp(cases->keys.items[i]->text, "_") == 0) {
            otherwise = cases->items.items[i];
            continue;
        }
        ItemCase reading = read_value(spec, member, cases->items.items[i]);
        reading.key = read_formula(spec, cases->keys.items[i], GOAL_EXPRESSION);
        VEC_PUSH(spec->arena, &member->cases, reading);
    }
    if (otherwise)
        VEC_PUSH(spec->arena, &member->cases, read_value(spec, member, otherwise));
    member->has_gaps = !otherwise;
}

static void read_type(Spec *spec, Member *member, const Yaml *type) {
    if (type && type->kind == NODE_MAP)
        read_switch(spec, member, type, read_case);
    else if (type)
        VEC_PUSH(spec->arena, &member->cases, read_case(spec, member, type));
    /* What no case of a switch takes is raw bytes, if it has a size. */
    if (!type || (member->has_gaps && (member->extent.size || member->extent.to_end))) {
        VEC_PUSH(spec->arena, &member->cases, (ItemCase){CASE_BYTES, .span = member->span});
        member->has_gaps = false;
    }
}

/* ---- Which bytes ---- */

static void add_byte(Text *bytes, int byte) {
    text_append(bytes, &(uint8_t){(uint8_t)byte}, 1);
}

static void read_extent(Spec *spec, Delimiting *extent, const Yaml *map) {
    *extent = (Delimiting){
        .size = expression_at(spec, map, "size"),
        .to_end = read_bool(spec, yaml_get(map, "size-eos"), false),
        .terminator = {.arena = spec->arena},
        .include = read_bool(spec, yaml_get(map, "include"), false),
        .consume = read_bool(spec, yaml_get(map, "consume"), true),
        .eos_error = read_bool(spec, yaml_get(map, "eos-error"), true),
        .padding = read_byte(spec, yaml_get(map, "pad-right")),
        .process = read_formula(spec, yaml_get(map, "process"), GOAL_PROCESS),
    };
    const Yaml *terminator = yaml_get(map, "terminator");
    if (terminator && terminator->kind == NODE_LIST && terminator->items.len)
        VEC_EACH (i, terminator->items)
            add_byte(&extent->terminator, read_byte(spec, terminator->items.items[i]));
    else if (terminator)
        add_byte(&extent->terminator, read_byte(spec, terminator));
    if (extent->size && extent->to_end)
        diag_error(spec->diags, DIAG_SYNTAX, yaml_key(map, "size-eos")->span, "give `size` or `size-eos`, not both");
}

static void check_case(Spec *spec, const Member *member, const ItemCase *reading) {
    const Delimiting *extent = &member->extent;
    if (reading->kind == CASE_TEXT && !member->encoding)
        diag_help(diag_error(spec->diags, DIAG_SYNTAX, reading->span, "this string has no encoding"),
                  "add `encoding: UTF-8`, here or in `meta`");
    bool needs_extent = reading->kind == CASE_TEXT || reading->kind == CASE_BYTES || (reading->call && extent->process);
    if (needs_extent && !reading->is_strz && !case_is_confined(member, reading) && !member->valid.contents)
        diag_help(diag_error(spec->diags, DIAG_SYNTAX, reading->span, "nothing says where `%s` ends", member->name),
                  "give it %s`size`, `size-eos` or `terminator`", reading->kind == CASE_BYTES ? "a `type`, " : "");
}

/* ---- `contents` and `valid` ---- */

/* To YAML these are not strings, and their spelling is lost. */
static bool is_bool_or_float(const Yaml *node) {
    bool truth;
    const char *point = node->is_plain ? strchr(node->text, '.') : NULL;
    return yaml_is_bool(node, &truth) || (point && point == strrchr(node->text, '.') && node->size > 1 &&
                                          strspn(node->text, "0123456789.") == node->size);
}

static void add_contents(Spec *spec, Text *bytes, const Yaml *node, bool is_element) {
    Integer number;
    bool is_number = node->kind == NODE_SCALAR && (is_element || node->is_plain) && integer_parse(node->text, &number);
    if (is_number && !is_element)
        diag_error(spec->diags, DIAG_SYNTAX, node->span, "`contents` takes a string, or a list such as `[%s]`",
                   node->text);
    else if (is_number && number.magnitude > (number.negative ? 128 : UINT8_MAX))
        diag_error(spec->diags, DIAG_SYNTAX, node->span, "`%s` does not fit in a byte", node->text);
    else if (is_number)
        add_byte(bytes, (uint8_t)integer_bits(number));
    else if (is_bool_or_float(node))
        diag_error(spec->diags, DIAG_SYNTAX, node->span, "to YAML, `%s` is no string; put quotes around it",
                   node->text);
    else if (read_string(spec, node))
        text_append(bytes, node->text, node->size);
}

static void read_contents(Spec *spec, Member *member, const Yaml *node) {
    Text *bytes = NEW(spec->arena, Text);
    bytes->arena = spec->arena;
    if (node->kind == NODE_LIST)
        VEC_EACH (i, node->items)
            add_contents(spec, bytes, node->items.items[i], true);
    else
        add_contents(spec, bytes, node, false);
    member->valid = (Validity){node->span, .contents = bytes};
}

static void read_valid(Spec *spec, Member *member, const Yaml *node) {
    static const char *const KEYS = "eq min max any-of in-enum expr";
    Validity *valid = &member->valid;
    const Yaml *equal = node->kind == NODE_MAP ? yaml_get(node, "eq") : node, *any_of = yaml_get(node, "any-of");
    const Yaml *in_enum = yaml_get(node, "in-enum");
    *valid = (Validity){node->span, expression_at(spec, node, "min"), expression_at(spec, node, "max"),
                        expression_at(spec, node, "expr"), .in_enum = read_bool(spec, in_enum, true) && in_enum};
    if (equal)
        VEC_PUSH(spec->arena, &valid->any_of, read_formula(spec, equal, GOAL_EXPRESSION));
    if (read_is(spec, any_of, NODE_LIST))
        VEC_EACH (i, any_of->items)
            VEC_PUSH(spec->arena, &valid->any_of, read_formula(spec, any_of->items.items[i], GOAL_EXPRESSION));

    size_t reports = spec->diags->reports;
    const char *kind = equal                         ? "eq"
                       : valid->least || valid->most ? "min max"
                       : any_of                      ? "any-of"
                       : in_enum                     ? "in-enum"
                                                     : "expr";
    bool is_empty = !valid->any_of.len && !valid->least && !valid->most && !valid->holds && !in_enum;
    read_keys(spec, node, "this `valid`", is_empty ? KEYS : kind, KEYS);
    if (is_empty && spec->diags->reports == reports)
        diag_error(spec->diags, DIAG_SYNTAX, node->span, "this `valid` gives nothing to check");
    else if (in_enum && !valid->in_enum)
        diag_error(spec->diags, DIAG_SYNTAX, in_enum->span,
                   "`in-enum` takes only `true`; to check nothing, leave it out");
    else if (in_enum && !member->enum_name)
        diag_error(spec->diags, DIAG_SYNTAX, node->span, "`in-enum` needs the attribute to have an `enum`");
}

/* ---- Attributes ---- */

/* Returns the key that goes with the repetition. */
static const char *read_repeat(Spec *spec, Member *member, const Yaml *map) {
    static const char *const keys[] = {"", "repeat-expr", "", "repeat-until"};
    const Yaml *repeat = yaml_get(map, "repeat");
    member->repeat = (Repeat)(read_word(spec, repeat, "expr eos until") + 1);
    const char *key = keys[member->repeat];
    if (*key && !(member->repeat_by = expression_at(spec, map, key)))
        diag_error(spec->diags, DIAG_SYNTAX, repeat->span, "`repeat: %s` needs the key `%s`", repeat->text, key);
    return repeat && !member->repeat ? "repeat-expr repeat-until" : key;
}

/* The keys that go with the member's type. */
static const char *keys_of_type(const Member *member) {
    const ItemCase *reading = member->cases.items;
    if (member->subject || reading->kind == CASE_ERROR)
        return "size size-eos pad-right process parent encoding enum";
    if (reading->kind == CASE_NUMBER || reading->kind == CASE_BITS)
        return base_in(reading->base, SET_FLOAT) ? "" : "enum";
    return reading->kind == CASE_TEXT    ? "size size-eos pad-right encoding"
           : reading->kind == CASE_BYTES ? "contents size size-eos pad-right process parent"
                                         : "size size-eos pad-right process parent";
}

static void read_attribute(Spec *spec, Member *member, const Yaml *map, const char *own_keys) {
    const Yaml *type = yaml_get(map, "type"), *contents = yaml_get(map, "contents"), *valid = yaml_get(map, "valid");
    Name encoding = read_string(spec, yaml_get(map, "encoding"));
    member->encoding = encoding ? encoding : member->owner->encoding;
    member->parent = expression_at(spec, map, "parent");
    read_extent(spec, &member->extent, map);
    read_type(spec, member, type);
    if (contents && valid)
        diag_error(spec->diags, DIAG_SYNTAX, yaml_key(map, "valid")->span, "give `contents` or `valid`, not both");
    if (contents)
        read_contents(spec, member, contents);
    else if (valid)
        read_valid(spec, member, valid);
    const char *repeat_key = read_repeat(spec, member, map);

    size_t reports = spec->diags->reports;
    read_keys(spec, map, "an attribute", ATTRIBUTE_KEYS, "");
    if (spec->diags->reports == reports)
        read_keys(spec, map, "the rest of this attribute",
                  arena_printf(spec->arena, "%s %s %s " COMMON_KEYS, own_keys, repeat_key, keys_of_type(member)),
                  ATTRIBUTE_KEYS);
    /* A misspelt key would be reported again, as one that is missing. */
    for (size_t i = 0; i < member->cases.len && spec->diags->reports == reports; i++)
        check_case(spec, member, &member->cases.items[i]);
}

static void read_member(Spec *spec, Member *member, const Yaml *map) {
    member->doc = read_doc(spec, map);
    member->enum_name = read_formula(spec, yaml_get(map, "enum"), GOAL_ENUM);
    if (member->kind == MEMBER_PARAM) {
        read_keys(spec, map, "a parameter", "id type enum doc doc-ref", "");
        member->declared = read_formula(spec, yaml_get(map, "type"), GOAL_TYPE);
        return;
    }
    member->condition = expression_at(spec, map, "if");
    if (member->kind == MEMBER_VALUE) {
        read_keys(spec, map, "an instance that has a `value`", "value if enum doc doc-ref", ATTRIBUTE_KEYS);
        member->value = expression_at(spec, map, "value");
    } else if (member->kind == MEMBER_POSITIONED) {
        member->pos = expression_at(spec, map, "pos");
        member->io = expression_at(spec, map, "io");
        read_attribute(spec, member, map, "id pos io");
    } else {
        read_attribute(spec, member, map, "id");
    }
}

static void read_list(Spec *spec, Class *class, const Yaml *list, Members *members, MemberKind kind) {
    if (!read_is(spec, list, NODE_LIST))
        return;
    VEC_EACH (i, list->items) {
        const Yaml *map = list->items.items[i];
        if (!read_is(spec, map, NODE_MAP))
            continue;
        read_member(spec, add_member(spec, class, members, kind, yaml_get(map, "id"), map->span), map);
    }
}

void read_members(Spec *spec, Class *class, const Yaml *map) {
    read_list(spec, class, yaml_get(map, "params"), &class->params, MEMBER_PARAM);
    read_list(spec, class, yaml_get(map, "seq"), &class->fields, MEMBER_FIELD);
    const Yaml *instances = yaml_get(map, "instances");
    if (!read_is(spec, instances, NODE_MAP))
        return;
    VEC_EACH (i, instances->keys) {
        const Yaml *key = instances->keys.items[i], *body = instances->items.items[i];
        if (!read_is(spec, body, NODE_MAP))
            continue;
        MemberKind kind = yaml_get(body, "value") ? MEMBER_VALUE : MEMBER_POSITIONED;
        read_member(spec, add_member(spec, class, &class->instances, kind, key, key->span), body);
    }
}
