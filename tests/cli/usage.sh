#!/bin/sh
# Help, and what is said about a wrong command line.
. tests/cli/lib.sh

run 0 formic --version
out_has 'formic 0.'
run 2 formic
err_has 'usage: formic COMMAND'
run 0 formic --help
out_has 'exit status'

names=$(sed -n '/^commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' "$OUT")
expect [ -n "$names" ]
for name in $names; do
    run 0 formic "$name" --help
    out_has "usage: formic $name"
    out_has 'examples:'
    run 2 formic "$name" --no-such-option
    err_has "\`$name\` has no option \`--no-such-option\`"
    expect [ "$(wc -l <"$ERR")" = 1 ]
done
run 0 formic help list
out_has 'usage: formic list'

run 2 formic lsit
err_has "did you mean \`list\`?"
run 2 formic --verison
err_has "did you mean \`--version\`?"
run 2 formic list --suorce png
err_has "did you mean \`--source\`?"
run 2 formic list --source
err_has 'needs a value'
run 2 formic list extra
err_has "unexpected argument \`extra\`"
run 2 formic "$(printf 'a\033[2J\nb')"
err_has 'a\x1b[2J\x0ab'

run 2 sh -c 'formic --help >/dev/full'
err_is 'formic: error: cannot write to standard output: No space left on device'

# An error in a file is reported once, however many of the specs import it.
echo 'format main = missing' >common.fmc
echo 'import common format main = common' >user.fmc
run 3 formic check user.fmc ./common.fmc
expect test "$(grep -c 'error\[' "$ERR")" = 1
err_has 'common.fmc:1:15: error[unknown-name]'
