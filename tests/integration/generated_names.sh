#!/bin/sh
# The names in generated C: none clashes with C, C++ or their headers, and none depends on another format.
. tests/cli/lib.sh
strict='-Wall -Wextra -pedantic -Werror -fsyntax-only -iquote gen'
# shellcheck disable=SC2086 # it holds several words
check_c() { run 0 compile_c -std=c11 $strict "$@"; }
# shellcheck disable=SC2086
check_cpp() { run 0 ${CXX:-c++} -x c++ -std=c++11 $strict "$@"; }

# Every macro of the standard headers can be a label.
for header in assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg \
    stdatomic stdbool stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype; do
    echo "#include <$header.h>"
done >standard.h
compile_c -std=c11 -dM -E standard.h | awk '$2 ~ /^[A-Za-z][A-Za-z0-9_]*$/ { print $2 }' | sort >macros
expect grep -qx PRIu8 macros
{
    echo 'format main = {'
    # shellcheck disable=SC2016 # these backquotes are Formic's
    sed 's/.*/`&`: u8,/' macros
    echo '}'
} >macros.fmc
run 0 formic compile macros.fmc -o gen
printf '#include "standard.h"\n#include "macros.h"\n' >macros.c
check_c macros.c gen/macros.c
check_cpp gen/macros.h

cat >log.fmc <<'SPEC'
enum level: u8 { Low = 0 }
format main = { log_entry: entry, log_level: u8 as level, next: entry, note: lazy(entry), class: u8 }
format entry = { body: Short({ 0x00, then u8 }) | Long(u16be) }
extern fn spare(at: (u8, u16)) -> bool
format later = lazy(entry)
format blob(size, data: u8) = bytes(size + data)
SPEC
cat >log.c <<'HOST'
#include "log.h"

int use(log_main *log, log_later later);
int use(log_main *log, log_later later) {
    const log_entry *note = log_main_note_force(log->note);
    return log->log_entry.body.tag == LOG_ENTRY_BODY_SHORT && log->log_level == LOG_LEVEL_LOW && log->class_ &&
           note->body.as.Long == log_later_force(later)->body.as.Long;
}
HOST
run 0 formic compile log.fmc -o gen
check_c log.c gen/log.c
check_cpp log.c
run 0 cat gen/log.h
out_has 'size_t size, uint64_t size_2, uint8_t data_2,'
out_has 'bool log_spare('

# A new format takes no name from the others, though it comes first and has the very same type.
{
    echo 'format early = { body: Long({ 0x01, then u16be }) | Short(u8) }'
    cat log.fmc
} >edited.fmc
run 0 formic compile edited.fmc --name log -o gen
check_c log.c gen/log.c
check_cpp log.c

# Each use of a format that takes a format is named after its user, whichever comes first.
cat >frames.fmc <<'SPEC'
format main = { head: framed(u16be), notes: repeat(note) }
format note = framed({ 0x00, then Blank } | Text(rest))
format framed(format body) = { size: u8, body: slice(size, body) }
SPEC
cat >frames.c <<'HOST'
#include "frames.h"

int use(frames_main *frames);
int use(frames_main *frames) {
    const frames_main_head *head = &frames->head;
    const frames_note_seq *notes = &frames->notes;
    return head->body == 1 && notes->items[0].body.tag == FRAMES_NOTE_BODY_BLANK;
}
HOST
echo 'format early = { inner: framed(i8) }' | cat - frames.fmc >edited.fmc
for spec in frames.fmc edited.fmc; do
    run 0 formic compile $spec --name frames -o gen
    check_c frames.c gen/frames.c
done

# A generic format can be called with the values that the spec itself gives it.
cat >table.fmc <<'SPEC'
format main = { head: head, first: row(head), padding: blank(head.width) }
format head = { width: u8, fill: u16be }
format row(head) = { cells: bytes(head.width), fill = head.fill }
format blank(size) = skip(size)
SPEC
cat >table.c <<'HOST'
#include "table.h"

bool use(formic_ctx *ctx, table_main *table);
bool use(formic_ctx *ctx, table_main *table) {
    return table_row_decode(ctx, "ab", 2, table->head, &table->first) && table_blank_validate(ctx, "", 0, UINT64_MAX);
}
HOST
run 0 formic compile table.fmc -o gen
check_c table.c gen/table.c
