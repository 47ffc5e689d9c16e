"""`python app.py` serves the dashboard. Other WSGI servers take `app:server`."""

import sys

if __name__ == "__main__":
    from socialfield.cli.main import main

    main(["serve", *sys.argv[1:]])
else:
    from socialfield.dashboard.factory import create_app
    from socialfield.solvers import engine

    engine.prepare_in_background()
    server = create_app().server
