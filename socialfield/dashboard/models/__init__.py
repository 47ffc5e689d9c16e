"""The Models page: every kind of scenario but the line, with one module for each."""
