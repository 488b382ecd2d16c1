/* command.h: the commands of the program, and their arguments.
 *
 * A command is a file in commands/ that defines `const Command NAME_command`, and one line in commands.def. It declares
 * its options as data. From that the parser checks the command line, and --help, the manual page and shell completion
 * are written, so a command's `run` sees only well-formed arguments. */
#ifndef FORMIC_CLI_COMMAND_H
#define FORMIC_CLI_COMMAND_H

#include "src/driver/session.h"

typedef enum {
    OPTION_FLAG,   /* takes no value */
    OPTION_STRING, /* may be given once */
    OPTION_NUMBER, /* unsigned; decimal or 0x hexadecimal, and may end in K, M or G for a power of 1024 */
    OPTION_LIST,   /* a string that may be given many times */
} OptionKind;

typedef struct {
    const char *name; /* without its dashes */
    char letter;      /* its short form, or 0 */
    OptionKind kind;
    const char *value; /* what --help calls the value, such as "FILE" */
    const char *help;  /* in lower case, with no full stop */
} Option;

/* Rows for the options that commands share. args_request reads them. */
// clang-format off
#define OPTION_INCLUDE {"include", 'I', OPTION_LIST, "DIR", "look for imports in DIR too"}
#define OPTION_ENTRY {"entry", 0, OPTION_STRING, "NAME", "start at the format NAME instead of main"}
#define OPTION_ARG {"arg", 0, OPTION_LIST, "EXPR", "fill the next parameter of that format"}
#define OPTION_WITHOUT {"without", 0, OPTION_LIST, "PASS", "leave out an optional pass, to see what it saves"}
// clang-format on

typedef struct {
    const char *line; /* what follows "formic " */
    const char *help;
} Example;

typedef struct Args Args;

enum { MOST_OPTIONS = 24, MOST_EXAMPLES = 8 };

typedef struct {
    const char *name;
    /* The operands, which the parser holds the command line to: "SPEC FILE..." needs two or more, and "SPEC [NAME]"
     * one or two. */
    const char *operands;
    const char *summary;     /* one line, in lower case, with no full stop */
    const char *description; /* sentences, which --help wraps; "\n" starts a paragraph */
    Option options[MOST_OPTIONS];
    Example examples[MOST_EXAMPLES];
    /* Runs on a stack that is fit for sessions. It need not flush or check standard output. */
    Status (*run)(const Args *args);
} Command;

#define COMMAND(name) extern const Command name##_command;
#include "src/cli/commands.def"
#undef COMMAND

/* In the order of commands.def, ended by NULL. */
extern const Command *const commands[];

struct Args {
    const Command *command;
    Arena *arena; /* lasts until the program ends */
    Strings operands;
    bool wants_help;
    VEC(const char *) values[MOST_OPTIONS]; /* of each option of the command */
};

/* Parses the words after the command's name into an Args whose `command` and `arena` are set. Options may stand
 * anywhere before `--`. Returns NULL, or one line that says what is wrong. */
const char *args_parse(Args *args, Strings words);

/* These take an option's name. One that the command does not declare counts as not given. */
bool args_flag(const Args *args, const char *name);
/* Returns NULL if it was not given. */
const char *args_string(const Args *args, const char *name);
uint64_t args_number(const Args *args, const char *name, uint64_t otherwise);
Strings args_list(const Args *args, const char *name);
/* A request for `spec` with -I, --entry and --arg. Its `entry` is NULL unless --entry was given. */
Request args_request(const Args *args, const char *spec);

size_t command_option_count(const Command *command);
size_t command_example_count(const Command *command);

#endif
