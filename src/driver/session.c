/* The stages, in order. Start at session_open. */
#include "src/driver/session.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>

#include "elab/analysis/analysis.h"
#include "elab/analysis/effects.h"
#include "elab/analysis/verify.h"
#include "elab/ksy/ksy.h"
#include "elab/lint/lint.h"
#include "elab/passes/lower.h"
#include "elab/syntax/draft.h"
#include "elab/syntax/idiom.h"
#include "elab/syntax/resolve.h"
#include "elab/tree/elaborate.h"
#include "src/driver/terminal.h"
#include "src/eval/constants.h"

/* What a session keeps of the front end. */
struct Front {
    Loader loader;
    Elaborator *elaborator;
    const Def *start;
    Arena syntax; /* of terms and scopes */
    Arena types;  /* of inference and the elaborator */
};

/* A file hides the bundled format of its name, unless it is a program, as /bin/gzip is, or other binary data. */
static bool is_text_file(const char *path) {
    struct stat info;
    FILE *file = stat(path, &info) == 0 && S_ISREG(info.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    char start[256];
    size_t size = fread(start, 1, sizeof start, file);
    fclose(file);
    return !memchr(start, '\0', size);
}

/* Sets `*is_on_disk` if the spec is read from a file. */
static const Source *read_spec(Arena *arena, const Request *request, const char **problem, bool *is_on_disk) {
    const char *spec = request->spec;
    if (request->source)
        return request->source;
    if (!spec || request->text)
        return source_new(arena, spec ? spec : "<expr>", request->text ? request->text : "",
                          request->text ? strlen(request->text) : 0);
    const Source *source = is_text_file(spec) ? NULL : bundled_source(arena, spec);
    if (source)
        return source;
    source = source_read(arena, spec);
    int error = errno;
    const char *meant = source ? NULL : bundled_suggestion(arena, spec);
    *is_on_disk = source && strcmp(spec, "-") != 0;
    if (!source && error == ENOENT && !strpbrk(spec, "./"))
        *problem = arena_printf(arena, "`%s` is neither a file nor a bundled format; %s`%s`%s", spec,
                                meant ? "did you mean " : "see ", meant ? meant : "formic list", meant ? "?" : "");
    else if (!source)
        *problem = arena_printf(arena, "cannot read %s: %s", spec, strerror(error));
    return source;
}

const Source *request_read(Arena *arena, const Request *request, const char **problem) {
    return read_spec(arena, request, problem, &(bool){false});
}

static const Def *find_def(Session *session, Namespace space, const char *name) {
    return map_get(&session->module->names[space], name_of(&session->names, name));
}

static Term *parse_argument(Session *session, const char *what, const char *text) {
    return parse_term(&session->front->loader.context, source_new(&session->arena, what, text, strlen(text)));
}

/* A definition that the command line makes, of which `body` is the text. */
static const Def *define_start(Session *session, DefKind kind, Name name, Term *body) {
    Decl *decl = NEW(&session->arena, Decl);
    *decl = (Decl){kind, .name = name, .span = body->span, .name_span = body->span, .body = body};
    return resolve_extra(&session->front->loader, session->module, decl);
}

static void report_no_entry(Session *session, const char *entry) {
    Suggestion suggestion = {.wanted = entry};
    const char *first = NULL;
    VEC_EACH (i, session->module->defs) {
        const Def *def = session->module->defs.items[i];
        if (def->kind == DEF_FORMAT) {
            suggestion_offer(&suggestion, def->name);
            first = first ? first : def->name;
        }
    }
    if (strcmp(entry, "main") != 0) {
        session->problem = arena_printf(&session->arena, "%s has no format named `%s`%s%s%s", session->source->path,
                                        entry, suggestion.best ? "; did you mean `" : "",
                                        suggestion.best ? suggestion.best : "", suggestion.best ? "`?" : "");
        return;
    }
    Diag *diag = diag_error(&session->diags, DIAG_UNKNOWN_NAME, (Span){session->source, 0, 0},
                            "this spec has no format named `main`, which is where decoding starts");
    if (first)
        diag_help(diag, "add `format main = %s`, or pass `--entry %s`", first, first);
    else
        diag_help(diag, "add `format main = ...`");
}

static const Def *define_entry(Session *session, const Request *request) {
    Arena *arena = &session->arena;
    const Def *entry = find_def(session, NAMESPACE_FORMAT, request->entry);
    if (!entry && session->diags.list.len == 0)
        report_no_entry(session, request->entry);
    if (!entry || entry->decl->broken || (entry->params.len == 0 && request->args.len == 0))
        return entry;
    if (entry->params.len != request->args.len) {
        session->problem =
            arena_printf(arena, "`%s` has %zu parameter%s, so it needs --arg that many times, not %zu", entry->name,
                         entry->params.len, entry->params.len == 1 ? "" : "s", request->args.len);
        return NULL;
    }
    Term *call = term_new(arena, TERM_CALL, entry->span), *name = term_new(arena, TERM_NAME, entry->span);
    name->name = entry->name;
    term_add(arena, call, name);
    for (size_t i = 0; i < request->args.len; i++)
        term_add(arena, call, parse_argument(session, "<arg>", request->args.items[i]));
    if (call->children.len <= request->args.len)
        return NULL;
    return define_start(session, DEF_FORMAT, name_of(&session->names, "start"), call);
}

static void load(Session *session, const Request *request) {
    struct Front *front = session->front;
    Loader *loader = &front->loader;
    if (request->draft) {
        session->draft = NEW(&session->arena, Draft);
        *session->draft = *request->draft;
        if (request->draft->kind != DRAFT_EDITED)
            session->source = draft_source(&session->arena, session->source);
        session->draft->source = session->source;
    }
    uint32_t max_depth = request->max_depth ? request->max_depth : DEFAULT_MAX_DEPTH;
    loader_init(loader, (Context){&session->arena, &session->names, &session->diags, max_depth, session->draft,
                                  &front->syntax});
    loader->read_ksy = ksy_read;
    loader->query = request->query;
    loader->reader = request->reader;
    for (size_t i = 0; i < request->include_dirs.len; i++)
        VEC_PUSH(&session->arena, &loader->include_dirs, request->include_dirs.items[i]);
    session->module = load_module(loader, session->source);
    VEC_EACH (i, loader->paths)
        VEC_PUSH(&session->arena, &session->files, loader->paths.items[i]);
    Term *expr = request->expr ? parse_argument(session, "<expr>", request->expr) : NULL;
    if (expr)
        front->start = define_start(session, DEF_CONST, name_of(&session->names, "value"), expr);
    else if (request->entry)
        front->start = define_entry(session, request);
    if (expr)
        session->module->groups.items[session->module->groups.len - 1]->takes_defaults = true;
}

static void add_entries(Session *session, const Def *def) {
    Elaborator *el = session->front->elaborator;
    if (def->kind != DEF_FORMAT || def->broken || def->decl->is_internal || !elaborator_is_first_order(el, def))
        return;
    Instance *instance = elaborate_def(el, def, ORDER_NONE);
    Effects unhandled = instance->effects & EFFECTS_UNHANDLED;
    if (!unhandled)
        VEC_PUSH(&session->arena, &session->program->entries, (Entry){def->name, ORDER_NONE, instance, NULL});
    for (Order order = ORDER_BIG; unhandled == EFFECT_ENDIAN && order <= ORDER_LITTLE; order++) {
        Entry entry = {def->name, order, elaborate_def(el, def, order), NULL};
        VEC_PUSH(&session->arena, &session->program->entries, entry);
    }
}

static void free_types(Session *session) {
    if (session->front->elaborator)
        elaborator_free(session->front->elaborator);
    arena_free(&session->front->types);
    session->front->elaborator = NULL;
    session->infer = NULL;
}

static void build_program(Session *session, const Request *request) {
    struct Front *front = session->front;
    Diags *diags = &session->diags;
    Program *program = session->program = NEW(&session->arena, Program);
    *program = (Program){
        .arena = &session->arena,
        .types = NEW(&session->arena, Types),
        .source = session->source,
        .stem = session->module->stem,
        .is_draft = session->module->is_draft,
    };
    program->types->arena = &session->arena;
#ifdef FORMIC_STRESS
    program->verifier_rules = program->is_draft ? NULL : &front->loader.rules;
#endif
    VEC_EACH (i, front->loader.modules)
        effects_declare(program, diags, front->loader.modules.items[i]);
    Elaborator *el = front->elaborator = elaborator_new(&front->types, program, session->infer, &front->loader.rules);
    for (size_t i = 0; diags->list.len && !program->is_draft && i < front->loader.modules.len; i++)
        salvage_module(el, front->loader.modules.items[i]);
    program->start = front->start ? elaborate_def(el, front->start, ORDER_NONE) : NULL;
    elaborate_module(el, session->module);
    if (elaborator_gave_up(el))
        return;

    effects_infer(program, diags);
    const Def *main = find_def(session, NAMESPACE_FORMAT, "main");
    const Instance *main_instance = main ? elaborate_def(el, main, ORDER_NONE) : NULL;
    if (main_instance)
        effects_check_start(program, diags, main_instance);
    if (program->start && front->start != main)
        effects_check_start(program, diags, program->start);
    size_t instances = program->instances.len;
    VEC_RESERVE(&session->arena, &program->entries, session->module->defs.len);
    VEC_EACH (i, session->module->defs)
        add_entries(session, session->module->defs.items[i]);
    if (elaborator_gave_up(el))
        return;
    if (program->instances.len > instances)
        effects_infer(program, diags);
    if (diags->list.len == 0 && !program->is_draft)
        verify_or_abort(program, &front->loader.rules, "elaboration");
    if (request->forgets_types)
        free_types(session);
    analyse(program, diags);
}

static PassSet passes_left_out(Session *session, Strings names) {
    PassSet skipped = 0;
    for (size_t i = 0; i < names.len; i++) {
        Pass pass = pass_named(names.items[i]);
        if (pass == PASS_COUNT || !pass_info(pass).is_optional)
            session->problem = arena_printf(&session->arena, "`%s` is no optional pass; those are %s", names.items[i],
                                            passes_text(&session->arena, passes_optional()));
        skipped |= 1u << pass;
    }
    return skipped;
}

Status session_open(Session *session, const Request *request) {
    *session = (Session){.names = {.arena = &session->arena}, .diags = {.arena = &session->arena}};
    session->front = NEW(&session->arena, struct Front);
    bool is_on_disk = false;
    session->source = read_spec(&session->arena, request, &session->problem, &is_on_disk);
    if (is_on_disk)
        VEC_PUSH(&session->arena, &session->files, session->source->path);
    if (session->source)
        load(session, request);
    PassSet skipped = passes_left_out(session, request->without);
    if (session->problem)
        return STATUS_USAGE;

    Loader *loader = &session->front->loader;
    loader_free_scratch(loader);
    session->infer = infer_new(&session->front->types, &loader->rules, request->explain);
    VEC_EACH (i, loader->modules)
        infer_module(session->infer, loader->modules.items[i]);
    lint(loader, session->infer);
    build_program(session, request);
    session->program->skipped_passes = skipped;
    session->program->start_name = request->entry;
    bool wants_errors = !session->module->is_draft ||
                        (session->draft->kind == DRAFT_PREFIX && !elaborator_gave_up(session->front->elaborator));
    if (session->diags.list.len == 0 && wants_errors && !request->types_only)
        session->constants = constants_evaluate(session->program, &session->diags);
    idioms_explain(&loader->context);
    diags_sort(&session->diags);
    return session->diags.list.len ? STATUS_BAD_SPEC : STATUS_OK;
}

Status usage_error(const char *format, ...) {
    Arena arena = {0};
    va_list values;
    va_start(values, format);
    const char *message = arena_vprintf(&arena, format, values);
    va_end(values);
    fprintf(stderr, "formic: error: %s\n", terminal_line(&arena, message));
    arena_free(&arena);
    return STATUS_USAGE;
}

void session_report(const Session *session) {
    if (session->problem)
        usage_error("%s", session->problem);
    else
        diags_print(&session->diags, stderr, terminal_has_colour(stderr));
}

void session_close(Session *session) {
    constants_free(session->constants);
    if (session->front) {
        free_types(session);
        arena_free(&session->front->syntax);
    }
    arena_free(&session->arena);
}

static const Def *find_typed_def(Session *session, const char *name) {
    const Def *def = session->infer ? find_def(session, NAMESPACE_FORMAT, name) : NULL;
    return def || !session->infer ? def : find_def(session, NAMESPACE_VALUE, name);
}

const char *session_type(Session *session, const char *name) {
    const Def *def = find_typed_def(session, name);
    return def ? infer_def_text(session->infer, def) : NULL;
}

Effects session_effects_of(Session *session, const Def *def) {
    Elaborator *el = session->front->elaborator;
    size_t instances = session->program->instances.len;
    const Instance *instance = elaborate_def(el, def, ORDER_NONE);
    if (session->program->instances.len > instances && !elaborator_gave_up(el))
        effects_infer(session->program, &(Diags){.arena = &session->arena});
    return instance ? instance->effects : 0;
}

const char *session_def_effects(Session *session, const Def *def) {
    return effects_text(session->program, session_effects_of(session, def));
}

const char *session_effects(Session *session, const char *name) {
    const Def *def = find_typed_def(session, name);
    return def ? session_def_effects(session, def) : NULL;
}

Loader *session_loader(const Session *session) {
    return &session->front->loader;
}

const char *session_expr_type(Session *session) {
    return infer_def_text(session->infer, session->front->start);
}
