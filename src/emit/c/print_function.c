/* Prints a function, with no more braces than it needs, and names each variable as it comes into scope. */
#include <string.h>

#include "src/emit/c/names.h"
#include "src/emit/c/print.h"

/* In nodes, and in characters. */
enum { LARGEST_BESIDE_A_CASE = 8, LONGEST_DECLARATION = 60 };

typedef struct Identifier {
    const char *name;
    bool is_taken;
    size_t numbered;         /* how many that are taken are this one with a number after it */
    struct Identifier *stem; /* the one that it is taken in place of, or itself */
} Identifier;

typedef struct {
    Arena *arena;
    Text *out;
    const char *prefix;
    Table identifiers;
    VEC(Identifier *) scope;
} CPrinter;

/* ---- Names ---- */

static bool has_name(const void *item, const void *key) {
    return strcmp(((const Identifier *)item)->name, key) == 0;
}

static Identifier *identifier(CPrinter *p, const char *name) {
    uint64_t hash = hash_bytes(name, strlen(name));
    Identifier *found = table_find(&p->identifiers, hash, has_name, name);
    if (!found) {
        found = NEW(p->arena, Identifier);
        found->name = name;
        table_add(p->arena, &p->identifiers, hash, found);
    }
    return found;
}

static Identifier *give_name(CPrinter *p, Variable *variable) {
    const char *hint = variable->hint + strspn(variable->hint, "_"), *name = c_lower(p->arena, *hint ? hint : "value");
    if (*name < 'a' || string_starts_with(name, p->prefix) || string_starts_with(name, "formic_"))
        name = TEXT(p, "%s_%s", *p->prefix == 't' ? "my" : "the", name);
    Identifier *stem = identifier(p, is_reserved(name) ? TEXT(p, "%s_", name) : name), *chosen = stem;
    for (size_t number = stem->numbered + 2; chosen->is_taken; number++)
        chosen = identifier(p, TEXT(p, "%s_%zu", name, number));
    stem->numbered += chosen != stem;
    chosen->is_taken = true;
    chosen->stem = stem;
    variable->name = chosen->name;
    return chosen;
}

static Code declare(CPrinter *p, Variable *variable) {
    Identifier *name = give_name(p, variable);
    VEC_PUSH(p->arena, &p->scope, name);
    return DECLARATOR(p, variable->type, variable->name);
}

/* A label never leaves scope, and may be used before it is placed. */
static const char *label_name(CPrinter *p, Variable *label) {
    return label->name ? label->name : give_name(p, label)->name;
}

static void leave_scope(CPrinter *p, size_t outer) {
    while (p->scope.len > outer) {
        Identifier *name = p->scope.items[--p->scope.len];
        name->is_taken = false;
        name->stem->numbered -= name != name->stem;
    }
}

/* ---- Statements ---- */

static void print_statements(CPrinter *p, size_t indent, Statements list);

static bool is_one_line(Statements list) {
    return list.len == 1 && (list.items[0]->kind == STATEMENT_EXPRESSION || !falls_through(list));
}

static const Statement *else_if(const Statement *statement) {
    Statements list = statement->otherwise;
    return list.len == 1 && list.items[0]->kind == STATEMENT_IF ? list.items[0] : NULL;
}

static bool needs_braces(const Statement *chain) {
    for (; else_if(chain); chain = else_if(chain))
        if (!is_one_line(chain->body))
            return true;
    return !is_one_line(chain->body) || (chain->otherwise.len && !is_one_line(chain->otherwise));
}

static void print_if(CPrinter *p, size_t indent, Statement chain) {
    if (!chain.body.len)
        chain = (Statement){.value = NOT(p, chain.value), .body = chain.otherwise};
    bool braces = needs_braces(&chain);
    const char *otherwise = braces ? "} else " : "else ";
    const Statement *link = &chain;
    for (;; link = else_if(link)) {
        print_line(p->out, indent, link->value->kind == C_ASSIGN ? "%sif ((%c))%s" : "%sif (%c)%s",
                   link == &chain ? "" : otherwise, link->value, braces ? " {" : "");
        print_statements(p, indent + INDENT, link->body);
        if (!else_if(link))
            break;
    }
    if (link->otherwise.len) {
        print_line(p->out, indent, braces ? "} else {" : "else");
        print_statements(p, indent + INDENT, link->otherwise);
    }
    if (braces)
        print_line(p->out, indent, "}");
}

static void print_for(CPrinter *p, size_t indent, const Statement *loop) {
    size_t outer = p->scope.len;
    Code nothing = NAME(p, ""), condition = loop->value;
    Code start = loop->counter ? BINARY(p, declare(p, loop->counter->as.variable), C_ASSIGN, C_ZERO) : nothing;
    const char *open = is_one_line(loop->body) ? "" : " {";
    if (condition && !loop->counter && !loop->step)
        print_line(p->out, indent, "while (%c)%s", condition, open);
    else
        print_line(p->out, indent, "for (%c;%s%c;%s%c)%s", start, condition ? " " : "", condition ? condition : nothing,
                   loop->step ? " " : "", loop->step ? loop->step : nothing, open);
    print_statements(p, indent + INDENT, loop->body);
    if (*open)
        print_line(p->out, indent, "}");
    leave_scope(p, outer);
}

