--- `:checkhealth treebank`
local server = require("treebank.server")

local M = {}

local INSTALL = {
  "Run `cargo install --locked --path .` in the treebank-ls checkout,",
  "or name the program: vim.lsp.config('treebank_ls', { cmd = { '/path/to/treebank-ls' } })",
}

---@param program string
local function check_program(program)
  if vim.fn.executable(program) == 0 then
    return vim.health.error(("`%s` was not found"):format(program), INSTALL)
  end
  local version = vim.system({ program, "--version" }):wait(30000).stdout or ""
  vim.health.ok(("%s at %s"):format(vim.trim(version), vim.fn.exepath(program)))
  local parsed = vim.system({ program, "parse" }, { stdin = "It works." }):wait(30000)
  if parsed.code == 0 and (parsed.stdout or ""):find("\troot\t") then
    vim.health.ok("The built-in model parses a sentence")
  else
    vim.health.error("The program cannot parse: " .. (parsed.stderr or ""), INSTALL)
  end
end

function M.check()
  vim.health.start("treebank-ls")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("Neovim 0.11 or newer is needed")
  end
  local command = server.config().cmd
  if type(command) == "table" then
    check_program(assert(command[1]))
  end
  if vim.filetype.match({ filename = "a.conllu" }) == "conllu" then
    vim.health.ok("*.conllu files have the filetype `conllu`")
  else
    vim.health.error("*.conllu files do not have the filetype `conllu`")
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = server.NAME })) do
    vim.health.info(("A server is running in %s"):format(client.root_dir))
    for buffer in pairs(client.attached_buffers) do
      local line = require("treebank.status").line(buffer)
      vim.health.info(("%s: %s"):format(vim.fn.bufname(buffer), line == "" and "not served" or "model " .. line))
    end
  end
end

return M
