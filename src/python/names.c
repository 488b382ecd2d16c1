/* Keeps a spec's names clear of Python's. */
#include "src/python/names.h"

#include <ctype.h>
#include <string.h>

#include "src/emit/c/names.h"

static const char KEYWORDS[] =
    "False None True and as assert async await break class continue def del elif else except "
    "finally for from global if import in is lambda nonlocal not or pass raise return try "
    "while with yield";

/* A package of such a name could not be imported, since these are found first. */
static const char STANDARD_MODULES[] =
    "abc aifc annotationlib antigravity argparse array ast asynchat asyncio asyncore atexit audioop base64 bdb "
    "binascii bisect builtins bz2 cProfile calendar cgi cgitb chunk cmath cmd code codecs codeop collections colorsys "
    "compileall compression concurrent configparser contextlib contextvars copy copyreg crypt csv ctypes curses "
    "dataclasses datetime dbm decimal difflib dis distutils doctest email encodings ensurepip enum errno faulthandler "
    "fcntl filecmp fileinput fnmatch fractions ftplib functools gc genericpath getopt getpass gettext glob graphlib "
    "grp gzip hashlib heapq hmac html http idlelib imaplib imghdr imp importlib inspect io ipaddress itertools json "
    "keyword lib2to3 linecache locale logging lzma mailbox mailcap marshal math mimetypes mmap modulefinder msilib "
    "msvcrt multiprocessing netrc nis nntplib nt ntpath nturl2path numbers opcode operator optparse os ossaudiodev "
    "pathlib pdb pickle pickletools pipes pkgutil platform plistlib poplib posix posixpath pprint profile pstats pty "
    "pwd py_compile pyclbr pydoc pydoc_data pyexpat queue quopri random re readline reprlib resource rlcompleter "
    "runpy sched secrets select selectors shelve shlex shutil signal site smtpd smtplib sndhdr socket socketserver "
    "spwd sqlite3 sre_compile sre_constants sre_parse ssl stat statistics string stringprep struct subprocess sunau "
    "symtable sys sysconfig syslog tabnanny tarfile telnetlib tempfile termios test textwrap this threading time "
    "timeit tkinter token tokenize tomllib trace traceback tracemalloc tty turtle turtledemo types typing unicodedata "
    "unittest urllib uu uuid venv warnings wave weakref webbrowser winreg winsound wsgiref xdrlib xml xmlrpc zipapp "
    "zipfile zipimport zlib zoneinfo";

/* It starts with a letter, since Python treats a leading `_` specially. */
static const char *identifier(Arena *arena, const char *name, const char *prefix) {
    name = c_identifier(arena, name);
    return isalpha((unsigned char)*name) ? name : arena_printf(arena, "%s%s", prefix, name);
}

const char *python_claim(Names *scope, const char *name, const char *suffix) {
    for (name = identifier(scope->arena, name, "field");; suffix = "_") {
        size_t taken = scope->table.len;
        if (find_word(KEYWORDS, name_of(scope, name)) < 0 && scope->table.len > taken)
            return name;
        name = arena_printf(scope->arena, "%s%s", name, suffix);
    }
}

const char *python_class_name(Arena *arena, const char *name) {
    Text text = {.arena = arena};
    text_add(&text, isalpha((unsigned char)name[strspn(name, "_")]) ? "" : "Type");
    for (const char *at = name; *at; at++)
        if (*at != '_')
            text_append(&text, &(char){at == name || at[-1] == '_' ? (char)toupper((unsigned char)*at) : *at}, 1);
    return text_string(&text);
}

const char *python_package_name(Arena *arena, const char *stem) {
    const char *name = identifier(arena, stem, "spec");
    bool is_taken = find_word(KEYWORDS, name) >= 0 || find_word(STANDARD_MODULES, name) >= 0 ||
                    find_word("native build_backend build_settings", name) >= 0;
    return is_taken ? arena_printf(arena, "%s_", name) : name;
}
