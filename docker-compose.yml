# docker compose up --build --scale pricer=4, then open http://localhost:8080/
services:
  pricer:
    build: .
    image: asian-basket-pricer
    environment:
      - BASE_PATH=/pricer
      # Only the gateway can reach the replicas, and it overwrites X-Forwarded-For.
      - TRUST_PROXY=true
      # Passed on if set in your shell.
      - API_KEYS
    deploy:
      replicas: 2
    read_only: true
    # So that the service is not process 1, which loses a signal that comes before Node has been loaded.
    init: true
    restart: unless-stopped
    # Longer than DEADLINE_MS, so that requests in flight can finish.
    stop_grace_period: 40s

  # nginx looks the replicas up when it starts: after scaling, run "docker compose restart gateway".
  gateway:
    image: nginx:stable-alpine
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - ./deploy/nginx.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      pricer:
        condition: service_healthy
    restart: unless-stopped
