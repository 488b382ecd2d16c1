/* test.c: `formic test`. A plan of cases is found, a pool of processes runs it in jobs, and reports tell the result. */
#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "src/cli/command.h"
#include "src/cli/file.h"
#include "src/cli/test_pool.h"
#include "src/cli/test_report.h"
#include "src/cli/worker.h"

enum { DEFAULT_TIMEOUT = 60, LONGEST_TIMEOUT = 1 << 20, MOST_PROCESSES = 512 };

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

static Status conclude(const Args *args, const Plan *plan) {
    Tally tally = report_tally(plan->suites.items, plan->suites.len);
    if (plan->found == 0)
        fputs("formic: error: found nothing to run: no spec there has a `//!` directive\n", stderr);
    printf("%zu passed, %zu failed\n", tally.passed, tally.failed);
    const char *junit = args_string(args, "junit");
    if (junit) {
        Text xml = report_junit(args->arena, plan);
        if (!file_replace(junit, xml.data, xml.len))
            return usage_error("cannot write %s: %s", junit, strerror(errno));
    }
    return tally.failed || plan->found == 0 ? STATUS_REJECTED : STATUS_OK;
}

static Status run_test(const Args *args) {
    Plan plan = {.arena = args->arena, .shard = 1, .shards = 1};
    const char *shard = args_string(args, "shard");
    if (shard && !parse_shard(shard, &plan))
        return usage_error("`--shard` needs K/N, with K from 1 to N, not `%s`", shard);
    uint64_t processes = args_number(args, "jobs", worker_cores());
    if (processes < 1 || processes > MOST_PROCESSES)
        return usage_error("`--jobs` needs a number from 1 to %d", MOST_PROCESSES);
    uint64_t timeout = args_number(args, "timeout", DEFAULT_TIMEOUT);
    TestOptions options = {.include_dirs = args_list(args, "include"),
                           .native = args_flag(args, "native"),
                           .update = args_flag(args, "update"),
                           .coverage = args_flag(args, "coverage"),
                           .timeout = timeout > LONGEST_TIMEOUT ? 0 : (unsigned)timeout};
    Coverage coverage = {.arena = args->arena};
    const char *problem = NULL;
    for (size_t i = 0; !problem && i < args->operands.len; i++)
        problem = plan_add(&plan, args->operands.items[i]);
    if (!problem)
        problem = pool_run(&plan, &options, (size_t)processes, &coverage);
    if (problem)
        return usage_error("%s", problem);
    coverage_print(&coverage, stdout);
    return conclude(args, &plan);
}

const Command test_command = {
    .name = "test",
    .operands = "PATH...",
    .summary = "run the test directives in specs",
    .description = "Runs the `//!` directives of each spec, and of every spec under each folder. A spec's errors must "
                   "be exactly those that it announces. The directives are:\n"
                   "`decode HEX => JSON`: main decodes those bytes to that value.\n"
                   "`reject HEX` or `reject HEX @ PATH`: main rejects them, in that field.\n"
                   "`sample GLOB`: each FILE decodes to its snapshot, FILE.json.\n"
                   "`type NAME : TYPE` and `effects NAME : a, b`: `formic types` says so.\n"
                   "`error CODE`: that error is reported on this line.",
    .options =
        {
            {"native", 0, OPTION_FLAG, NULL, "run the generated C too, and hold it to the interpreter's results"},
            {"update", 0, OPTION_FLAG, NULL, "write the snapshots that are missing or differ"},
            {"coverage", 0, OPTION_FLAG, NULL, "list the branches and arms that no case reached"},
            {"jobs", 'j', OPTION_NUMBER, "N", "run N processes at once; by default, one for each core"},
            {"shard", 0, OPTION_STRING, "K/N", "run only the Kth of N parts, counted from 1"},
            {"junit", 0, OPTION_STRING, "FILE", "write a report in JUnit XML"},
            {"timeout", 0, OPTION_NUMBER, "SECONDS", "fail a case after this long; by default 60, and never with 0"},
            OPTION_INCLUDE,
        },
    .examples =
        {
            {"test specs/", "run every spec in a folder"},
            {"test --update specs/", "write the snapshots of new samples"},
            {"test --native --shard 2/4 --junit report.xml specs/", "run one machine's share in CI"},
        },
    .run = run_test,
};
