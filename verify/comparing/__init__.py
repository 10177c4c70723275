"""The `diff` command: compare two runs, or two audits."""
