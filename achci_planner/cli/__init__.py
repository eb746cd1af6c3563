"""The `achci` command and its plots."""
