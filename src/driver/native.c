/* Finds the C compiler, and runs it twice through the cache: for the runtime, and for the decoder. */
#include "src/driver/native.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <sys/wait.h>

#include "src/driver/cache.h"
#include "src/driver/file.h"
#include "src/driver/process.h"
#include "src/driver/terminal.h"
#include "src/emit/emit.h"
#include "src/emit/runtime.h"

enum { MOST_LINES_QUOTED = 30, MOST_SOURCES = RUNTIME_FILES + 1 + LAYER_COUNT };

typedef struct {
    Arena *arena;
    const char *path;
    Words compile, link; /* the command, and what linking adds to it */
} Compiler;

/* One run of the compiler. */
typedef struct {
    const Compiler *compiler;
    ShippedFile files[MOST_SOURCES]; /* it is given the first, which includes the others */
    const char *product;
    const char *runtime; /* the object to link with; or NULL to make an object */
} Build;

/* ---- The compiler ---- */

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return value ? value : "";
}

static Compiler find_compiler(Arena *arena) {
    Compiler compiler = {.arena = arena};
    if (process_find(arena, setting("CC")))
        VEC_PUSH(arena, &compiler.compile, setting("CC"));
    else
        words_split(arena, &compiler.compile, setting("CC"));
    if (compiler.compile.len == 0)
        VEC_PUSH(arena, &compiler.compile, "cc");
    compiler.path = process_find(arena, compiler.compile.items[0]);
    words_split(arena, &compiler.compile, "-O2 -pipe");
    words_split(arena, &compiler.compile, setting("CPPFLAGS"));
    words_split(arena, &compiler.compile, setting("CFLAGS"));
    words_split(arena, &compiler.link, setting("LDFLAGS"));
    words_split(arena, &compiler.link, "-lm");
    return compiler;
}

/* Each piece comes with its size, so no two lists of them make the same key. */
static void key_add(Text *key, const char *text) {
    text_printf(key, "%zu ", strlen(text));
    text_add(key, text);
    text_add(key, "\n");
}

/* A word may name a program, as both do in `ccache gcc`, or another file. An upgrade changes its size or its time. */
static void key_add_words(Text *key, Words words) {
    VEC_EACH (i, words) {
        const char *word = words.items[i], *program = *word == '-' ? NULL : process_find(key->arena, word);
        struct stat info;
        key_add(key, word);
        if (*word != '-' && stat(program ? program : word + (*word == '@'), &info) == 0 && S_ISREG(info.st_mode))
            key_add(key, arena_printf(key->arena, "%s %jd %jd.%09ld", program ? program : word, (intmax_t)info.st_size,
                                      (intmax_t)info.st_mtim.tv_sec, info.st_mtim.tv_nsec));
    }
}

static Text key_of(const Build *build) {
    static const char *const variables[] = {"CPATH",         "C_INCLUDE_PATH",  "LIBRARY_PATH",
                                            "COMPILER_PATH", "GCC_EXEC_PREFIX", "SDKROOT"};
    Text key = {.arena = build->compiler->arena};
    key_add_words(&key, build->compiler->compile);
    key_add_words(&key, build->compiler->link);
    /* Machines may share a home folder, and -march=native means another thing on each. */
    struct utsname host;
    if (uname(&host) >= 0) {
        key_add(&key, strstr(text_string(&key), "=native") ? host.nodename : host.sysname);
        key_add(&key, host.machine);
    }
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        key_add(&key, setting(variables[i]));

    if (build->runtime)
        key_add(&key, build->runtime);
    for (const ShippedFile *file = build->files; file < build->files + MOST_SOURCES && file->name; file++)
        key_add(&key, text_string(&file->text));
    return key;
}

/* ---- Running it ---- */

