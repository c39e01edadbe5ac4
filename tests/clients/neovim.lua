-- Derivex through Neovim's own client, set up by the block in docs/editors.md. Run from the repository's root.

local function eventually(what, condition)
  assert(vim.wait(120000, condition, 20), "never happened: " .. what)
end

local function hover_text()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true), "\n")
    end
  end
  return ""
end

local function highlighted()
  local texts = {}
  local namespace = vim.api.nvim_create_namespace("nvim.lsp.references")
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true })) do
    table.insert(texts, vim.fn.getline(mark[2] + 1):sub(mark[3] + 1, mark[4].end_col))
  end
  return table.concat(texts, " ")
end

vim.deprecate = function(name) error(name .. " is deprecated") end

local manual = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
assert(loadstring(manual:match("```lua\n(.-)```")))()

local file = vim.fn.tempname() .. ".js"
vim.fn.writefile(vim.fn.readfile("tests/clients/sample.js"), file)
vim.cmd("edit " .. vim.fn.fnameescape(file))
eventually("a diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
assert(vim.diagnostic.get(0)[1].code == "exponential-backtracking")

vim.fn.search("d{4}")
vim.lsp.buf.hover()
eventually("a hover", function() return hover_text():find("digit") ~= nil end)

vim.fn.search("a+")
vim.ui.select = function(choices, _, choose) choose(choices[1]) end
vim.lsp.buf.code_action()
eventually("the fix", function() return vim.fn.getline(1):find("slow = /^(a+)$/, year", 1, true) ~= nil end)
eventually("no diagnostic", function() return #vim.diagnostic.get(0) == 0 end)

vim.cmd("Derivex receive")
eventually("highlights", function() return highlighted() == "recieve receive" end)

print("\nNeovim: hover, diagnostics, code actions, search and highlights work\n")
vim.cmd("qall!")
