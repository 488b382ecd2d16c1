#!/bin/sh
# Holds the source to the rules that no linter knows: the size of files and lines, which folder may include which, and
# that no two types have the same name.
set -eu

# shellcheck disable=SC2016 # the dollars are for awk
find src elab formats tests docs -type f \
    \( -name '*.[chly]' -o -name '*.def' -o -name '*.js' -o -name '*.css' -o -name '*.py' -o -name '*.sh' \
    -o -path 'formats/*' \) -exec env LC_ALL=C awk '
    function complain(message) { print FILENAME ":" FNR ": " message; failed = 1 }
    function folder(path, parts) { split(path, parts, "/"); return parts[1] "/" parts[2] }
    BEGIN {
        count = split("elab/base elab/syntax elab/ksy elab/infer elab/lint elab/tree elab/analysis elab/write elab/passes " \
                      "src/runtime src/program src/eval src/emit src/view src/fmt src/python " \
                      "src/driver src/json src/write src/runner src/lsp src/cli", layers, " ")
        for (i = 1; i <= count; i++) rank[layers[i]] = i
        rank["src/lsp"] = rank["src/runner"]
    }
    FNR == 701 { complain("the file is over 700 lines") }
    { text = $0; gsub(/[\200-\277]/, "", text) }
    length(text) > 120 { complain("the line is over 120 columns") }
    FNR == 1 && FILENAME ~ /^(src|elab)\// && !(folder(FILENAME) in rank) { complain("the folder has no rank") }
    /^#include "(src|elab)\// && folder(FILENAME) in rank {
        from = folder(FILENAME)
        to = folder(substr($2, 2))
        ships = from == "src/runtime" || from == "src/program"
        if (to != from && (rank[to] >= rank[from] || (ships && to != "src/runtime")))
            complain(from " may not include " to)
    }
    FILENAME ~ /^(src|elab)\// && /^(\}|typedef .*[ *}]) ?[A-Z][a-z][A-Za-z]*;/ {
        name = $0; sub(/;[^;]*$/, "", name); sub(/.*[^A-Za-z]/, "", name)
        if (name in home && home[name] != FILENAME) complain(home[name] " has a type " name " too")
        home[name] = FILENAME
    }
    END { exit failed }' {} +
