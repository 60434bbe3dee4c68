"""The kinds of runtime that swingc writes for. Jobs see only `interface` and `table`."""
