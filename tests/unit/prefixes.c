/* No prefix of a valid spec is malformed, and a spec with an error that nothing can mend is. */
#include <criterion/criterion.h>
#include <string.h>

#include "elab/syntax/load.h"
#include "tests/unit/drafts.h"

static bool is_built_in(Session *whole, const Def *def, Namespace space) {
    Loader loader;
    BaseType base;
    loader_init(&loader, (Context){&whole->arena, &whole->names, &whole->diags, .max_depth = DEFAULT_MAX_DEPTH});
    if (!def_is_term(def))
        return base_from_name(def->name, &base) || !strcmp(def->name, "count") || !strcmp(def->name, "lazy");
    return map_get(&loader.prelude->names[space], def->name) ||
           rule_find(&loader.rules, def->name, space == NAMESPACE_FORMAT ? SORT_FORMAT : SORT_EXPR, 0) != PRIM_COUNT;
}

/* The exception: a definition that is still to come hides a built-in name, or a `where` definition hides any other,
 * and the prefix has used that name. */
static bool hides_used_name(Session *whole, Defs defs, Tokens tokens, uint32_t cut) {
    VEC_EACH (i, defs) {
        const Def *def = defs.items[i];
        if (hides_used_name(whole, def->locals, tokens, cut))
            return true;
        Namespace space = def->kind == DEF_FORMAT ? NAMESPACE_FORMAT : NAMESPACE_VALUE;
        bool hides = (def->owner && map_get(&whole->module->names[space], def->name)) || is_built_in(whole, def, space);
        for (size_t j = 0; hides && def->span.end >= cut && j < tokens.len && tokens.items[j].span.end <= cut; j++)
            if (tokens.items[j].name == def->name && tokens.items[j].span.start != def->span.start)
                return true;
    }
    return false;
}

/* Returns the number of prefixes that were tried. */
static size_t try_prefixes(const Source *source, unsigned one_in) {
    Session whole;
    size_t tried = 0, wrong = 0;
    bool is_valid = session_open(&whole, &(Request){.source = source}) == STATUS_OK;
    Tokens tokens = parse_tokens(&(Context){&whole.arena, &whole.names, &whole.diags, .max_depth = UINT32_MAX}, source);
    for (uint32_t cut = 0; is_valid && cut < source->size && wrong < 2; cut++) {
        if (!is_sampled(source, cut, one_in))
            continue;
        const char *why;
        Verdict verdict = verdict_of(&whole.arena, source->path, source->text, cut, &why);
        bool is_right = verdict == VERDICT_PARTIAL || hides_used_name(&whole, whole.module->defs, tokens, cut);
        cr_expect(is_right, "%s is %s when cut at byte %u, after `%s`: %s", source->path, verdict_name(verdict), cut,
                  text_before(&whole.arena, source, cut), why);
        wrong += !is_right;
        tried++;
    }
    session_close(&whole);
    return tried;
}

static void try_files(const char *pattern, unsigned one_in) {
    Arena arena = {0};
    Sources sources = specs_to_try(&arena, pattern);
    size_t tried = 0;
    VEC_EACH (i, sources)
        if (!strstr(sources.items[i]->path, "/prelude.fmc")) /* Its bounds are taken on trust, but only as a whole. */
            tried += try_prefixes(sources.items[i], one_in);
    cr_expect(tried > 0, "no valid spec matches %s", pattern);
    arena_free(&arena);
}

Test(prefixes, of_the_corpus) {
    try_files("tests/corpus/*/*.fmc", 200);
}

Test(prefixes, of_the_bundled_formats) {
    try_files("formats/*.fmc", 600);
}
