/* Checks, makes, publishes and sweeps away the entries of the cache. */
#include "src/driver/cache.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "elab/base/map.h"
#include "src/driver/file.h"
#include "src/program/program.h"

enum { DAY = 24 * 60 * 60, ENTRY_LIFE = 30 * DAY, DRAFT_LIFE = DAY };

static const char entry_prefix[] = "entry-", draft_prefix[] = "draft-";

static bool cache_fail(Cache *cache, const char *why) {
    cache->problem = arena_printf(cache->arena, "cannot use the cache %s: %s; XDG_CACHE_HOME can name another place",
                                  cache->folder, why);
    return false;
}

bool cache_open(Cache *cache, Arena *arena) {
    const char *base = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    *cache = (Cache){.arena = arena};
    if (base && *base == '/') {
        cache->folder = arena_printf(arena, "%s/formic", base);
    } else if (home && *home) {
        cache->folder = arena_printf(arena, "%s/.cache/formic", home);
    } else {
        cache->problem = "there is no place for a cache: set HOME, or set XDG_CACHE_HOME to an absolute path";
        return false;
    }
    struct stat info;
    if (!file_make_folders(cache->folder, S_IRWXU) || stat(cache->folder, &info) != 0)
        return cache_fail(cache, strerror(errno));
    if (info.st_uid != geteuid())
        return cache_fail(cache, "it belongs to another user");
    if ((info.st_mode & (S_IRWXG | S_IRWXO)) && chmod(cache->folder, S_IRWXU) != 0)
        return cache_fail(cache, strerror(errno));
    return true;
}

static const char *path_in(const Cache *cache, const char *folder, const char *name) {
    return arena_printf(cache->arena, "%s/%s", folder, name);
}

/* Removes the files of a folder but for `kept`; and if that is NULL, the folder too. It follows no link. */
static void clear_folder(const char *path, const char *kept) {
    int fd = open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *folder = fd < 0 ? NULL : fdopendir(fd);
    for (const struct dirent *file; folder && (file = readdir(folder));)
        if (!kept || strcmp(file->d_name, kept) != 0)
            unlinkat(fd, file->d_name, 0);
    if (folder)
        closedir(folder);
    else if (fd >= 0)
        close(fd);
    if (!kept)
        remove(path);
}

/* Drafts outlive only the processes that were killed. */
void cache_sweep(const Cache *cache) {
    DIR *folder = opendir(cache->folder);
    time_t now = time(NULL);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        bool is_draft = string_starts_with(entry->d_name, draft_prefix);
        struct stat info;
        if ((is_draft || string_starts_with(entry->d_name, entry_prefix)) &&
            fstatat(dirfd(folder), entry->d_name, &info, AT_SYMLINK_NOFOLLOW) == 0 &&
            now - info.st_mtime > (is_draft ? DRAFT_LIFE : ENTRY_LIFE))
            clear_folder(path_in(cache, cache->folder, entry->d_name), NULL);
    }
    if (folder)
        closedir(folder);
}

/* What the file `key` must hold: a fingerprint of the product in `folder`, then the key. Empty with no product. */
static Text seal_of(const Cache *cache, const Recipe *recipe, const char *folder) {
    Text seal = {.arena = cache->arena};
    formic_file product;
    if (formic_file_load(&product, path_in(cache, folder, recipe->product))) {
        text_printf(&seal, "%zu %" PRIx64 "\n", product.size, hash_bytes(product.data, product.size));
        text_append(&seal, recipe->key.data, recipe->key.len);
        formic_file_unload(&product);
    }
    return seal;
}

typedef enum { ENTRY_MISSING, ENTRY_UNFIT, ENTRY_SOUND } EntryState;

static EntryState inspect(const Cache *cache, const Recipe *recipe, const char *entry) {
    struct stat info;
    formic_file found;
    if (lstat(entry, &info) != 0)
        return ENTRY_MISSING;
    if (!S_ISDIR(info.st_mode) || info.st_uid != geteuid() || (info.st_mode & (S_IWGRP | S_IWOTH)) ||
        !formic_file_load(&found, path_in(cache, entry, "key")))
        return ENTRY_UNFIT;
    Text seal = seal_of(cache, recipe, entry);
    bool sound = seal.len && found.size == seal.len && memcmp(found.data, seal.data, seal.len) == 0;
    formic_file_unload(&found);
    if (sound && time(NULL) - info.st_mtime > DAY)
        utimensat(AT_FDCWD, entry, NULL, 0);
    return sound ? ENTRY_SOUND : ENTRY_UNFIT;
}

static bool publish(Cache *cache, const Recipe *recipe, const char *draft, const char *entry) {
    clear_folder(draft, recipe->product);
    Text seal = seal_of(cache, recipe, draft);
    if (!seal.len || !file_replace(path_in(cache, draft, "key"), seal.data, seal.len))
        return cache_fail(cache, strerror(errno));
    if (inspect(cache, recipe, entry) == ENTRY_UNFIT)
        clear_folder(entry, NULL);
    if (rename(draft, entry) == 0)
        return true;
    const char *why = strerror(errno);
    return inspect(cache, recipe, entry) == ENTRY_SOUND || cache_fail(cache, why);
}

static bool make_entry(Cache *cache, const Recipe *recipe, const char *entry) {
    cache_sweep(cache);
    Text draft = {.arena = cache->arena};
    text_printf(&draft, "%s/%sXXXXXX", cache->folder, draft_prefix);
    if (!mkdtemp(draft.data))
        return cache_fail(cache, strerror(errno));
    cache->problem = recipe->make(recipe->data, draft.data);
    bool made = !cache->problem && publish(cache, recipe, draft.data, entry);
    clear_folder(draft.data, NULL);
    return made;
}

const char *cache_get(Cache *cache, const Recipe *recipe) {
    const char *entry = arena_printf(cache->arena, "%s/%s%016" PRIx64, cache->folder, entry_prefix,
                                     hash_bytes(recipe->key.data, recipe->key.len));
    bool ready = inspect(cache, recipe, entry) == ENTRY_SOUND;
    /* The lock only saves work, so a file system that has none does no harm. */
    int lock = !ready && recipe->exclusive ? open(cache->folder, O_RDONLY | O_CLOEXEC) : -1;
    if (lock >= 0 && flock(lock, LOCK_EX) == 0)
        ready = inspect(cache, recipe, entry) == ENTRY_SOUND;
    ready = ready || make_entry(cache, recipe, entry);
    if (lock >= 0)
        close(lock);
    return ready ? path_in(cache, entry, recipe->product) : NULL;
}
