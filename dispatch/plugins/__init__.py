"""How plugins are declared, found and called. They import all this from `dispatch.api`."""
