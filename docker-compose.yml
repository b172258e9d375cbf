# Seedwise for a team. It needs a file .env with two secrets: see docs/administrator/deploy.md.
name: seedwise

x-seedwise: &seedwise
  build: .
  init: true
  env_file: .env
  environment:
    SEEDWISE_SECRET_KEY: ${SEEDWISE_SECRET_KEY:?put the output of openssl rand -hex 32 in .env}
    SEEDWISE_HOME: /data
    DATABASE_URL: postgres://seedwise:${POSTGRES_PASSWORD:?put the output of openssl rand -hex 32 in .env}@postgres:5432/seedwise
    REDIS_URL: redis://redis:6379/0
  volumes:
    - files:/data

x-service: &service
  <<: *seedwise
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    migrate:
      condition: service_completed_successfully
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

x-checks: &checks
  interval: 10s
  timeout: 15s
  retries: 3
  start_period: 60s

x-touched: &touched
  <<: *checks
  test: ["CMD-SHELL", "find /tmp/healthy -mmin -1 | grep -q ."]

services:
  migrate:
    <<: *seedwise
    command: ["seedwise", "migrate", "--no-input"]
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *service
    command: ["seedwise", "web", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - "${SEEDWISE_PUBLISH:-127.0.0.1:8000}:8000"
    healthcheck:
      <<: *checks
      test:
        - CMD
        - python
        - -Ic
        - |
          import http.client, sys
          web = http.client.HTTPConnection("127.0.0.1", 8000)
          web.request("GET", "/healthz")
          sys.exit(web.getresponse().status != 200)

  worker:
    <<: *service
    command: ["seedwise", "worker", "--health-file", "/tmp/healthy"]
    healthcheck: *touched

  beat:
    <<: *service
    command: ["seedwise", "beat", "--health-file", "/tmp/healthy"]
    healthcheck: *touched

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_DB: seedwise
      POSTGRES_USER: seedwise
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put the output of openssl rand -hex 32 in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      <<: *checks
      # Over TCP, since the server that the image first starts to set itself up has only a socket.
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-p", "5432", "-U", "seedwise"]

  redis:
    image: redis:7
    restart: unless-stopped
    # It keeps nothing: the jobs are in the database.
    command: ["redis-server", "--save", ""]
    healthcheck:
      <<: *checks
      test: ["CMD", "redis-cli", "-h", "127.0.0.1", "-p", "6379", "ping"]

volumes:
  files:
  database:
