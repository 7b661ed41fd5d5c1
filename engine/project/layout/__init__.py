"""The current project format, key by key. docs/project-format.md says how it may change."""
