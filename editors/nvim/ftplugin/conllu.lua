if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

-- A tab must stay a tab, a row must stay on its line, and saving must add no byte.
vim.cmd([[setlocal noexpandtab softtabstop=0 textwidth=0 wrapmargin=0 formatoptions= noautoindent nosmartindent]])
vim.cmd([[setlocal nofixendofline nowrap nolist nospell conceallevel=2 concealcursor=nvic commentstring=#\ %s]])
-- Neovim's own colour for hints is too faint to read a proposal in.
if vim.api.nvim_get_hl(0, { name = "LspInlayHint" }).link == "NonText" then
  vim.cmd("setlocal winhighlight+=LspInlayHint:Comment")
end
vim.b.undo_ftplugin = "setlocal et< sts< tw< wm< fo< ai< si< fixeol< wrap< list< spell< cms< ts<"
  .. " winhl< cole< cocu< wbr<"

if not (vim.g.no_plugin_maps or vim.g.no_conllu_maps) then
  for key, name in pairs({ ["<Tab>"] = "next", ["<S-Tab>"] = "previous" }) do
    vim.keymap.set("n", key, ("<Plug>(treebank-%s-cell)"):format(name), { buffer = true })
    vim.b.undo_ftplugin = vim.b.undo_ftplugin .. (" | silent! execute 'nunmap <buffer> %s'"):format(key)
  end
end

require("treebank.display").attach(vim.api.nvim_get_current_buf())
