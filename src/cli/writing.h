/* writing.h: what the commands that write files share. */
#ifndef FORMIC_CLI_WRITING_H
#define FORMIC_CLI_WRITING_H

#include "src/cli/command.h"
#include "src/write/kit.h"

typedef enum {
    NEEDS_NOTHING, /* it fails only where it meets what cannot be written */
    NEEDS_WRITABLE,
    NEEDS_COVERAGE, /* and a writable spec */
} CommandNeeds;

typedef Status WritingJob(const Args *args, Kit *kit);

/* Opens the spec that the first operand names, reports what is wrong with it, and otherwise runs the job. */
Status writing_run(const Args *args, CommandNeeds needs, WritingJob *job);
/* Adds an `unwritable` error for each place in a format that cannot be written, and returns the session's new status.
 */
Status writing_check(Session *session, const Writing *writing);
/* Prints the product's messages under `name`. Unless it is a refusal, writes it to `path`, which is standard output if
 * it is NULL or "-". */
Status writing_deliver(const Args *args, const Product *product, const char *name, const char *path);
/* Refuses to send bytes to a terminal. */
Status writing_check_output(const char *path);

#endif
