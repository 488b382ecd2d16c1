#!/bin/sh
# Drives the language server from Neovim, set up just as docs/editors.md says.
# shellcheck source=tests/cli/lib.sh
. tests/cli/lib.sh

# shellcheck disable=SC2016 # the backquotes are Markdown's
sed -n '/^```lua$/,/^```$/p' "$ROOT/docs/editors.md" | sed '1d;$d' >init.lua
mkdir 'my specs'
echo 'format header = { width: u8, height: u8 }' >'my specs/parts.fmc'
printf '%s\n' 'import parts' 'format main = {' '  "é😀", head: parts::header,' '  pixels: bytes(head.widht),' '}' \
    >'my specs/main.fmc'

export XDG_CONFIG_HOME="$SCRATCH" XDG_DATA_HOME="$SCRATCH" XDG_STATE_HOME="$SCRATCH" XDG_CACHE_HOME="$SCRATCH"
export SCRIPT="$ROOT/tests/integration/neovim.lua"
run 0 nvim --headless -n -i NONE -u init.lua -c 'lua dofile(vim.env.SCRIPT)' -c cquit 'my specs/main.fmc'
out_has 'opened: no-field at 3:21'
out_has 'fixed: no diagnostics'
out_has 'edited: unknown-name at 2:11'
out_has 'hover: format header : {width: u8, height: u8} ! {fail, read}'
out_has 'completion: width height'
out_has 'renamed: no diagnostics'
expect grep -q 'bytes(head.across)' 'my specs/main.fmc'
expect grep -q '{ across: u8, height: u8 }' 'my specs/parts.fmc'