static const char *complaint(const Compiler *compiler, int status, FILE *log) {
    Arena *arena = compiler->arena;
    const char *name = terminal_line(arena, compiler->compile.items[0]);
    if (status < 0)
        return arena_printf(arena, "cannot run the C compiler `%s`: %s", name, strerror(errno));
    Text text = {.arena = arena};
    if (WIFSIGNALED(status))
        text_printf(&text, "the C compiler `%s` was stopped: %s", name, strsignal(WTERMSIG(status)));
    else if (WEXITSTATUS(status))
        text_printf(&text, "the C compiler `%s` failed, with exit status %d", name, WEXITSTATUS(status));
    else
        text_printf(&text, "the C compiler `%s` wrote no output file", name);
    char line[512];
    rewind(log);
    for (int i = 0; i < MOST_LINES_QUOTED && fgets(line, sizeof line, log); i++) {
        line[strcspn(line, "\n")] = '\0';
        text_printf(&text, "\n%s", terminal_line(arena, line));
    }
    return text_string(&text);
}

static void add_words(Arena *arena, Words *words, Words more) {
    VEC_EACH (i, more)
        VEC_PUSH(arena, words, more.items[i]);
}

static const char *run_compiler(const void *data, const char *folder) {
    const Build *build = data;
    const Compiler *compiler = build->compiler;
    Arena *arena = compiler->arena;
    for (const ShippedFile *file = build->files; file < build->files + MOST_SOURCES && file->name; file++)
        if (!file_replace(arena_printf(arena, "%s/%s", folder, file->name), file->text.data, file->text.len))
            return arena_printf(arena, "cannot write in %s: %s", folder, strerror(errno));
    const char *product = arena_printf(arena, "%s/%s", folder, build->product);
    Words words = {0};
    add_words(arena, &words, compiler->compile);
    VEC_PUSH(arena, &words, "-o");
    VEC_PUSH(arena, &words, product);
    VEC_PUSH(arena, &words, arena_printf(arena, "%s/%s", folder, build->files[0].name));
    VEC_PUSH(arena, &words, build->runtime ? build->runtime : "-c");
    if (build->runtime)
        add_words(arena, &words, compiler->link);

    FILE *log = fopen(arena_printf(arena, "%s/log", folder), "w+");
    if (!log)
        return arena_printf(arena, "cannot write in %s: %s", folder, strerror(errno));
    int status = process_run(arena, compiler->path, words, log, log);
    struct stat info;
    const char *problem = status == 0 && stat(product, &info) == 0 ? NULL : complaint(compiler, status, log);
    fclose(log);
    return problem;
}

static const char *product_of(Cache *cache, const Build *build) {
    return cache_get(cache, &(Recipe){build->product, key_of(build), run_compiler, build, !build->runtime});
}

Native native_build(Session *session) {
    return native_build_with(session, (EmitOptions){0});
}

Native native_build_with(Session *session, EmitOptions options) {
    Arena *arena = &session->arena;
    Compiler compiler = find_compiler(arena);
    if (!compiler.path)
        return (Native){.problem = arena_printf(arena,
                                                "--native needs a C compiler, and `%s` was not found; install "
                                                "one, or name it in CC",
                                                terminal_line(arena, compiler.compile.items[0]))};
    Cache cache;
    if (!cache_open(&cache, arena))
        return (Native){.problem = cache.problem};

    Runtime runtime = runtime_amalgamate(arena);
    Build object = {&compiler, {{"runtime.c", {.arena = arena}}}, "runtime.o", NULL};
    memcpy(object.files + 1, runtime.files, sizeof runtime.files);
    text_printf(&object.files[0].text, "#include \"%s\"\n#include \"%s\"\n", runtime.files[RUNTIME_SOURCE].name,
                runtime.files[RUNTIME_MAIN].name);
    const char *object_path = product_of(&cache, &object);
    if (!object_path)
        return (Native){.problem = cache.problem};

    options.file_stem = "decoder";
    options.with_main = options.start_only = true;
    Emitted emitted = emit_decoder(session->program, session->constants, options);
    Build program = {&compiler,
                     {{"decoder.c", emitted.source},
                      {"decoder.h", emitted.header},
                      runtime.files[RUNTIME_API],
                      runtime.files[RUNTIME_HEADER]},
                     "decoder",
                     object_path};
    for (size_t i = 0, count = 4; i < LAYER_COUNT; i++)
        if (emitted.layers >> i & 1)
            program.files[count++] = runtime.layers[i];
    const char *path = product_of(&cache, &program);
    return (Native){path, cache.problem};
}
