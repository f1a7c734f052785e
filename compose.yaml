# The page at http://localhost:8050. For more solvers: docker compose up --scale worker=3
x-mgsir: &mgsir
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on: [redis]
  environment:
    REDIS_URL: redis://redis:6379
    MGSIR_QUEUE: celery

services:
  web:
    <<: *mgsir
    ports: ["8050:8050"]

  worker:
    <<: *mgsir
    command: >-
      celery --app mgsir.service.celery_worker worker --loglevel INFO
      --without-mingle --without-gossip --without-heartbeat

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # All that it holds can be computed again, so nothing is saved.
    command: [redis-server, --save, "", --maxmemory, 400mb]
