/* Which nodes are sure to read what was written for them, so that an encoder need not decode it to find out.
 *
 * The proof does not rest on the solver. In a Mode that `proves`, each Expr that has been solved is run forwards, and
 * so is the subject of each match. What is left to show is that those results stay true, and that a node ends where
 * its bytes do. They stay true if a name is mentioned by only one of the parts of a sequence, as nothing else can then
 * change it. A part with no proof is read back alone, if its own bytes are all that it can see. */
#include "elab/write/writer.h"

static Trust lower_of(Trust a, Trust b) {
    return a < b ? a : b;
}

static Trust only_if(bool condition, Trust trust) {
    return condition ? trust : TRUST_NONE;
}

static bool is_closed(Writer *w, const Typed *node) {
    return node_info(w, node)->free.len == 0;
}

/* Whether no two children mention the same name. */
static bool is_linear(Writer *w, const Typed *node) {
    Map seen = {0};
    for (size_t i = 0; i < node->count; i++) {
        const NodeInfo *facts = node_info(w, node->children[i]);
        VEC_EACH (j, facts->free) {
            if (map_get(&seen, facts->free.items[j]))
                return false;
            map_put(w->pass->arena, &seen, facts->free.items[j], node);
        }
    }
    return true;
}

static bool is_word(const Type *type) {
    return type_is_integer(type) || type_in(type, BASE_BIT(BASE_BOOL));
}

/* An Expr that can be run forwards as it is written. */
static bool is_formula(Writer *w, const Typed *node) {
    return is_word(node->type) && !has_trait(w, node, ~(unsigned)TRAIT_CHOOSES);
}

static bool can_be_read_alone(Writer *w, const Typed *node) {
    return has_trait(w, node, TRAIT_OWNS) && !has_trait(w, node, TRAIT_POS | TRAIT_SEEKS | TRAIT_STATED) &&
           !(node->type->holds & HOLDS_LAZY);
}

Trust trust_with_checks(Writer *w, const Typed *node) {
    Trust trust = trust_of(w, node);
    if (trust != TRUST_NONE)
        return trust;
    if (is_formula(w, node))
        return TRUST_ANYWHERE;
    return only_if(can_be_read_alone(w, node), node->prim == PRIM_SLICE ? TRUST_ANYWHERE : TRUST_AT_END);
}

static bool is_number(const Typed *node) {
    return node->prim == PRIM_CONVERT ? is_number(node->children[0]) : writes_a_number(node);
}

/* A field that others mention is a plain number, or a formula that the value does not hold. */
static bool is_plain_field(Writer *w, const Typed *block, const Typed *field) {
    const Typed *format = field->children[0];
    if (field->count > 1 || field->writes)
        return false;
    if (!has_trait(w, format, TRAIT_OWNS))
        return is_formula(w, format) && typed_last(block)->prim == PRIM_RESULT;
    bool is_mentioned = false;
    for (size_t i = 0; i < block->count; i++)
        is_mentioned |= mentions_local(w, block->children[i], field->as.field.local);
    return !is_mentioned || (is_number(format) && is_word(format->type));
}

static Trust trust_of_item(Writer *w, const Typed *whole, const Typed *item) {
    if (item->prim == PRIM_FIELD)
        return only_if(is_plain_field(w, whole, item), trust_with_checks(w, item->children[0]));
    if (item->prim == PRIM_RESULT)
        return only_if(has_trait(w, item, TRAIT_OWNS), trust_with_checks(w, item->children[0]));
    return only_if(item->prim != PRIM_SPREAD && has_trait(w, item, TRAIT_OWNS), trust_with_checks(w, item));
}

static Trust trust_of_sequence(Writer *w, const Typed *node) {
    Trust trust = only_if(!node->writes && is_linear(w, node), TRUST_ANYWHERE);
    for (size_t i = 0; i < node->count; i++)
        trust = trust == TRUST_ANYWHERE ? trust_of_item(w, node, node->children[i]) : TRUST_NONE;
    return trust;
}

static Trust trust_of_branches(Writer *w, const Typed *node) {
    Trust trust = only_if(is_formula(w, node->children[0]), TRUST_ANYWHERE);
    for (size_t i = 1; i < node->count; i++) {
        const Typed *branch = node->children[i];
        bool is_arm = branch->prim == PRIM_ARM;
        if (is_arm && (branch->count > 2 || pattern_has_names(w, branch->children[0])))
            return TRUST_NONE;
        trust = lower_of(trust, trust_with_checks(w, is_arm ? typed_last(branch) : branch));
    }
    return trust;
}

/* A size that can be solved for mostly leaves no padding. Where it does, the slice is read back. */
static Trust trust_of_slice(Writer *w, const Typed *node) {
    const Typed *size = node->children[0];
    Trust needed = is_closed(w, size) ? TRUST_ANYWHERE : TRUST_AT_END;
    return only_if(is_formula(w, size) && is_linear(w, node) && can_be_read_alone(w, node) &&
                       trust_with_checks(w, node->children[1]) >= needed,
                   TRUST_ANYWHERE);
}