/* A case stands level with its `switch`. */
static void print_case(CPrinter *p, size_t indent, const Statement *statement) {
    Code constants = statement->value;
    const char *open = "";
    VEC_EACH (i, statement->body)
        open = statement->body.items[i]->kind == STATEMENT_DECLARATION ? " {" : open;
    const Statement *only = is_one_line(statement->body) && statement->body.items[0]->kind == STATEMENT_EXPRESSION
                                ? statement->body.items[0]
                                : NULL;
    for (size_t i = 0; constants && i + 1 < constants->count; i++)
        print_line(p->out, indent - INDENT, "case %c:", constants->operands[i]);
    const char *label =
        constants ? TEXT(p, "case %s:", code_text(p->arena, constants->operands[constants->count - 1])) : "default:";
    if (only && only->value->kind == C_ASSIGN && only->value->size <= LARGEST_BESIDE_A_CASE) {
        print_line(p->out, indent - INDENT, "%s %c; break;", label, only->value);
        return;
    }
    print_line(p->out, indent - INDENT, "%s%s", label, open);
    print_statements(p, indent, statement->body);
    if (falls_through(statement->body))
        print_line(p->out, indent, "break;");
    if (*open)
        print_line(p->out, indent - INDENT, "}");
}

static bool starts_at_zero(const Statement *statement) {
    return statement->kind == STATEMENT_DECLARATION && statement->value == C_ZERO &&
           statement->target->type->kind == C_NAME;
}

/* The results of a chain of checked operations are declared together. Returns the index after the last. */
static size_t print_zeros(CPrinter *p, size_t indent, Statements list, size_t first) {
    Code type = list.items[first]->target->type;
    Text names = {.arena = p->arena};
    size_t end = first;
    for (size_t i = first; i < list.len && i <= end + 1 && names.len < LONGEST_DECLARATION; i++) {
        const Statement *statement = list.items[i];
        if (starts_at_zero(statement) && c_equal(statement->target->type, type)) {
            text_printf(&names, "%s%s = 0", i > first ? ", " : "", declare(p, statement->target)->as.name);
            end = i + 1;
        } else if (statement->kind != STATEMENT_EXPRESSION) {
            break;
        }
    }
    print_line(p->out, indent, "%c %s;", type, text_string(&names));
    return end;
}

static void print_statements(CPrinter *p, size_t indent, Statements list) {
    size_t outer = p->scope.len, declared = 0;
    VEC_EACH (i, list) {
        const Statement *statement = list.items[i];
        if (starts_at_zero(statement)) {
            declared = i < declared ? declared : print_zeros(p, indent, list, i);
            continue;
        }
        Code value = statement->value;
        bool can_be_labelled = i + 1 < list.len && list.items[i + 1]->kind != STATEMENT_DECLARATION;
        if (statement->kind == STATEMENT_EXPRESSION && value->kind == C_CALL && value->count &&
            value->operands[0]->kind == C_VARIABLE)
            label_name(p, value->operands[0]->as.variable); /* A macro may be the first to go to a label. */
        switch (statement->kind) {
        case STATEMENT_EXPRESSION: print_line(p->out, indent, "%c;", value); break;
        case STATEMENT_DECLARATION:
            print_line(p->out, indent, "%c = %c;", declare(p, statement->target),
                       value->kind == C_COMPOUND ? value->operands[1] : value);
            break;
        case STATEMENT_RETURN: print_line(p->out, indent, "return %c;", value); break;
        case STATEMENT_GOTO: print_line(p->out, indent, "goto %s;", label_name(p, value->as.variable)); break;
        case STATEMENT_BREAK: print_line(p->out, indent, "break;"); break;
        case STATEMENT_IF: print_if(p, indent, *statement); break;
        case STATEMENT_FOR: print_for(p, indent, statement); break;
        case STATEMENT_CASE: print_case(p, indent, statement); break;
        case STATEMENT_LABEL:
            print_line(p->out, indent - INDENT, "%s:%s", label_name(p, statement->target), can_be_labelled ? "" : ";");
            break;
        case STATEMENT_BLOCK:
        case STATEMENT_SWITCH:
            print_line(p->out, indent, value ? "switch (%c) {" : "{", value);
            print_statements(p, indent + INDENT, statement->body);
            print_line(p->out, indent, "}");
            break;
        }
    }
    leave_scope(p, outer);
}

/* ---- Functions ---- */

static void print_head(CPrinter *p, const Signature *signature, const char *ending) {
    Codes parameters = {0};
    VEC_EACH (i, signature->parameters) {
        Code parameter = declare(p, signature->parameters.items[i]->as.variable);
        VEC_PUSH(p->arena, &parameters, parameter);
    }
    if (!parameters.len)
        VEC_PUSH(p->arena, &parameters, C_VOID);
    print_line(p->out, 0, "%s%c%c%s", signature->specifiers, DECLARATOR(p, signature->result, ""),
               c_list(p->arena, C_CALL, signature->name, parameters), ending);
}

void print_prototype(Text *out, const Signature *signature) {
    print_head(&(CPrinter){out->arena, out, .prefix = signature->prefix}, signature, ";");
}

void print_function(Text *out, const Signature *signature, const Body *body) {
    CPrinter printer = {out->arena, out, .prefix = signature->prefix};
    print_head(&printer, signature, " {");
    print_statements(&printer, INDENT, body->root);
    text_add(out, "}\n\n");
}
