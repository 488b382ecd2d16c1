/* Reads the simple values of keys, and checks that a map has only the keys that it may. */
#include <string.h>

#include "elab/ksy/reader.h"

typedef VEC(const char *) ScalarWords;

static ScalarWords split(Arena *arena, const char *text) {
    ScalarWords words = {0};
    for (size_t size; *(text += strspn(text, " ")); text += size) {
        size = strcspn(text, " ");
        VEC_PUSH(arena, &words, arena_copy(arena, text, size));
    }
    return words;
}

static void offer_words(Diag *diag, const Yaml *wrong, const char *choices, const char *lead) {
    ScalarWords words = split(diag->arena, choices);
    Suggestion suggestion = {.wanted = wrong->text};
    Text list = {.arena = diag->arena};
    size_t size = strlen(wrong->text);
    VEC_EACH (i, words) {
        if (!suggestion.best && size > 0 && string_starts_with(words.items[i], wrong->text) &&
            words.items[i][size] == '-')
            suggestion = (Suggestion){wrong->text, .best = words.items[i], .distance = SIZE_MAX};
        suggestion_offer(&suggestion, words.items[i]);
        text_printf(&list, "%s`%s`", i == 0 ? "" : i + 1 < words.len ? ", " : " or ", words.items[i]);
    }
    if (!diag_suggest(diag, wrong->span, suggestion.best))
        diag_help(diag, "%s %s", lead, text_string(&list));
}

static Diag *report_form(Spec *spec, const Yaml *node, const char *wanted) {
    static const char *const forms[] = {[NODE_NULL] = "nothing", [NODE_LIST] = "a list", [NODE_MAP] = "a map"};
    const char *found = forms[node->kind];
    Diag *diag = diag_error(spec->diags, DIAG_SYNTAX, node->span, "expected %s, found %s", wanted,
                            found ? found : arena_printf(spec->arena, "`%s`", span_excerpt(spec->arena, node->span)));
    if (node->kind == NODE_NULL && *node->text)
        diag_help(diag, "to YAML, `%s` is no value; put quotes around it to mean the word", node->text);
    return diag;
}

bool read_is(Spec *spec, const Yaml *node, YamlKind kind) {
    if (node && node->kind != kind)
        report_form(spec, node, kind == NODE_MAP ? "a map" : "a list");
    return node && node->kind == kind;
}

/* Says where a key does go. */
static void advise_on_key(Diag *diag, const char *key) {
    static const struct {
        const char *keys, *place;
    } places[] = {
        {"repeat-expr", "`repeat: expr`"},
        {"repeat-until", "`repeat: until`"},
        {"pos io value", "an entry of `instances`, and `value` takes the place of `type` and `pos` there"},
        {"encoding", "`type: str` or `type: strz`"},
        {"enum", "an integer type"},
        {"contents", "an attribute that has no `type`; check any other with `valid`"},
        {"size size-eos pad-right", "bytes, a string or a type of your own"},
        {"process parent", "bytes or a type of your own"},
    };
    for (size_t i = 0; i < COUNT_OF(places); i++)
        if (find_word(places[i].keys, key) >= 0)
            diag_help(diag, "it goes with %s", places[i].place);
}

void read_keys(Spec *spec, const Yaml *map, const char *what, const char *allowed, const char *elsewhere) {
    VEC_EACH (i, map->keys) {
        const Yaml *key = map->keys.items[i];
        if (key->text[0] == '-' || find_word(allowed, key->text) >= 0)
            continue;
        if (find_word(elsewhere, key->text) >= 0)
            advise_on_key(
                diag_error(spec->diags, DIAG_SYNTAX, key->span, "the key `%s` does not go with %s", key->text, what),
                key->text);
        else
            offer_words(
                diag_error(spec->diags, DIAG_UNKNOWN_NAME, key->span, "unknown key `%s` in %s", key->text, what), key,
                allowed, "the keys here are");
    }
}

const Yaml *read_required(Spec *spec, const Yaml *map, const char *key, const char *what) {
    const Yaml *value = yaml_get(map, key);
    if (!value)
        diag_error(spec->diags, DIAG_SYNTAX, map->keys.len ? map->keys.items[0]->span : map->span,
                   "%s needs the key `%s`", what, key);
    return value;
}

Name read_string(Spec *spec, const Yaml *node) {
    if (node && node->kind != NODE_SCALAR)
        report_form(spec, node, "a string");
    return node && node->kind == NODE_SCALAR ? node->text : NULL;
}

Name read_id(Spec *spec, const Yaml *node) {
    Name id = read_string(spec, node);
    if (!id || (*id >= 'a' && *id <= 'z' && strspn(id, "abcdefghijklmnopqrstuvwxyz0123456789_") == node->size))
        return id;
    diag_help(diag_error(spec->diags, DIAG_SYNTAX, node->span, "`%s` is not a valid id",
                         span_excerpt(spec->arena, node->span)),
              "an id is a lower-case letter, then lower-case letters, digits and `_`");
    return id;
}

int read_word(Spec *spec, const Yaml *node, const char *choices) {
    Name word = read_string(spec, node);
    int index = word ? find_word(choices, word) : -1;
    if (word && index < 0)
        offer_words(diag_error(spec->diags, DIAG_UNKNOWN_NAME, node->span, "`%s` is not a value of this key", word),
                    node, choices, "it takes");
    return index;
}

bool read_bool(Spec *spec, const Yaml *node, bool otherwise) {
    bool value = otherwise;
    if (node && !yaml_is_bool(node, &value))
        report_form(spec, node, "`true` or `false`");
    return value;
}

int read_byte(Spec *spec, const Yaml *node) {
    Integer byte;
    if (!node)
        return -1;
    if (node->is_plain && integer_parse(node->text, &byte) && !byte.negative && byte.magnitude <= UINT8_MAX)
        return (int)byte.magnitude;
    report_form(spec, node, "an integer from 0 to 255");
    return -1;
}

Formula *read_formula(Spec *spec, const Yaml *node, FormulaGoal goal) {
    if (!node)
        return NULL;
    if (node->kind == NODE_SCALAR) {
        Formula *formula = formula_parse(spec->context, node, goal);
        bool truth;
        if ((formula->is_yaml_bool = yaml_is_bool(node, &truth)))
            formula->integer.magnitude = truth;
        return formula;
    }
    Diag *diag = report_form(spec, node, goal == GOAL_EXPRESSION ? "an expression" : "a name");
    if (node->kind == NODE_LIST && goal == GOAL_EXPRESSION)
        diag_help(diag, "put quotes around an array, so that YAML leaves it alone");
    return formula_new(spec->arena, FORMULA_ERROR, node->span);
}

static void add_paragraph(Spec *spec, Text *doc, const char *lead, const Yaml *node) {
    Name text = read_string(spec, node);
    size_t size = text ? strlen(text) : 0;
    while (size > 0 && strchr(" \n", text[size - 1]))
        size--;
    if (size > 0)
        text_printf(doc, "%s%s%.*s", doc->len ? "\n" : "", lead, (int)size, text);
}

const char *read_doc(Spec *spec, const Yaml *map) {
    Text doc = {.arena = spec->arena};
    add_paragraph(spec, &doc, "", yaml_get(map, "doc"));
    const Yaml *references = yaml_get(map, "doc-ref");
    if (references && references->kind == NODE_LIST)
        VEC_EACH (i, references->items)
            add_paragraph(spec, &doc, "See ", references->items.items[i]);
    else
        add_paragraph(spec, &doc, "See ", references);
    return doc.len ? text_string(&doc) : NULL;
}
