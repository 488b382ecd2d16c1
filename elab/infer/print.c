/* Prints UTypes in the language's syntax. A type may be exponentially larger as text than as a graph, so each print has
 * a budget of parts, and shows `...` for the rest. */
#include <stdlib.h>
#include <string.h>

#include "elab/infer/solver.h"
#include "elab/syntax/draft.h"

enum { MESSAGE_BUDGET = 24, SCHEME_BUDGET = 200000, TRACE_BUDGET = 60, DEEPEST = 1000 };

typedef enum { STYLE_MESSAGE, STYLE_SCHEME, STYLE_SOLVED, STYLE_AS_MADE } Style;

typedef struct {
    Infer *in;
    Arena *arena;
    Text *out;
    Style style;
    size_t budget;
    size_t repeat_budget; /* for parts that have been printed once already */
    const Def *def;
    Map seen, open;
    size_t depth;
    Map letters;
    UTypes variables; /* in order of appearance */
    size_t letter_count;
} TypePrinter;

static void print(TypePrinter *p, UType *type);

void print_key(Text *out, Key key) {
    if (!key.label) {
        if (key.index == KEY_WIDE)
            text_add(out, "wide");
        else
            text_printf(out, "%zu", key.index);
        return;
    }
    bool is_plain = !key.label[word_size(key.label)] && key.label[0] > 'Z' && !word_is_reserved(key.label);
    text_printf(out, is_plain ? "%s" : "`%s`", key.label);
}

void print_set(Text *out, BaseSet set) {
    const char *separator = "{";
    for (unsigned i = 0; i < BASE_COUNT + 2; i++)
        if (set >> i & 1) {
            text_printf(out, "%s%s", separator,
                        i < BASE_COUNT    ? base_name((BaseType)i)
                        : i == BASE_COUNT ? "enum"
                                          : "[_]");
            separator = ", ";
        }
    text_add(out, "}");
}

const char *set_phrase(Infer *in, BaseSet set) {
    static const struct {
        BaseSet set;
        const char *phrase;
    } phrases[] = {
        {SET_NUMBER, "a number"},
        {SET_INTEGER, "an integer"},
        {SET_UNSIGNED, "an unsigned integer"},
        {SET_SIGNED, "a signed integer"},
        {SET_SIGNED | SET_FLOAT, "a signed number"},
        {SET_FLOAT, "a float"},
        {SET_NUMBER | BASE_BIT(BASE_CHAR), "a number or a char"},
        {SET_SEQUENCE | BASE_BIT(BASE_STR), "a sequence or a string"},
        {SET_SCALAR, "a number, a char, a bool or an enum"},
        {SET_INTEGER | SET_ENUM, "an integer"},
        {SET_INTEGER | BASE_BIT(BASE_CHAR), "an integer"},
        {SET_INTEGER | BASE_BIT(BASE_BOOL), "an integer"},
    };
    for (size_t i = 0; i < COUNT_OF(phrases); i++)
        if (phrases[i].set == set)
            return phrases[i].phrase;
    Text text = {.arena = in->arena};
    text_add(&text, "one of ");
    print_set(&text, set);
    return text_string(&text);
}

static const char *letter_of(TypePrinter *p, UType *var) {
    const char *letter = map_get(&p->letters, var);
    if (!letter) {
        size_t n = p->letter_count++;
        letter = n < 26 ? arena_printf(p->arena, "%c", (int)('A' + n))
                        : arena_printf(p->arena, "%c%zu", (int)('A' + n % 26), n / 26);
        map_put(p->arena, &p->letters, var, letter);
        if (var->kind == UTYPE_VAR)
            VEC_PUSH(p->arena, &p->variables, var);
    }
    return letter;
}

/* Prints parts from `first` up to `end`, with their labels. */
static void print_parts(TypePrinter *p, const UType *type, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        text_add(p->out, i > first ? ", " : "");
        if (p->budget == 0) {
            text_add(p->out, "...");
            return;
        }
        if (type->parts.items[i].key.label) {
            print_key(p->out, type->parts.items[i].key);
            text_add(p->out, ": ");
        }
        print(p, utype_at(type, i));
    }
}

