-- Puts the plugin on the runtime path of this Neovim, as a user would, and gives the tests their tools.
local M = {}

local here = vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)))
M.plugin = vim.fs.dirname(here)
M.program = vim.fs.abspath(assert(vim.env.TREEBANK_LS, "set TREEBANK_LS to the server's path"))
M.messages = {}

function M.load()
  vim.opt.runtimepath:prepend(M.plugin)
  vim.cmd("filetype plugin on | syntax on | runtime plugin/treebank.lua")
  vim.o.report, vim.o.showmode = 10000, false
  vim.lsp.config("treebank_ls", { cmd = { M.program } })
  vim.notify = function(message)
    table.insert(M.messages, message)
  end
end

function M.fixture(name)
  return table.concat(vim.fn.readfile(M.plugin .. "/../fixtures/" .. name), "\n") .. "\n"
end

function M.replace(text, old, new)
  local start, stop = assert(text:find(old, 1, true))
  return text:sub(1, start - 1) .. new .. text:sub(stop + 1)
end

function M.write(name, text)
  local file = assert(io.open(name, "wb"))
  file:write(text)
  file:close()
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), "\n") .. "\n"
end

-- Waits until `observe` returns what is expected.
function M.eventually(observe, expected)
  local seen
  local is_met = vim.wait(120000, function()
    seen = observe()
    return vim.deep_equal(seen, expected)
  end, 20)
  if not is_met then
    error(("expected %s\nbut saw %s"):format(vim.inspect(expected), vim.inspect(seen)), 2)
  end
end

function M.equal(seen, expected)
  if not vim.deep_equal(seen, expected) then
    error(("expected %s\nbut saw %s"):format(vim.inspect(expected), vim.inspect(seen)), 2)
  end
end

function M.keys(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "xt", false)
end

-- Has the next picker choose the first item that holds this text.
function M.will_pick(text)
  vim.ui.select = function(items, options, on_choice)
    local shown = vim.tbl_map(options.format_item or tostring, items)
    for index, label in ipairs(shown) do
      if label:find(text, 1, true) then
        return on_choice(items[index], index)
      end
    end
    table.insert(M.messages, ("nothing holds ‘%s’ in %s"):format(text, vim.inspect(shown)))
  end
end

-- Runs each test in a folder of its own, with a server of its own.
function M.run(tests)
  local failed = 0
  for _, test in ipairs(tests) do
    local folder = vim.fn.tempname()
    vim.fn.mkdir(folder)
    vim.cmd.cd(folder)
    M.messages = {}
    local is_ok, failure = xpcall(test[2], debug.traceback)
    if is_ok and vim.v.errmsg ~= "" then
      is_ok, failure = false, vim.v.errmsg
    end
    io.write(is_ok and "ok      " or "FAILED  ", test[1], "\n")
    if not is_ok then
      failed = failed + 1
      io.write(failure, "\nmessages: ", vim.inspect(M.messages), "\n")
    end
    vim.cmd("%bwipeout!")
    vim.lsp.stop_client(vim.lsp.get_clients())
    M.eventually(vim.lsp.get_clients, {})
    vim.v.errmsg = ""
  end
  io.write(("Neovim: %d passed, %d failed\n"):format(#tests - failed, failed))
  os.exit(failed == 0 and 0 or 1, true)
end

return M