static bool is_trusted_item(Writer *w, const Typed *item) {
    return is_closed(w, item) && item->facts->width.least > 0 && trust_with_checks(w, item) == TRUST_ANYWHERE;
}

static Trust trust_of_call(Writer *w, const Typed *node) {
    for (size_t i = 0; i < node->count; i++) {
        const Typed *argument = node->children[i];
        if (!is_word(argument->type) || (argument->prim != PRIM_LOCAL && argument->prim != PRIM_LITERAL))
            return TRUST_NONE;
    }
    return only_if(is_linear(w, node), w->pass->trusts[node->as.instance->id]);
}

static Trust trust_of_conversion(Writer *w, const Typed *node) {
    const Typed *body = node->children[0];
    bool is_exact = type_is_integer(body->type) && type_is_integer(node->type) && has_trait(w, body, TRAIT_OWNS);
    return only_if(is_exact || body->type->kind == TYPE_UNION || body->type->kind == TYPE_NEVER,
                   trust_with_checks(w, body));
}

static Trust trust_of_reader(Writer *w, const Typed *node) {
    Typed *const *children = node->children;
    switch (node->prim) {
    case PRIM_MAGIC:
    case PRIM_BYTE_SET: return TRUST_ANYWHERE;
    case PRIM_REST: return TRUST_AT_END;
    case PRIM_BYTES: return only_if(is_formula(w, children[0]), TRUST_ANYWHERE);
    case PRIM_BYTES_UNTIL: return only_if(children[0]->prim == PRIM_LITERAL, TRUST_ANYWHERE);
    case PRIM_ASCII:
    case PRIM_LATIN1:
    case PRIM_UTF8:
    case PRIM_BIG_ENDIAN:
    case PRIM_LITTLE_ENDIAN: return trust_with_checks(w, children[0]);
    case PRIM_REPLICATE: return only_if(is_formula(w, children[1]) && is_trusted_item(w, children[0]), TRUST_ANYWHERE);
    case PRIM_REPEAT: return only_if(is_trusted_item(w, children[0]), TRUST_AT_END);
    case PRIM_TUPLE:
    case PRIM_BLOCK: return trust_of_sequence(w, node);
    case PRIM_IF:
    case PRIM_MATCH: return trust_of_branches(w, node);
    case PRIM_FIRST: /* Where a later branch is written, the whole is read back. */
    case PRIM_RECOVER: return only_if(can_be_read_alone(w, node) && trust_with_checks(w, children[0]), TRUST_AT_END);
    case PRIM_SLICE: return trust_of_slice(w, node);
    case PRIM_CALL: return trust_of_call(w, node);
    default: return only_if(writes_a_number(node), TRUST_ANYWHERE);
    }
}

Trust trust_of(Writer *w, const Typed *node) {
    switch (node->prim) {
    case PRIM_FAIL:
    case PRIM_NONE: return TRUST_ANYWHERE;
    case PRIM_YIELD:
    case PRIM_SOME:
    case PRIM_VARIANT: return node->count ? trust_with_checks(w, node->children[0]) : TRUST_ANYWHERE;
    case PRIM_CONVERT: return trust_of_conversion(w, node);
    default: return has_trait(w, node, TRAIT_OWNS) ? trust_of_reader(w, node) : TRUST_NONE;
    }
}

/* A format that calls itself is trusted until that is refuted, as a value is finite. */
void find_trusts(Writer *w) {
    WritePass *pass = w->pass;
    const Program *program = pass->program;
    pass->trusts = NEW_ARRAY(pass->arena, Trust, program->instances.len);
    VEC_EACH (id, program->instances) {
        const Instance *instance = program->instances.items[id];
        pass->trusts[id] = only_if(instance->body && !instance->is_writer, TRUST_ANYWHERE);
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        VEC_EACH (id, program->instances) {
            Trust trust = pass->trusts[id] ? trust_of(w, program->instances.items[id]->body) : TRUST_NONE;
            has_changed |= trust < pass->trusts[id];
            pass->trusts[id] = lower_of(trust, pass->trusts[id]);
        }
    }
}

/* ---- The checks that stand in for a proof ---- */

void read_back(Writer *w, const Typed *node, Typed *bytes, Typed *goal) {
    Typed *reader = with_current_values(w, node);
    Fork fork = {.w = w};
    branch_open(&fork);
    Typed *read = bind_value(w, reader);
    if (!has_trait(w, node, TRAIT_SEEKS) && !(node->type->holds & HOLDS_LAZY))
        add_statement(w, build_leaf(&w->b, PRIM_END, unit_type(w)));
    if (goal)
        insist(w, agree(w, read, goal), message(w, "the bytes of this value would be read as another"));
    DO(w, PRIM_DECODE, bytes, branch_close_alone(&fork, build_unit(&w->b)));
}

void check_written(Writer *w, const Typed *node, Typed *start, Typed *goal) {
    Typed *found = start ? NODE(w, PRIM_EMITTED_BYTES, bytes_type(w), start, emitted(w)) : evaluate(w, node);
    found = bind_value(w, found);
    if (start)
        read_back(w, node, found, goal);
    else if (goal)
        insist(w, same(w, found, goal), message(w, "this does not agree with `%s`", source_of(w, node)));
}
