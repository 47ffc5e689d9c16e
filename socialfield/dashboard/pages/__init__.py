"""A file a page. Dash runs each of them anew for every app, so nothing imports them."""
