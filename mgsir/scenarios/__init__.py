"""Parameters, presets, plans and links: everything that a user states."""
