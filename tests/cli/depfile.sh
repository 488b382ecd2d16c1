#!/bin/sh
# Make reads the rule of `compile --depfile` rightly, whatever its paths hold.
. tests/cli/lib.sh
unset MAKEFLAGS MAKELEVEL

echo 'import words format main = words::word' >spec.fmc
printf 'gen/spec.c:\n\t@echo stale\ninclude spec.d\n' >Makefile
# shellcheck disable=SC2016 # the dollar is part of a name
for folder in 'a;b' 'a|b' 'a b' 'a#b' 'a:b' 'a$b' 'a*b' 'a[1]' 'a\ b' 'a\b' 'a=b' 'a(b)'; do
    mkdir "$folder"
    echo 'format word = u16be' >"$folder/words.fmc"
    run 0 formic compile spec.fmc -I "$folder" -o gen --depfile spec.d
    touch -t 200101010000 spec.fmc "$folder/words.fmc"
    touch -t 200201010000 gen/spec.c
    run 0 make -q
    touch "$folder/words.fmc"
    run 1 make -q
    rm -r "$folder"
    [ "$folder" = 'a=b' ] || run 1 make -q
done

run 2 formic compile png -o "$(printf 'a\nb')" --depfile png.d
err_has 'line break'
expect [ ! -e png.d ]
