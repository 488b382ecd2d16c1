/* Makes a topic of each primitive and each documented definition of the prelude, and prints those. */
#include "src/cli/reference.h"

#include <string.h>

#include "elab/base/embedded.h"
#include "elab/base/text.h"
#include "elab/syntax/prim.h"
#include "src/driver/bundled.h"

typedef enum { PART_FORMS, PART_FORMATS, PART_OPERATORS, PART_FUNCTIONS, PART_PRELUDE, PART_PATTERNS } ReferencePart;

enum { PART_COUNT = PART_PATTERNS + 1 };

static const char *const part_titles[PART_COUNT] = {
    [PART_FORMS] = "Forms of both formats and expressions",
    [PART_FORMATS] = "Formats",
    [PART_OPERATORS] = "Operators and other expressions",
    [PART_FUNCTIONS] = "Functions",
    [PART_PRELUDE] = "The prelude",
    [PART_PATTERNS] = "Patterns",
};

typedef struct {
    ReferencePart part;
    const char *name;
    const char *signature, *effects; /* may be empty */
    const char *doc;
} Topic;

typedef VEC(Topic) Topics;

static ReferencePart part_of(const PrimRow *row) {
    if (row->sorts == SORT_PATTERN)
        return PART_PATTERNS;
    if (row->sorts == SORT_FORMAT)
        return PART_FORMATS;
    if (row->sorts == SORT_EXPR)
        return row->flags & RULE_SYNTAX ? PART_OPERATORS : PART_FUNCTIONS;
    return PART_FORMS;
}

static void add_effects(Text *text, const char *verb, Effects effects) {
    const char *separator = arena_printf(text->arena, "%s%s", text->len ? "; " : "", verb);
    for (Effects effect = 1; effect < EFFECT_FIRST_EXTERN; effect <<= 1)
        if (effects & effect) {
            text_printf(text, "%s%s", separator, effect_name(effect));
            separator = ", ";
        }
}

static Topic row_topic(Arena *arena, const PrimRow *row) {
    Text effects = {.arena = arena};
    add_effects(&effects, "", row->effects);
    add_effects(&effects, "handles ", row->handles);
    add_effects(&effects, "forbids ", row->forbids);
    const char *signature = row->signature ? row->signature : "";
    static const char no_parameters[] = "() -> ";
    if (string_starts_with(signature, no_parameters))
        signature += strlen(no_parameters);
    const char *close = row->flags & RULE_VARIADIC ? strstr(signature, ") -> ") : NULL;
    if (close)
        signature = arena_printf(arena, "%.*s, ...%s", (int)(close - signature), signature, close);
    return (Topic){part_of(row), row->name, signature, text_string(&effects), row->doc};
}

static Topics all_topics(Arena *arena) {
    Topics topics = {0};
    for (int prim = 0; prim < PRIM_COUNT; prim++)
        if (!(prim_row((Prim)prim)->flags & RULE_LOWERED))
            VEC_PUSH(arena, &topics, row_topic(arena, prim_row((Prim)prim)));
    Synopses prelude = bundled_synopses(arena, embedded_find("formats/prelude.fmc")->text);
    VEC_EACH (i, prelude) {
        const Synopsis *synopsis = &prelude.items[i];
        if (*synopsis->doc)
            VEC_PUSH(arena, &topics, (Topic){PART_PRELUDE, synopsis->name, synopsis->head, "", synopsis->doc});
    }
    return topics;
}

/* A form answers to its first word: "match x { p => a }" to "match". */
static bool answers_to(Arena *arena, const Topic *topic, Suggestion *name) {
    const char *word = arena_copy(arena, topic->name, strcspn(topic->name, " "));
    suggestion_offer(name, word);
    return strcmp(word, name->wanted) == 0 || strcmp(topic->name, name->wanted) == 0;
}

size_t reference_print(Arena *arena, Suggestion *name, FILE *out) {
    Topics topics = all_topics(arena);
    size_t printed = 0;
    VEC_EACH (i, topics) {
        const Topic *topic = &topics.items[i];
        if (name && !answers_to(arena, topic, name))
            continue;
        fprintf(out, "%s%s%s%s\n    %s\n", printed++ ? "\n" : "", topic->name, *topic->signature ? " : " : "",
                topic->signature, topic->doc);
        if (*topic->effects)
            fprintf(out, "    Effects: %s.\n", topic->effects);
    }
    return printed;
}

static void print_cell(FILE *out, const char *text, const char *quote) {
    if (!*text)
        quote = "";
    fprintf(out, "| %s", quote);
    for (; *text; text++)
        fprintf(out, "%s%c", *text == '|' ? "\\" : "", *text);
    fprintf(out, "%s ", quote);
}

void reference_print_markdown(Arena *arena, FILE *out) {
    fputs("# Reference\n"
          "\n"
          "Everything that is built into the language. `formic doc NAME` prints one entry, and\n"
          "[the manual](language.md) shows them in use. `make docs` writes this page from `elab/syntax/prims.def` and\n"
          "`formats/prelude.fmc`.\n"
          "\n"
          "| In a type | Means |\n"
          "|---|---|\n"
          "| `format body: A` | The argument is a format that yields an `A`. Other arguments are expressions. |\n"
          "| `count` | Any integer, worked out in 64 bits. A negative one fails the decode. |\n"
          "| `where A: int` | `A` is a type of that set. `sized` is a sequence or a `str`, and `ordered` a number or a "
          "`char`. |\n"
          "| `wide(A)` | `u64`, `i64` or `f64`, whichever is of the family of `A`. |\n"
          "| `fitting(n)` | The narrowest unsigned type of `n` bits if `n` is a literal, and otherwise `u64`. |\n"
          "| `signed_fitting(n)` | The same among the signed types, and otherwise `i64`. |\n"
          "\n"
          "An entry has its own effects and those of its arguments, less those that it handles. An argument may not\n"
          "have an effect that the entry forbids.\n",
          out);
    Topics topics = all_topics(arena);
    for (int part = 0; part < PART_COUNT; part++) {
        fprintf(out, "\n## %s\n\n| Name | %s | Meaning | Effects |\n|---|---|---|---|\n", part_titles[part],
                part == PART_PRELUDE ? "Definition" : "Type");
        VEC_EACH (i, topics) {
            const Topic *topic = &topics.items[i];
            if (topic->part != (ReferencePart)part)
                continue;
            print_cell(out, topic->name, "`");
            print_cell(out, topic->signature, "`");
            print_cell(out, topic->doc, "");
            print_cell(out, topic->effects, "");
            fputs("|\n", out);
        }
    }
}