static void print_between(TypePrinter *p, const char *open, const UType *type, const char *close) {
    text_add(p->out, open);
    print_parts(p, type, 0, type->parts.len);
    text_add(p->out, close);
}

/* Numbers count from the start of the file at hand. */
static uint32_t first_id(const Infer *in, const UType *var) {
    return var->is_node ? in->first_uvar : in->first_ancillary;
}

static void print_var(TypePrinter *p, UType *var) {
    BaseType base;
    if (p->style == STYLE_SCHEME)
        text_add(p->out, letter_of(p, var));
    else if (p->style != STYLE_MESSAGE && var->kind == UTYPE_VAR)
        text_printf(p->out, var->is_node ? "?%u" : "?t%u", var->id - first_id(p->in, var));
    else if (var->name)
        text_add(p->out, var->name);
    else if (var->elem && elem_default(var->elem, &base))
        text_add(p->out, base_name(base));
    else if (!var->elem && var->parts.len > 0 && var->parts.items[0].key.label)
        print_between(p, "{", var, ", ...}");
    else
        text_add(p->out, "_");
}

static int compare_labels(const void *a, const void *b) {
    return strcmp(((const UPart *)a)->key.label, ((const UPart *)b)->key.label);
}

static void print_union(TypePrinter *p, const UType *type) {
    UPart *sorted = NEW_ARRAY(p->arena, UPart, type->parts.len);
    memcpy(sorted, type->parts.items, type->parts.len * sizeof *sorted);
    qsort(sorted, type->parts.len, sizeof *sorted, compare_labels);
    VEC_EACH (i, type->parts) {
        text_printf(p->out, "%s%s", i ? " | " : "<", p->budget ? sorted[i].key.label : "...");
        if (p->budget == 0)
            break;
        p->budget--;
        UType *payload = sorted[i].type ? utype_find(sorted[i].type) : NULL;
        if (payload && payload->kind == UTYPE_TUPLE && payload->parts.len > 1 && !payload->name) {
            print(p, payload);
        } else if (payload) {
            text_add(p->out, "(");
            print(p, payload);
            text_add(p->out, ")");
        }
    }
    text_add(p->out, ">");
}

static void print_function(TypePrinter *p, const char *keyword, const UType *type) {
    text_printf(p->out, "%s(", keyword);
    print_parts(p, type, 0, type->parts.len - 1);
    text_add(p->out, ") -> ");
    /* A definition's own result is spelt out, though it is named after the definition. */
    p->depth -= p->depth == 1;
    print(p, utype_last(type));
    p->depth += p->depth == 0;
}

static void print_option(TypePrinter *p, const UType *type) {
    UTypeKind kind = utype_find(utype_at(type, 0))->kind;
    bool is_open_ended = kind == UTYPE_FUNCTION || kind == UTYPE_FORALL;
    print_between(p, is_open_ended ? "(" : "", type, is_open_ended ? ")?" : "?");
}

static void print_structure(TypePrinter *p, UType *type) {
    switch (type->kind) {
    case UTYPE_VAR:
    case UTYPE_RIGID: print_var(p, type); break;
    case UTYPE_EMPTY: text_add(p->out, "never"); break;
    case UTYPE_HOLE: text_add(p->out, "_"); break;
    case UTYPE_BASE: text_add(p->out, base_name(type->base)); break;
    case UTYPE_TUPLE: print_between(p, "(", type, type->parts.len == 1 ? ",)" : ")"); break;
    case UTYPE_RECORD: print_between(p, "{", type, "}"); break;
    case UTYPE_SEQ: print_between(p, "[", type, "]"); break;
    case UTYPE_OPTION: print_option(p, type); break;
    case UTYPE_LAZY: print_between(p, "lazy(", type, ")"); break;
    case UTYPE_FUNCTION:
        print_function(p, p->depth == 1 && p->def && p->def->kind == DEF_FORMAT ? "format" : "fn", type);
        break;
    case UTYPE_NAMED:
        if (type->def->module != p->in->module)
            text_printf(p->out, "%s::", type->def->module->stem);
        text_add(p->out, type->def->name);
        if (type->parts.len > 0)
            print_between(p, "(", type, ")");
        break;
    case UTYPE_FORALL:
        text_add(p->out, "forall");
        VEC_EACH (i, type->parts) {
            text_add(p->out, i + 1 < type->parts.len ? " " : ". ");
            print(p, utype_at(type, i));
        }
        break;
    case UTYPE_UNION:
        if (p->style == STYLE_AS_MADE)
            text_printf(p->out, "union#%u", type->id);
        else
            print_union(p, type);
        break;
    }
}

