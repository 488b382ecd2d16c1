/* Lays out the statements of a function, with no more braces than it needs. */
#include <string.h>

#include "src/emit/body.h"

enum { INDENT = 4 };

static void print_list(Text *out, size_t indent, Statements list);

static bool is_one_line(Statements list) {
    return list.len == 1 && (list.items[0]->kind == STATEMENT_PLAIN || list.items[0]->kind == STATEMENT_JUMP);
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

static void print_if(Text *out, size_t indent, Statement chain) {
    Arena *arena = out->arena;
    if (!chain.body.len)
        chain = (Statement){.text = arena_printf(arena, code_is_simple(chain.text) ? "!%s" : "!(%s)", chain.text),
                            .body = chain.otherwise};
    bool braces = needs_braces(&chain);
    const char *open = braces ? " {" : "", *otherwise = braces ? "} else " : "else ";
    const Statement *link = &chain;
    for (;; link = else_if(link)) {
        spell_line(out, indent, arena_printf(arena, "%sif (%s)%s", link == &chain ? "" : otherwise, link->text, open));
        print_list(out, indent + INDENT, link->body);
        if (!else_if(link))
            break;
    }
    if (link->otherwise.len) {
        spell_line(out, indent, braces ? "} else {" : "else");
        print_list(out, indent + INDENT, link->otherwise);
    }
    if (braces)
        spell_line(out, indent, "}");
}

static void print_braced(Text *out, size_t indent, const Statement *statement) {
    bool braces = !is_one_line(statement->body) || !*statement->text;
    const char *open = !braces ? "" : *statement->text ? " {" : "{";
    spell_line(out, indent, arena_printf(out->arena, "%s%s", statement->text, open));
    print_list(out, indent + INDENT, statement->body);
    if (braces)
        spell_line(out, indent, "}");
}

/* A case stands level with its `switch`. */
static void print_case(Text *out, size_t indent, const Statement *statement) {
    Statements list = statement->body;
    bool braces = false;
    VEC_EACH (i, list)
        braces |= list.items[i]->kind == STATEMENT_DECLARATION;
    const char *label = statement->text;
    for (const char *stop; (stop = strchr(label, '\n')); label = stop + 1)
        spell_line(out, indent - INDENT, arena_copy(out->arena, label, (size_t)(stop - label)));
    spell_line(out, indent - INDENT, arena_printf(out->arena, "%s%s", label, braces ? " {" : ""));
    print_list(out, indent, list);
    if (!list.len || list.items[list.len - 1]->kind != STATEMENT_JUMP)
        spell_line(out, indent, "break;");
    if (braces)
        spell_line(out, indent - INDENT, "}");
}

static void print_list(Text *out, size_t indent, Statements list) {
    VEC_EACH (i, list) {
        const Statement *statement = list.items[i];
        bool labels_statement = i + 1 < list.len && list.items[i + 1]->kind != STATEMENT_DECLARATION;
        switch (statement->kind) {
        case STATEMENT_PLAIN:
        case STATEMENT_DECLARATION:
        case STATEMENT_JUMP: spell_line(out, indent, statement->text); break;
        case STATEMENT_IF: print_if(out, indent, *statement); break;
        case STATEMENT_BRACED: print_braced(out, indent, statement); break;
        case STATEMENT_CASE: print_case(out, indent, statement); break;
        case STATEMENT_LABEL:
            spell_line(out, indent - INDENT,
                       arena_printf(out->arena, "%s:%s", statement->text, labels_statement ? "" : ";"));
            break;
        }
    }
}

void body_print(const Body *body, Text *out) {
    print_list(out, INDENT, body->root);
}
