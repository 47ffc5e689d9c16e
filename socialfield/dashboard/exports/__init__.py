"""The exports that the server writes. Pictures are made in the browser, by `assets/js/export`."""
