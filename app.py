"""The simulator as a WSGI application: `gunicorn app:server`."""

from mgsir.web import create_app

app = create_app()
server = app.server

if __name__ == "__main__":
    app.run()
