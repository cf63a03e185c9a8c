if vim.g.loaded_treebank then
  return
end
vim.g.loaded_treebank = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("treebank-ls needs Neovim 0.11 or newer", vim.log.levels.ERROR)
  return
end

-- Neovim has already read the other ftdetect files if this plugin joins the runtime path late.
vim.cmd.runtime("ftdetect/conllu.lua")
vim.lsp.enable("treebank_ls")

for _, name in ipairs({ "next", "previous" }) do
  vim.keymap.set("n", ("<Plug>(treebank-%s-cell)"):format(name), function()
    require("treebank.motion").to_cell(name == "previous", vim.v.count1)
  end, { desc = ("Go to the %s cell"):format(name) })
end

vim.api.nvim_create_autocmd("MenuPopup", {
  group = vim.api.nvim_create_augroup("treebank.menu", {}),
  callback = function()
    require("treebank.menu").update()
  end,
})

vim.api.nvim_create_user_command("Treebank", function(command)
  require("treebank.commands").run(command)
end, {
  desc = "Work on a treebank: models, the tree, proposals and surgery",
  nargs = "*",
  range = true,
  complete = function(lead, line, cursor)
    return require("treebank.commands").complete(lead, line:sub(1, cursor))
  end,
})
