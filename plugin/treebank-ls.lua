-- A plugin manager puts this repository on Neovim's runtime path. The plugin itself is in editors/nvim.
local source = assert(debug.getinfo(1, "S")).source:sub(2)
local folder = vim.fs.joinpath(vim.fn.fnamemodify(source, ":p:h:h"), "editors/nvim")
vim.opt.runtimepath:prepend(folder)
dofile(vim.fs.joinpath(folder, "plugin/treebank.lua"))
