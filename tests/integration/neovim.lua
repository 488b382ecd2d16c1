-- What a user would do in the file that neovim.sh opens. It prints what Neovim then knows, and that script judges it.
-- Lines count from 0, and columns are Neovim's own, in bytes.
local PATIENCE = 60000
local buffer = vim.api.nvim_get_current_buf()

local function say(text)
  io.stdout:write(text, '\n')
end

local function ask(method, params)
  local _, reply = next(assert(vim.lsp.buf_request_sync(buffer, method, params, PATIENCE)))
  return assert(reply.result, vim.inspect(reply))
end

local function at(line, text)
  local column = vim.api.nvim_buf_get_lines(buffer, line, line + 1, true)[1]:find(text, 1, true) - 1
  vim.api.nvim_win_set_cursor(0, { line + 1, column })
  return vim.lsp.util.make_position_params(0, 'utf-16')
end

local function show_diagnostics(step, count)
  assert(vim.wait(PATIENCE, function() return #vim.diagnostic.get(buffer) == count end), step .. ' timed out')
  local first = vim.diagnostic.get(buffer)[1]
  local code = first and (first.code or first.user_data.lsp.code)
  say(step .. ': ' .. (first and ('%s at %d:%d'):format(code, first.lnum, first.col) or 'no diagnostics'))
end

show_diagnostics('opened', 1)

local place = at(3, 'widht')
local range = { start = place.position, ['end'] = place.position }
local fixes = ask('textDocument/codeAction',
                  { textDocument = place.textDocument, range = range, context = { diagnostics = {} } })
vim.lsp.util.apply_workspace_edit(fixes[1].edit, 'utf-16')
show_diagnostics('fixed', 0)

at(2, ' head')
vim.cmd('normal! inope,')
show_diagnostics('edited', 1)
at(2, 'nope')
vim.cmd('normal! 5x')
show_diagnostics('restored', 0)

say('hover: ' .. ask('textDocument/hover', at(2, 'header')).contents.value:match('format [^\n]*'))

local labels = vim.tbl_map(function(item) return item.label end, ask('textDocument/completion', at(3, 'width')).items)
say('completion: ' .. table.concat(labels, ' '))

at(3, 'width')
vim.lsp.buf.rename('across')
assert(vim.wait(PATIENCE, function() return vim.api.nvim_get_current_line():find('across') ~= nil end))
vim.cmd('silent wall')
ask('textDocument/hover', at(3, 'across'))
show_diagnostics('renamed', 0)
vim.cmd('qall')
