/* test.c: `formic test`. A plan of cases is found, a pool of processes runs it in jobs, and reports tell the result. */
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "elab/syntax/load.h"
#include "src/cli/command.h"
#include "src/driver/file.h"
#include "src/driver/worker.h"
#include "src/runner/pool.h"
#include "src/runner/report.h"

enum { DEFAULT_TIMEOUT = 60, LONGEST_TIMEOUT = 1 << 20, MOST_PROCESSES = 512, MOST_GENERATED = 1000000 };

static bool parse_shard(const char *text, Plan *plan) {
    char *end = NULL;
    if (!isdigit((unsigned char)text[0]))
        return false;
    plan->shard = strtoull(text, &end, 10);
    if (end[0] != '/' || !isdigit((unsigned char)end[1]))
        return false;
    plan->shards = strtoull(end + 1, &end, 10);
    return !*end && plan->shard >= 1 && plan->shard <= plan->shards;
}

/* Reads `90`, `0.5`, `30s`, `2m` or `1h`. It is rounded up to whole seconds, and one that is very long is none. */
static bool parse_timeout(const char *text, unsigned *seconds) {
    size_t digits = strspn(text, "0123456789.");
    char *unit = NULL;
    double time = strtod(text, &unit);
    if (!digits || unit != text + digits || (*unit && (!strchr("smh", *unit) || unit[1])))
        return false;
    time *= *unit == 'h' ? 3600 : *unit == 'm' ? 60 : 1;
    *seconds = time > LONGEST_TIMEOUT ? 0 : (unsigned)ceil(time);
    return true;
}

/* Reads `80`, `99.5` or `80%`. */
static bool parse_percent(const char *text, double *percent) {
    char *end = NULL;
    *percent = strtod(text, &end);
    return end > text && end == text + strspn(text, "0123456789.") && (!*end || strcmp(end, "%") == 0) &&
           *percent <= 100;
}

/* Finds what would spoil a report before a long run does, and makes its folder. */
static Status prepare_report(const Args *args, const char *option, const char *example) {
    const char *path = args_string(args, option);
    if (!path)
        return STATUS_OK;
    struct stat info;
    if (strcmp(path, "-") == 0 || path_is_spec(path) || (stat(path, &info) == 0 && S_ISDIR(info.st_mode)))
        return usage_error("`--%s` needs a file to write, such as %s, not `%s`", option, example, path);
    const char *slash = strrchr(path, '/');
    if (slash && slash > path && !file_make_folders(arena_copy(args->arena, path, (size_t)(slash - path)), 0777))
        return usage_error("cannot write %s: %s", path, strerror(errno));
    return STATUS_OK;
}

static Status write_report(const char *path, Text text) {
    return file_replace(path, text.data, text.len) ? STATUS_OK
                                                   : usage_error("cannot write %s: %s", path, strerror(errno));
}

static Status conclude(const Args *args, const Plan *plan, Coverage *coverage, double least_percent) {
    Tally tally = report_tally(plan->suites.items, plan->suites.len);
    bool covers_enough = coverage_percent(coverage) >= least_percent;
    if (!covers_enough)
        printf("FAIL coverage is below %g%%\n", least_percent);
    if (plan->found == 0)
        fputs("formic: error: found nothing to run: no spec there has a `//!` directive\n", stderr);
    printf("%zu passed, %zu failed\n", tally.passed, tally.failed);
    fflush(stdout);
    Status status = tally.failed || plan->found == 0 || !covers_enough ? STATUS_REJECTED : STATUS_OK;
    const char *junit = args_string(args, "junit"), *lcov = args_string(args, "lcov");
    if (junit)
        status = status_worse(status, write_report(junit, report_junit(args->arena, plan)));
    if (lcov)
        status = status_worse(status, write_report(lcov, coverage_lcov(coverage)));
    return status;
}

