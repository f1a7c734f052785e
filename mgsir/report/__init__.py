"""Results as sentences, tables, figures and files. No Dash."""
