/* decode.c: `formic decode`. */
#include <ctype.h>
#include <string.h>
#include <unistd.h>

#include "elab/ksy/ksy.h"
#include "src/cli/command.h"
#include "src/cli/decoding.h"
#include "src/cli/decoding_native.h"
#include "src/driver/goal.h"
#include "src/driver/terminal.h"
#include "src/driver/worker.h"

static Status check_operands(const Args *args) {
    const char *spec = args->operands.items[0], *last = args->operands.items[args->operands.len - 1];
    bool last_is_spec = path_is_spec(last) || (bundled_source(args->arena, last) && access(last, F_OK) != 0);
    if (last_is_spec && strchr(spec, '.') && !path_is_spec(spec))
        return usage_error("the spec comes first: `formic decode %s %s`", last, spec);
    if (args_flag(args, "html") && args->operands.len > 2)
        return usage_error("`--html` writes one page, so it takes one FILE");
    size_t dashes = 0;
    for (size_t i = 0; i < args->operands.len; i++)
        dashes += strcmp(args->operands.items[i], "-") == 0;
    return dashes > 1 ? usage_error("`-` is standard input, which can be read only once") : STATUS_OK;
}

static Status check_usage(const Args *args) {
    static const char *const conflicts[][2] = {{"html", "json"}, {"html", "select"}, {"html", "raw"},
                                               {"json", "raw"},  {"html", "native"}, {"html", "each"}};
    for (size_t i = 0; i < COUNT_OF(conflicts); i++)
        if (args_flag(args, conflicts[i][0]) && args_flag(args, conflicts[i][1]))
            return usage_error("`--%s` and `--%s` cannot be used together", conflicts[i][0], conflicts[i][1]);
    static const char *const positive[] = {"jobs", "max-depth", "max-memory", "max-work"};
    for (size_t i = 0; i < COUNT_OF(positive); i++)
        if (args_number(args, positive[i], 1) == 0)
            return usage_error("`--%s` must be at least 1", positive[i]);
    const char *offset = args_string(args, "offset"); /* The tree's offsets are hexadecimal, and start with zeros. */
    if (offset && offset[0] == '0' && isdigit((unsigned char)offset[1]))
        return usage_error("`--offset %s` could be decimal or hexadecimal; drop its zeros, or write 0x%s", offset,
                           offset);
    return check_operands(args);
}

static Decoding decoding_of(const Args *args, const Program *program, const char *path) {
    bool selects =
        args_flag(args, "json") || args_flag(args, "select") || args_flag(args, "raw") || args_flag(args, "each");
    return (Decoding){
        .program = program,
        .output = selects                   ? OUTPUT_SELECTION
                  : args_flag(args, "html") ? OUTPUT_HTML
                                            : OUTPUT_TREE,
        .selection = {path, NEW_ARRAY(args->arena, formic_step, strlen(path)), .raw = args_flag(args, "raw"),
                      .quiet = args_flag(args, "quiet")},
        .offset = args_number(args, "offset", 0),
        .limits = {.depth = args_number(args, "max-depth", 0),
                   .work = args_number(args, "max-work", 0),
                   .memory = args_number(args, "max-memory", 0)},
        .quiet = args_flag(args, "quiet"),
        .strict = args_flag(args, "strict"),
        .names_files = args->operands.len > 2,
        .colour = terminal_has_colour(stdout),
        .escapes_raw = args_flag(args, "raw") && isatty(STDOUT_FILENO),
    };
}

static Status run_files(const Args *args, Session *session, const Decoding *decoding) {
    const Instance *external = interpreter_extern(decoding->interpreter);
    Strings files = {args->operands.items + 1, args->operands.len - 1};
    bool writes_as_it_goes = decoding->goal.kind == GOAL_EACH || decoding->goal.kind == GOAL_SINK;
    uint64_t jobs = writes_as_it_goes ? 1 : args_number(args, "jobs", worker_cores());
    if (external)
        return usage_error("cannot run the extern fn `%s`, which a host program must supply; use "
                           "`formic compile`, and link the decoder with its definition",
                           external->name);
    if (args_flag(args, "native") && !decoding->escapes_raw)
        return decoding_native(args, session, decoding, jobs);
    return batch_run(files, jobs, decoding_interpret, decoding);
}

/* Raw bytes are written as they are made only where that saves memory, since the file may yet be rejected. */
static const char *choose_goal(const Args *args, Session *session, Decoding *decoding) {
    const ValuePath *selected = value_path_of(args->arena, &decoding->selection);
    Goal *goal = &decoding->goal;
    if (args_flag(args, "each")) {
        const char *problem = goal_of_each(session, args_string(args, "each"), goal);
        goal->selected = selected;
        goal->ignores_elements = !problem && !decoding_wants_value(decoding, goal->element);
        return problem;
    }
    if (decoding->selection.raw && !decoding->quiet && !decoding->escapes_raw &&
        !goal_of_sink(session, decoding->selection.text, goal)) {
        goal_try(session, goal);
        if (goal->drains_to_sink)
            return NULL;
    }
    const Instance *start = session->program->start;
    *goal = (Goal){start, decoding_wants_value(decoding, start->type) ? GOAL_VALUE : GOAL_VERDICT, .path = selected};
    return NULL;
}

