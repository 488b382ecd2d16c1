/* usage.h: --help, the manual page and shell completion, all written from the table of commands. */
#ifndef FORMIC_CLI_USAGE_H
#define FORMIC_CLI_USAGE_H

#include "src/cli/command.h"

void usage_print_program(FILE *out);
void usage_print_command(Arena *arena, const Command *command, FILE *out);
void usage_print_man_page(Arena *arena, FILE *out);
void usage_print_bash_completion(FILE *out);
/* Such as "-o, --output DIR". */
const char *usage_option(Arena *arena, const Option *option);

#endif
