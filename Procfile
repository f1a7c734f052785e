web: gunicorn app:server --config mgsir/api/gunicorn_settings.py
worker: celery --app mgsir.service.celery_worker worker --loglevel INFO --without-mingle --without-gossip --without-heartbeat
