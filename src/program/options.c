/* options.c: the command line of the program, and what it says to its user. */
#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>

#include "src/program/program.h"
#include "src/runtime/text.h"

char *formic_plain_text(const char *text) {
    size_t len = strlen(text), written = 0;
    char *plain = malloc(4 * len + 1);
    if (!plain)
        return NULL;
    for (size_t i = 0; i < len;) {
        uint32_t code;
        size_t size = formic_utf8_next((const uint8_t *)text + i, len - i, &code);
        if (size == 0 || formic_is_harmful(code))
            written += (size_t)snprintf(plain + written, 5, "\\x%02x", (unsigned char)text[i++]);
        else
            for (; size > 0; size--)
                plain[written++] = text[i++];
    }
    plain[written] = '\0';
    return plain;
}

void formic_say(const char *format, ...) {
    char line[8192];
    va_list args;
    va_start(args, format);
    vsnprintf(line, sizeof line, format, args);
    va_end(args);
    char *plain = formic_plain_text(line);
    fflush(stdout);
    fprintf(stderr, "%s\n", plain ? plain : "error: out of memory");
    free(plain);
}

bool formic_parse_size(const char *text, uint64_t *number) {
    if (!isdigit((unsigned char)text[0]))
        return false;
    char *end = NULL;
    errno = 0;
    *number = strtoull(text, &end, text[0] == '0' && tolower((unsigned char)text[1]) == 'x' ? 16 : 10);
    if (errno || !*end)
        return !errno;
    static const char units[] = "KMG";
    const char *unit = strchr(units, toupper((unsigned char)*end));
    bool ends = !end[1] || strcmp(end + 1, "B") == 0 || strcmp(end + 1, "b") == 0 || strcmp(end + 1, "iB") == 0;
    return unit && ends && !formic_product_overflows(*number, UINT64_C(1) << (10 * (unit - units + 1)), number);
}

/* One of the three pointers is set. */
typedef struct {
    const char *name, *letter;
    bool *flag;
    const char **text;
    uint64_t *number;
} formic_option;

static bool option_fails(const formic_options *options, const formic_option *option, const char *why) {
    formic_say("%s: error: `%s` %s", options->name, option->name, why);
    return false;
}

static bool option_set(formic_options *options, const formic_option *option, const char *value) {
    if (option->flag) {
        *option->flag = true;
        return !value || option_fails(options, option, "takes no value");
    }
    if (!value)
        return option_fails(options, option, "needs a value");
    if (option->text) {
        *option->text = value;
        return true;
    }
    if (!formic_parse_size(value, option->number)) {
        formic_say("%s: error: `%s` needs a whole number, such as 4096, 0x1000 or 4K, not `%s`", options->name,
                   option->name, value);
        return false;
    }
    return *option->number > 0 || option->number == &options->offset ||
           option_fails(options, option, "must be at least 1");
}

/* Parses the option at `*word`, and moves `*word` on if the next one is its value. */
static bool option_parse(formic_options *options, char ***word) {
    const formic_option known[] = {
        {"--json", "", .flag = &options->json},
        {"--select", "-s", .text = &options->select},
        {"--each", "", .text = &options->each},
        {"--raw", "", .flag = &options->raw},
        {"--quiet", "-q", .flag = &options->quiet},
        {"--strict", "", .flag = &options->strict},
        {"--validate", "", .flag = &options->validate},
        {"--offset", "", .number = &options->offset},
        {"--max-depth", "", .number = &options->limits.depth},
        {"--max-memory", "", .number = &options->limits.memory},
        {"--max-work", "", .number = &options->limits.work},
        {"--help", "-h", .flag = &options->help},
    };
    const char *text = **word;
    bool is_long = text[1] == '-';
    size_t len = is_long ? strcspn(text, "=") : 2;
    for (const formic_option *option = known; option < known + sizeof known / sizeof *known; option++) {
        const char *name = is_long ? option->name : option->letter;
        if (!formic_same_bytes(text, len, name, strlen(name)))
            continue;
        const char *value = text[len] ? text + len + is_long : NULL;
        return option_set(options, option, value || option->flag || !(*word)[1] ? value : *++*word);
    }
    formic_say("%s: error: there is no option `%.*s`; see `%s --help`", options->name, (int)strcspn(text, "="), text,
               options->name);
    return false;
}

static const char *options_problem(const formic_options *options) {
    size_t dashes = 0;
    for (size_t i = 0; i < options->file_count; i++)
        dashes += strcmp(options->files[i], "-") == 0;
    if (options->json && options->raw)
        return "`--json` and `--raw` cannot be used together";
    if (options->validate && (options->json || options->select || options->raw))
        return "`--validate` builds no value, so there is none to print";
    if (dashes > 1)
        return "`-` is standard input, which can be read only once";
    return options->file_count ? NULL : "FILE is missing; `--help` says more";
}

bool formic_options_parse(formic_options *options, int argc, char **argv) {
    const char *path = argc > 0 ? argv[0] : "decoder", *slash = strrchr(path, '/');
    *options = (formic_options){.name = slash ? slash + 1 : path, .files = argv + (argc > 0)};
    bool options_ended = false;
    for (char **word = options->files; word < argv + argc && !options->help; word++) {
        if (options_ended || (*word)[0] != '-' || !(*word)[1])
            options->files[options->file_count++] = *word;
        else if (strcmp(*word, "--") == 0)
            options_ended = true;
        else if (!option_parse(options, &word))
            return false;
    }
    const char *problem = options->help ? NULL : options_problem(options);
    if (problem)
        formic_say("%s: error: %s", options->name, problem);
    return !problem;
}

void formic_options_help(const formic_options *options, const char *spec, FILE *out) {
    fprintf(
        out,
        "usage: %s [OPTION]... FILE...\n\n"
        "Decodes each FILE as %s, and prints one line of JSON for it. `-` is standard input.\n\n"
        "  -s, --select PATH   print only the value at PATH, such as a.b[3].c, a[-1], a[1..3] or a[*].b\n"
        "  --raw               write the selected bytes or text as they are\n"
        "  -q, --quiet         print only warnings and errors\n"
        "  --validate          the same, but build no values, and leave lazy ones unread\n"
        "  --strict            reject a file that gives a warning\n"
        "  --offset N          start N bytes into each file\n"
        "  --max-depth N       allow N levels of recursion; by default 1000\n"
        "  --max-memory BYTES  allow values that much; by default 256M, and 4K a byte of input\n"
        "  --max-work STEPS    allow that many steps; by default 16M, and 2K a byte of input\n"
        "  -h, --help          print this\n\n"
        "A number may be in 0x hexadecimal, and may end in K, M or G.\n"
        "The exit status is 1 if a file is rejected, and 2 for a wrong command line or a file that cannot be read.\n",
        options->name, spec);
}
