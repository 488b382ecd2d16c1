#!/bin/sh
# Installs from a clone, from the source archive and from the Debian package, and uses each with the source gone.
. tests/cli/lib.sh
unset MAKEFLAGS MAKELEVEL MFLAGS LDFLAGS
export CFLAGS=-O0 XDG_CACHE_HOME="$SCRATCH/cache"
here=$PWD

# The repository holds the files as they are now, committed or not.
mkdir origin
(cd "$ROOT" && tar -c --exclude ./build --exclude ./.git --exclude __pycache__ .) | tar -x -C origin
(cd origin && git init -q && git add -A && git -c user.name=Test -c user.email=test@localhost commit -qm Source)
run 0 git clone -q "file://$here/origin" clone

run 0 make -C clone install PREFIX="$here/from clone"
run 0 make -C clone install DESTDIR="$here/staged" PREFIX=/opt/formic
expect test -x staged/opt/formic/bin/formic
run 0 make -C clone uninstall DESTDIR="$here/staged" PREFIX=/opt/formic
run 0 find staged -type f
out_is ''

run 0 make -C clone deb
run 0 dpkg-deb --field clone/build/formic_*.deb Depends
out_has libc6
run 0 dpkg-deb --extract clone/build/formic_*.deb deb

run 0 make -C clone dist
run 0 git -C clone status --porcelain
out_is ''
mkdir archive broken
run 0 tar -xf clone/build/formic-*.tar.gz -C archive --strip-components 1
# The clone's objects save time. A file that the archive lacks still fails the build, and the parsers are built anew.
mkdir archive/build
cp -R clone/build/compile.stamp clone/build/src clone/build/elab archive/build
ln -s /bin/false broken/flex
ln -s /bin/false broken/bison
run 0 env PATH="$here/broken:$PATH" make -C archive install PREFIX="$here/from archive"

cp "$ROOT/docs/examples/ant.png" "$ROOT/docs/examples/chunks.c" .
rm -rf origin clone archive
run 0 formic decode png ant.png --json
json=$(cat "$OUT")
for prefix in "from clone" "from archive" deb/usr; do
    run 0 "$prefix/bin/formic" decode png ant.png --json
    out_is "$json"
    run 0 "$prefix/bin/formic" decode png ant.png --json --native
    out_is "$json"
    run 0 "$prefix/bin/formic" compile png -o "$prefix/decoder"
    expect diff -r "from clone/decoder" "$prefix/decoder"
    run 0 gzip -dcf "$prefix"/share/man/man1/formic.1*
    out_has '.TH FORMIC 1'
    # shellcheck disable=SC2016 # for the inner shell
    run 0 bash -c '. "$0" && complete -p formic' "$prefix/share/bash-completion/completions/formic"
done
run 0 compile_c -I deb/usr/decoder -o chunks chunks.c deb/usr/decoder/*.c -lm
run 0 ./chunks ant.png
out_has IHDR

run 0 env FORMIC="$here/deb/usr/bin/formic" "$ROOT/tests/cli/manual.py" docs/installing.md
