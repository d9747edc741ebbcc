# Needs BLOCKBOOK_HOST and POSTGRES_PASSWORD, in the environment or in .env: see docs/deploying.md.
x-blockbook: &blockbook
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  # One folder for all, so that they share the generated keys and the checkpoints.
  volumes: ["data:/data"]
  environment:
    BLOCKBOOK_URL: https://${BLOCKBOOK_HOST:?the name that people open}
    BLOCKBOOK_HOSTS: server1,server2
    BLOCKBOOK_PROXIES: 172.30.83.2
    DATABASE_URL: postgresql://blockbook:${POSTGRES_PASSWORD:?letters and digits}@postgres/blockbook
    REDIS_URL: redis://redis/0
    EMAIL_URL: ${EMAIL_URL:-}
    BLOCKBOOK_MAIL_FROM: ${BLOCKBOOK_MAIL_FROM:-blockbook@localhost}
    BLOCKBOOK_CORS_ORIGINS: ${BLOCKBOOK_CORS_ORIGINS:-}
    BLOCKBOOK_NTP: ${BLOCKBOOK_NTP:-}
    BLOCKBOOK_WEBHOOK_NETWORKS: ${BLOCKBOOK_WEBHOOK_NETWORKS:-}

x-server: &server
  <<: *blockbook
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_started}
  healthcheck:
    test:
      - CMD
      - python
      - -c
      - import urllib.request as r; r.urlopen("http://127.0.0.1:8000/readyz", timeout=8)
    interval: 10s
    timeout: 10s
    start_period: 60s

# A server brings the database up to date, so these wait for one.
x-background: &background
  <<: *blockbook
  depends_on:
    server1: {condition: service_healthy}

services:
  server1: *server
  server2: *server
  worker:
    <<: *background
    command: [worker]
  beat:
    <<: *background
    command: [beat]

  postgres:
    image: postgres:17
    restart: unless-stopped
    # By default it logs a failed statement and its row, which may hold a webhook's secret.
    command: [postgres, -c, log_min_error_statement=panic, -c, log_error_verbosity=terse]
    environment:
      POSTGRES_USER: blockbook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?letters and digits}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, blockbook]
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7
    restart: unless-stopped
    # It holds nothing that the database does not.
    command: [redis-server, --save, ""]

  proxy:
    image: caddy:2
    restart: unless-stopped
    depends_on: [server1, server2]
    ports: ["80:80", "443:443"]
    environment:
      BLOCKBOOK_HOST: ${BLOCKBOOK_HOST:?the name that people open}
      BLOCKBOOK_SERVERS: server1:8000 server2:8000
    volumes: ["./Caddyfile:/etc/caddy/Caddyfile:ro", "certificates:/data"]
    networks:
      default: {ipv4_address: 172.30.83.2}

networks:
  default:
    ipam:
      # The others get their addresses from the upper half, so none can take the proxy's.
      config: [{subnet: 172.30.83.0/24, ip_range: 172.30.83.128/25}]

volumes:
  certificates:
  data:
  postgres:
