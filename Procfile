web: gunicorn app:server --config python:mgsir.api.gunicorn_settings
worker: celery --app mgsir.service.celery_worker worker --loglevel INFO --without-mingle --without-gossip --without-heartbeat
