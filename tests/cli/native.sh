#!/bin/sh
# `formic decode --native`: its options, its compiler and its cache.
. tests/cli/lib.sh

cat >tree.fmc <<'SPEC'
enum colour: i8 { Red = -1, Blue = 2 }
format main = { colour: i8 as colour, pair: (f32be, bytes(2)), root: node, _: u8, late: lazy(checked) }
format node = { tag: u8, then match tag { 0 => Leaf, 1 => Text(utf8(bytes(2))), _ => Branch([node; tag]) } }
format checked = { n: u8, warn(n < 9, "large"), more: if n > 0 then bytes(1) }
format sized(n) = bytes(n)
SPEC
bytes 'ff 3fc00000 0102 03 00 016869 020000 00 09 41' >a
bytes '05 7fc00000 0102 016f6b 00 00' >b
bytes '02 00000000 0102 00 00 01' >c

agrees() {
    formic decode tree.fmc "$@" <a >wanted.out 2>wanted.err
    run $? formic decode tree.fmc --native "$@" <a
    expect cmp "$OUT" wanted.out
    expect cmp "$ERR" wanted.err
}
agrees --json a b c missing - -j 1
agrees --json a b c a b c a b c a b c a b c a b c a b c -j 2
for path in colour 'pair.1[*]' 'root[*]' 'root[2][0].Leaf' 'root[7]' root.Text late.more lat \
    'root[-1]' 'root[-9]' 'root[1..3]' 'root[-2..].Text' 'pair[-1][1..]'; do
    agrees --select "$path" a b c
done
agrees --select 'root[*].Text' --raw a
out_is hi
agrees --select root --raw a b
agrees --select 'pair.1[..1]' b
out_is '"01"'
agrees --quiet a c
agrees --json --strict a b
out_is "$(formic decode tree.fmc --json b)"
expect [ "$(grep -c '^a: error: .*large' "$ERR")" = 1 ]
run 1 formic decode tree.fmc --strict a
run 0 formic decode tree.fmc --strict b
agrees --json --offset 7 --entry sized --arg 3 a
agrees --quiet --max-depth 2 a
err_has 'depth limit'
truncate -s 5G huge && cat a >>huge
agrees --select colour --offset 5G huge
out_is '"Red"'
agrees --quiet --entry sized --arg 0x1_8000_0000 huge
err_has 'found only 5368709138'
run 0 formic decode tree.fmc --native b
out_has '{"colour":5,'
run 2 formic decode tree.fmc --native --html a
run 2 sh -c 'formic decode tree.fmc --native a >/dev/full'
err_has 'cannot write to standard output'

# A loop can nest a value without any recursion, and no walk over it may overrun a stack that cannot grow.
echo 'format main = loop((0, Leaf), |s| s.0 < 100000, |s| yield (s.0 + 1, Node({ next = [s.1] })))' >deep.fmc
run 1 bash -c 'ulimit -s 8192; exec formic decode deep.fmc --native --max-depth 1M a'
err_has 'depth limit'

# A stand-in for the compiler records its arguments, and its programs print which of its runs made them.
cat >'my cc' <<'COMPILER'
#!/bin/sh
printf '[%s]' "$@" >>runs
echo >>runs
[ ! -e broken ] || { echo 'no room left' >&2; exit 1; }
while [ "$1" != -o ]; do shift; done
printf '#!/bin/sh\necho %s\n' "$(wc -l <runs)" >"$2"
chmod +x "$2"
COMPILER
chmod +x 'my cc'
export CC="$PWD/my cc" CFLAGS='' XDG_CACHE_HOME="$PWD/cache"
made_by_run() {
    run 0 formic decode tree.fmc --native a
    out_is "$1"
}
made_by_run 2
made_by_run 2
expect test "$(stat -c %a cache/formic)" = 700
sed -i s/large/big/ tree.fmc
made_by_run 3
# shellcheck disable=SC2016,SC2089 # nothing is to expand these
CFLAGS='-DA="b c" $(touch hit); *'
made_by_run 5
# shellcheck disable=SC2016
expect grep -qF '[-DA=b c][$(touch][hit);][*]' runs
CFLAGS=
made_by_run 3
echo '# upgraded' >>'my cc'
made_by_run 7
for file in cache/formic/*/decoder; do echo damaged >>"$file"; done
made_by_run 8

touch -d '2 months ago' cache/formic/*
sed -i s/big/huge/ tree.fmc
made_by_run 9
expect test "$(find cache/formic -name 'entry-*' | wc -l)" = 2

rm -r cache
touch broken
run 2 formic decode tree.fmc --native a
err_has 'failed, with exit status 1'
err_has 'no room left'
expect test -z "$(ls -A cache/formic)"
rm broken
run 2 sh -c 'trap "" XFSZ; ulimit -f 20; exec formic decode tree.fmc --native a'
err_has 'File too large'
expect test -z "$(ls -A cache/formic)"
run 0 sh -c 'for i in 1 2 3 4; do formic decode tree.fmc --native a || echo failed & done; wait'
out_lacks failed
expect test "$(find cache/formic -mindepth 1 -maxdepth 1 | wc -l)" = 2

run 2 env CC=no-such-cc formic decode tree.fmc --native a
err_has "needs a C compiler, and \`no-such-cc\` was not found"
run 2 env XDG_CACHE_HOME="$PWD/a" formic decode tree.fmc --native a
err_has 'cannot use the cache'
if mkdir -p theirs/formic && chown 12345 theirs/formic 2>/dev/null; then
    run 2 env XDG_CACHE_HOME="$PWD/theirs" formic decode tree.fmc --native a
    err_has 'belongs to another user'
fi