/* Sets `*problem` if `path` selects nothing in the spec's values. */
static Status decode_files(const Args *args, Session *session, const char *path, const char **problem) {
    Decoding decoding = decoding_of(args, session->program, path ? path : "");
    char *reason = arena_alloc(args->arena, FORMIC_REASON_SIZE);
    *problem = formic_selection_parse(&decoding.selection, reason) ? choose_goal(args, session, &decoding) : reason;
    if (*problem)
        return STATUS_USAGE;
    Goal goal = decoding.goal;
    InterpreterOptions options = {.traced = decoding_is_traced(&decoding), .goal = &goal};
    decoding.interpreter = interpreter_new(session->program, session->constants, options);
    decoding.steps = goal.element ? interpreter_steps(decoding.interpreter) : NULL;
    const formic_layout *layout =
        interpreter_layout(decoding.interpreter, goal.element ? goal.element : goal.checked->type);
    bool fits = formic_selection_fits(&decoding.selection, layout, reason);
    *problem = fits ? NULL : reason;
    Status status = fits ? run_files(args, session, &decoding) : STATUS_USAGE;
    interpreter_free(decoding.interpreter);
    return status;
}

/* In a .ksy spec, what is no path may be an expression. `problem` says why it is no path. */
static Status decode_query(const Args *args, Request request, const char *problem) {
    request.query = args_string(args, "select");
    bool looks_like_path = !request.query[strspn(request.query, "abcdefghijklmnopqrstuvwxyz0123456789_.[*]")];
    Session session;
    Status status = session_open(&session, &request);
    const char *unshown = NULL;
    if (status == STATUS_OK)
        status = decode_files(args, &session, KSY_QUERY, &unshown);
    else if (looks_like_path)
        usage_error("%s", problem);
    else
        session_report(&session);
    if (unshown)
        usage_error("`%s` is not a value that can be shown in this way", request.query);
    session_close(&session);
    return status == STATUS_BAD_SPEC ? STATUS_USAGE : status;
}

static Status run_decode(const Args *args) {
    Status status = check_usage(args);
    if (status != STATUS_OK)
        return status;
    Request request = args_request(args, args->operands.items[0]);
    request.entry = request.entry ? request.entry : "main";
    Session session;
    status = session_open(&session, &request);
    session_report(&session);
    const char *path = args_string(args, "select"), *problem = NULL;
    if (status == STATUS_OK)
        status = decode_files(args, &session, path, &problem);
    if (problem && path && *path && !args_flag(args, "each") && path_is_ksy(request.spec) &&
        strcmp(request.entry, "main") == 0)
        status = decode_query(args, request, problem);
    else if (problem)
        usage_error("%s", problem);
    session_close(&session);
    return status;
}

const Command decode_command = {
    .name = "decode",
    .operands = "SPEC FILE...",
    .summary = "read files with a spec, and show what is in them",
    .description =
        "Prints a tree of each FILE's values, with the offset and the size of each. SPEC is a path, or the name of a "
        "bundled format. `-` is standard input.\n"
        "If a file does not fit the spec, the error gives the byte, the field and the line of the spec, the tree still "
        "shows all that was read, and the exit status is 1.\n"
        "A number may be in 0x hexadecimal, and may end in K, M or G.",
    .options =
        {
            {"json", 0, OPTION_FLAG, NULL, "print one line of JSON for each file"},
            {"html", 0, OPTION_FLAG, NULL, "write a page that shows the tree beside a hex dump"},
            {"select", 's', OPTION_STRING, "PATH",
             "print only the value at PATH, such as a.b[3].c, a[-1], a[1..3] or a[*].b, as JSON"},
            {"each", 0, OPTION_STRING, "PATH",
             "print a line of JSON for each element of the sequence at PATH, as soon as it has come"},
            {"raw", 0, OPTION_FLAG, NULL, "write the selected bytes or text as they are"},
            {"quiet", 'q', OPTION_FLAG, NULL, "print only warnings and errors"},
            {"strict", 0, OPTION_FLAG, NULL, "reject a file that gives a warning"},
            {"native", 0, OPTION_FLAG, NULL, "run the generated C, built once with $CC, and print JSON, not a tree"},
            {"offset", 0, OPTION_NUMBER, "N", "start N bytes into each file"},
            OPTION_ENTRY,
            OPTION_ARG,
            OPTION_INCLUDE,
            OPTION_WITHOUT,
            {"jobs", 'j', OPTION_NUMBER, "N", "decode N files at once; by default, one for each core"},
            {"max-depth", 0, OPTION_NUMBER, "N", "limit the levels of recursion; by default 1000"},
            {"max-memory", 0, OPTION_NUMBER, "BYTES",
             "limit the memory for values; by default 256M, and more for a larger input"},
            {"max-work", 0, OPTION_NUMBER, "STEPS",
             "limit the turns of loops; by default 16M, and more for a larger input"},
        },
    .examples = {{"decode png photo.png", "see what is in a file"},
                 {"decode png photo.png --html > photo.html", "explore it in a browser"},
                 {"decode png *.png --select 'chunks[0].body.width'", "print one value of each file"},
                 {"decode gzip log.gz --select 'members[*].data' --raw", "do as zcat does"},
                 {"decode pcap - --each packets", "print each packet of a capture that is still being written"},
                 {"decode image.fmc disk.img --offset 0x200 --entry header", "try one format in the middle of a file"}},
    .run = run_decode,
};
