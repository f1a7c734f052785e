"""One optimal plan."""
