"""What lets one server carry a class: admission, the shared cache, static files and headers."""
