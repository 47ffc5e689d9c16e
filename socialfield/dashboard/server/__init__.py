"""What lets one server carry a class: admission, caches, middleware, a worker and Waitress."""