static Status run_test(const Args *args) {
    Plan plan = {.arena = args->arena, .wanted = args_list(args, "case"), .shard = 1, .shards = 1};
    const char *shard = args_string(args, "shard");
    if (shard && !parse_shard(shard, &plan))
        return usage_error("`--shard` needs K/N, with K from 1 to N, not `%s`", shard);
    uint64_t processes = args_number(args, "jobs", worker_cores());
    if (processes < 1 || processes > MOST_PROCESSES)
        return usage_error("`--jobs` needs a number from 1 to %d", MOST_PROCESSES);
    TestOptions options = {.include_dirs = args_list(args, "include"),
                           .native = args_flag(args, "native"),
                           .update = args_flag(args, "update"),
                           .coverage = args_flag(args, "coverage") || args_flag(args, "min-coverage") ||
                                       args_flag(args, "lcov"),
                           .generate = args_number(args, "generate", 0),
                           .timeout = DEFAULT_TIMEOUT};
    plan.generates = args_flag(args, "generate");
    if (plan.generates && (options.generate < 1 || options.generate > MOST_GENERATED))
        return usage_error("`--generate` needs a number from 1 to %d", MOST_GENERATED);
    const char *timeout = args_string(args, "timeout"), *least = args_string(args, "min-coverage");
    if (timeout && !parse_timeout(timeout, &options.timeout))
        return usage_error("`--timeout` needs a time, such as 90, 30s or 2m, not `%s`", timeout);
    double least_percent = 0;
    if (least && !parse_percent(least, &least_percent))
        return usage_error("`--min-coverage` needs a percentage from 0 to 100, not `%s`", least);
    const char *problem = plan_make(&plan, args->operands);
    if (problem)
        return usage_error("%s", problem);
    if (args_flag(args, "list")) {
        report_names(&plan, stdout);
        return STATUS_OK;
    }
    if (prepare_report(args, "junit", "report.xml") != STATUS_OK ||
        prepare_report(args, "lcov", "lcov.info") != STATUS_OK)
        return STATUS_USAGE;
    if (options.update)
        plan_find_shared(&plan);
    Coverage coverage = {.arena = args->arena};
    problem = pool_run(&plan, &options, (size_t)processes, &coverage);
    if (problem)
        return usage_error("%s", problem);
    if (options.coverage)
        coverage_print(&coverage, stdout);
    return conclude(args, &plan, &coverage, least_percent);
}

const Command test_command = {
    .name = "test",
    .operands = "PATH...",
    .summary = "run the test directives in specs",
    .description = "Runs the `//!` directives of each spec, and of every spec under each folder. A spec's errors must "
                   "be exactly those that it announces. The directives are:\n"
                   "`decode HEX => JSON`: main decodes those bytes to that value.\n"
                   "`reject HEX` or `reject HEX @ PATH`: main rejects them, in that field.\n"
                   "`encode JSON => HEX`: main encodes that value to those bytes.\n"
                   "`refuse JSON`: main cannot encode that value.\n"
                   "`edit HEX with PATH=JSON => HEX`: that edit of the first bytes gives the second.\n"
                   "`sample GLOB`: each FILE decodes to its snapshot, FILE.json.\n"
                   "`reject-sample GLOB` or `reject-sample GLOB @ PATH`: main rejects each file.\n"
                   "`type NAME : TYPE` and `effects NAME : a, b`: `formic types` says so.\n"
                   "`error CODE`: that error is reported on this line.",
    .options =
        {
            {"native", 0, OPTION_FLAG, NULL, "run the generated C too, and hold it to the interpreter's results"},
            {"generate", 0, OPTION_NUMBER, "N", "also hold N generated inputs of each writable spec to the laws"},
            {"update", 0, OPTION_FLAG, NULL, "write the snapshots that are missing or differ"},
            {"coverage", 0, OPTION_FLAG, NULL, "list the branches and arms that no case reached"},
            {"min-coverage", 0, OPTION_STRING, "PERCENT", "fail if the cases reach less than this share of them"},
            {"lcov", 0, OPTION_STRING, "FILE", "write the coverage as an lcov tracefile"},
            {"case", 0, OPTION_LIST, "NAME", "run only the cases, or the samples, of this name; it may be a pattern"},
            {"list", 0, OPTION_FLAG, NULL, "print the names of the cases, and run none"},
            {"jobs", 'j', OPTION_NUMBER, "N", "run N processes at once; by default, one for each core"},
            {"shard", 0, OPTION_STRING, "K/N", "run only the Kth of N parts, counted from 1"},
            {"junit", 0, OPTION_STRING, "FILE", "write a report in JUnit XML"},
            {"timeout", 0, OPTION_STRING, "TIME",
             "fail a case after this long, such as 2m; by default 60s, never with 0"},
            OPTION_INCLUDE,
        },
    .examples =
        {
            {"test specs/", "run every spec in a folder"},
            {"test --update specs/", "write the snapshots of new samples"},
            {"test --case room.bin specs/", "run the case of one sample"},
            {"test --native --shard 2/4 --junit report.xml specs/", "run one machine's share in CI"},
        },
    .run = run_test,
};