static bool is_shown_by_name(const TypePrinter *p, const UType *type) {
    if (!type->name || type->kind == UTYPE_VAR || type->kind == UTYPE_RIGID || p->style == STYLE_AS_MADE)
        return false;
    bool is_own = p->depth == 0 && (!p->def || p->def->name == type->name);
    bool is_generic = type->level == LEVEL_GENERIC || type->is_copy;
    return map_get(&p->open, type) || !(is_own || is_generic);
}

static void print(TypePrinter *p, UType *type) {
    if (p->style != STYLE_AS_MADE || (type->kind == UTYPE_VAR && type->id < first_id(p->in, type)))
        type = utype_find(type);
    else if (type->written)
        type = utype_unwrap(type);
    if (is_shown_by_name(p, type)) {
        text_add(p->out, type->name);
        return;
    }
    bool is_repeat = type->parts.len > 0 && map_get(&p->seen, type);
    if (p->budget == 0 || p->depth > DEEPEST || map_get(&p->open, type) || (is_repeat && p->repeat_budget == 0)) {
        text_add(p->out, "...");
        return;
    }
    p->budget--;
    p->repeat_budget -= is_repeat;
    if (type->parts.len > 0) {
        map_put(p->arena, &p->seen, type, type);
        map_put(p->arena, &p->open, type, type);
    }
    p->depth++;
    print_structure(p, type);
    p->depth--;
    if (type->parts.len > 0)
        map_put(p->arena, &p->open, type, NULL);
}

static void print_once(Infer *in, Text *out, UType *type, Style style, size_t budget) {
    Arena scratch = {0};
    print(&(TypePrinter){in, &scratch, out, style, .budget = budget, .repeat_budget = budget}, type);
    arena_free(&scratch);
}

const char *utype_text(Infer *in, UType *type) {
    Text text = {.arena = in->arena};
    print_once(in, &text, type, STYLE_MESSAGE, MESSAGE_BUDGET);
    return text_string(&text);
}

void print_numbered(Infer *in, Text *out, UType *type, bool as_made) {
    print_once(in, out, type, as_made ? STYLE_AS_MADE : STYLE_SOLVED, TRACE_BUDGET);
}

static void print_constraints(TypePrinter *p) {
    const char *separator = " where ";
    p->depth = 2;
    VEC_EACH (i, p->variables) {
        UType *var = p->variables.items[i];
        if (var->elem) {
            const char *name = base_set_name(utype_set(var));
            text_printf(p->out, "%s%s: %s", separator, letter_of(p, var), name ? name : "");
            if (!name)
                print_set(p->out, utype_set(var));
            separator = ", ";
        }
        VEC_EACH (j, var->parts) {
            text_printf(p->out, "%s%s.", separator, letter_of(p, var));
            print_key(p->out, var->parts.items[j].key);
            text_add(p->out, ": ");
            print(p, utype_at(var, j));
            separator = ", ";
        }
    }
}

const char *infer_def_text(Infer *in, const Def *def) {
    enum { REPEATED_PARTS = 2000 };
    Arena scratch = {0};
    Text body = {.arena = &scratch}, text = {.arena = in->arena};
    TypePrinter p = {in, &scratch, &body, STYLE_SCHEME, SCHEME_BUDGET, REPEATED_PARTS, .def = def};
    print(&p, def->type ? def->type : in->hole);
    print_constraints(&p);
    VEC_EACH (i, p.variables)
        text_printf(&text, "%s %s", i ? "" : "forall", letter_of(&p, p.variables.items[i]));
    text_printf(&text, "%s%s", p.variables.len ? ". " : "", text_string(&body));
    arena_free(&scratch);
    return text_string(&text);
}
