/* An entry is a list of fields, each after its size: those of the request, then a path and a text for each file that
 * was sought, and last an empty one. It is checked by reading those files again and building it anew. */
#include "src/driver/verdict_cache.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "src/driver/file.h"
#include "src/program/program.h"

static void add_field(Text *record, const char *data, size_t size) {
    text_printf(record, "%zu\n", size);
    text_append(record, data, size);
}

static void add_string(Text *record, const char *string) {
    add_field(record, string, strlen(string));
}

/* Two paths to one file are one module, so where a path leads is part of the record. */
static void add_real_path(Text *record, const char *path) {
    char *real = realpath(path, NULL);
    add_string(record, real ? real : path);
    free(real);
}

static const Source *read_and_record(void *context, Arena *arena, const char *path) {
    VerdictCache *cache = context;
    const Source *source = source_read(arena, path);
    int error = errno;
    Name name = name_of(&cache->paths, path);
    if (!map_get(&cache->recorded, name)) {
        map_put(cache->arena, &cache->recorded, name, name);
        add_string(&cache->record, path);
        add_real_path(&cache->record, path);
        text_printf(&cache->record, "%d\n", source ? 0 : error);
        add_field(&cache->record, source ? source->text : "", source ? source->size : 0);
    }
    errno = error;
    return source;
}

/* The path that the entry names next, or NULL at its end or if it has differed. */
static const char *next_path(const VerdictCache *cache, const char *entry, size_t size) {
    size_t at = cache->record.len;
    if (at >= size)
        return NULL;
    char *end;
    unsigned long long length = strtoull(entry + at, &end, 10);
    return *end == '\n' && length > 0 && length < size - (size_t)(end - entry)
               ? arena_copy(cache->arena, end + 1, length)
               : NULL;
}

static bool still_holds(VerdictCache *cache, const char *entry, size_t size) {
    for (size_t same = 0; cache->record.len <= size;) {
        if (memcmp(entry + same, cache->record.data + same, cache->record.len - same) != 0)
            return false;
        same = cache->record.len;
        const char *path = next_path(cache, entry, size);
        if (!path)
            return size - same == 2 && strcmp(entry + same, "0\n") == 0;
        if (strcmp(path, "-") != 0)
            read_and_record(cache, cache->arena, path);
        if (cache->record.len == same)
            return false;
    }
    return false;
}

bool verdict_cache_find(VerdictCache *cache, Arena *arena, Request *request, const Source *source) {
    *cache = (VerdictCache){arena, .record = {.arena = arena}, .paths = {.arena = arena}};
    struct stat program;
    if (stat("/proc/self/exe", &program) != 0 || !cache_open(&cache->folder, arena))
        return false;
    Text *record = &cache->record;
    add_real_path(record, source->path);
    cache->path =
        arena_printf(arena, "%s/entry-valid-%016" PRIx64, cache->folder.folder, hash_bytes(record->data, record->len));
    text_printf(record, "%s %ju %jd %jd.%ld %u %zu\n", FORMIC_VERSION, (uintmax_t)program.st_ino,
                (intmax_t)program.st_size, (intmax_t)program.st_mtim.tv_sec, program.st_mtim.tv_nsec,
                request->max_depth, request->include_dirs.len);
    for (size_t i = 0; i < request->include_dirs.len; i++)
        add_string(record, request->include_dirs.items[i]);
    add_string(record, source->path);
    add_field(record, source->text, source->size);

    size_t start = record->len;
    formic_file entry;
    if (formic_file_load(&entry, cache->path)) {
        bool holds = still_holds(cache, arena_copy(arena, entry.data, entry.size), entry.size);
        formic_file_unload(&entry);
        if (holds)
            return true;
    }
    record->len = start;
    cache->recorded = (Map){0};
    request->reader = (Reader){read_and_record, cache};
    return false;
}

void verdict_cache_store(VerdictCache *cache) {
    if (!cache->path)
        return;
    cache_sweep(&cache->folder);
    add_string(&cache->record, "");
    file_replace(cache->path, cache->record.data, cache->record.len);
}
