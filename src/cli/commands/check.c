/* check.c: `formic check`. */
#include "elab/base/diag_json.h"
#include "elab/syntax/load.h"
#include "src/cli/bounded.h"
#include "src/cli/writing.h"
#include "src/driver/goal.h"
#include "src/driver/terminal.h"
#include "src/driver/verdict.h"
#include "src/driver/verdict_cache.h"

enum { DEEPEST_ALLOWED = 100000 }; /* what the stack of a session holds */

typedef struct {
    Text json;
    Names errors; /* those of earlier specs, which may import the same file */
} CheckReport;

static void drop_repeats(CheckReport *report, Session *session, DiagList *list) {
    size_t kept = 0;
    VEC_EACH (i, *list) {
        Diag *diag = list->items[i];
        const char *file = diag->span.source ? loader_identity(session_loader(session), diag->span.source->path) : "";
        size_t known = report->errors.table.len;
        name_of(&report->errors, arena_printf(&session->arena, "%s:%u:%s", file, diag->span.start, diag->message));
        if (report->errors.table.len > known)
            list->items[kept++] = diag;
    }
    list->len = kept;
}

static void report_errors(const Args *args, Session *session, CheckReport *report) {
    Text *json = &report->json;
    drop_repeats(report, session, &session->diags.list);
    drop_repeats(report, session, &session->diags.warnings);
    if (!args_flag(args, "json") || session->problem) {
        session_report(session);
        return;
    }
    DiagList all = diags_all(&session->diags);
    VEC_EACH (i, all) {
        text_add(json, json->len ? "," : "");
        diag_write_json(json, all.items[i]);
    }
}

static Status check_each(const Args *args, Session *session) {
    const char *path = args_string(args, "each");
    Goal goal;
    session->problem = goal_of_each(session, path, &goal);
    if (session->problem)
        return STATUS_USAGE;
    goal_try(session, &goal);
    if (!goal.stream.obstacle) {
        if (!args_flag(args, "json"))
            printf("yes: the memory of `--each %s` is bounded by one element\n", terminal_line(args->arena, path));
        return STATUS_OK;
    }
    Diag *diag = diag_error(&session->diags, DIAG_UNBOUNDED, goal.stream.where,
                            "the memory of `--each %s` is not bounded by one element: %s", path, goal.stream.obstacle);
    diag_help(diag, "`--each` gives the right elements all the same, and keeps what it must");
    return STATUS_BAD_SPEC;
}

static Status check_whole(const Args *args, Request request, CheckReport *report) {
    Session session;
    bool encodes = args_flag(args, "encode");
    bool lowers = encodes || args_flag(args, "each");
    request.entry = lowers && !request.entry ? "main" : request.entry;
    request.forgets_types = !lowers && !args_flag(args, "bounded");
    Status status = session_open(&session, &request);
    if (encodes && status == STATUS_OK)
        status = writing_check(
            &session, writing_analyse(session.program, &session_loader(&session)->rules, session.program->start));
    if (status == STATUS_OK && args_flag(args, "each"))
        status = check_each(args, &session);
    if (status == STATUS_OK && args_flag(args, "bounded"))
        status = bounded_check(&session, request.entry, args_flag(args, "json"));
    report_errors(args, &session, report);
    session_close(&session);
    return status;
}

static void print_verdict(const Args *args, const Source *source, Verdict verdict) {
    bool is_one_of_many = args->operands.len > 1;
    printf("%s%s%s\n", verdict_name(verdict), is_one_of_many ? " " : "", is_one_of_many ? source->path : "");
    fflush(stdout);
}

static Status check_partial(const Args *args, Request request, CheckReport *report) {
    const char *problem;
    const Source *source = request_read(args->arena, &request, &problem);
    if (!source)
        return usage_error("%s", problem);
    if (path_is_ksy(source->path))
        return usage_error("%s is a Kaitai Struct spec, and --partial is for Formic's own language", source->path);
    VerdictCache cache = {0};
    if (!args_flag(args, "no-cache") && verdict_cache_find(&cache, args->arena, &request, source)) {
        print_verdict(args, source, VERDICT_VALID);
        return STATUS_OK;
    }
    Session session;
    Verdict verdict = verdict_find(&session, &request, source);
    if (verdict == VERDICT_VALID && session.diags.warnings.len == 0)
        verdict_cache_store(&cache);
    print_verdict(args, source, verdict);
    report_errors(args, &session, report);
    session_close(&session);
    return verdict == VERDICT_VALID || verdict == VERDICT_PARTIAL ? STATUS_OK : STATUS_BAD_SPEC;
}

static Status run_check(const Args *args) {
    uint64_t max_depth = args_number(args, "max-depth", DEFAULT_MAX_DEPTH);
    if (max_depth == 0 || max_depth > DEEPEST_ALLOWED)
        return usage_error("--max-depth takes a number from 1 to %d", DEEPEST_ALLOWED);
    const char *const of_whole_specs[] = {"encode", "each", "bounded"};
    for (size_t i = 0; i < COUNT_OF(of_whole_specs); i++)
        if (args_flag(args, of_whole_specs[i]) && args_flag(args, "partial"))
            return usage_error("`--%s` and `--partial` cannot be used together", of_whole_specs[i]);
    Status worst = STATUS_OK;
    CheckReport report = {{.arena = args->arena}, {.arena = args->arena}};
    for (size_t i = 0; i < args->operands.len; i++) {
        Request request = args_request(args, args->operands.items[i]);
        request.max_depth = (uint32_t)max_depth;
        bool is_partial = args_flag(args, "partial");
        Status status = is_partial ? check_partial(args, request, &report) : check_whole(args, request, &report);
        worst = status_worse(worst, status);
    }
    if (args_flag(args, "json"))
        printf("[%s]\n", text_string(&report.json));
    return worst;
}

const Command check_command = {
    .name = "check",
    .operands = "SPEC...",
    .summary = "report the errors in specs",
    .description =
        "Checks each spec and reports all its independent errors, and warns of what is valid but most likely not "
        "meant. It prints nothing if there is neither, and warnings leave the exit status at 0. A spec need not have a "
        "`main`.\n"
        "With --partial a spec may be unfinished. The first line is then its verdict: valid, partial (nothing is wrong "
        "so far), malformed (no further text can mend it) or too-deep. The exit status is 0 for the first two.",
    .options = {OPTION_INCLUDE,
                {"json", 0, OPTION_FLAG, NULL, "print the errors and warnings as one JSON array, to standard output"},
                {"encode", 0, OPTION_FLAG, NULL, "also report each place in main that cannot be written"},
                OPTION_ENTRY,
                {"each", 0, OPTION_STRING, "PATH", "say whether `--each PATH` needs only the memory of one element"},
                {"bounded", 0, OPTION_FLAG, NULL,
                 "print the most input and memory of a decode; having none is an error"},
                {"partial", 0, OPTION_FLAG, NULL, "print a verdict, and only the errors that no further text can mend"},
                {"max-depth", 0, OPTION_NUMBER, "N", "allow N levels of nesting, and not 1000"},
                {"no-cache", 0, OPTION_FLAG, NULL, "neither use nor keep the verdicts of earlier runs"}},
    .examples = {{"check image.fmc", "look for errors"},
                 {"check --json *.fmc", "the same, for a tool to read"},
                 {"check --partial image.fmc", "judge a spec that is still being written"}},
    .run = run_check,
};
