# Muster and Prometheus for a try-out, without TLS or tokens. The ports are therefore open to this machine alone.
services:
  muster:
    build: .
    image: muster:0.1.0
    environment:
      MUSTER_ALLOW_INSECURE: "true"
    ports: ["127.0.0.1:7600:7600", "127.0.0.1:7601:7601"]
    volumes: ["muster-data:/var/lib/muster"]
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    restart: unless-stopped
  prometheus:
    image: prom/prometheus:v2.53.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./deploy/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ./helm/files/alerts.yaml:/etc/prometheus/alerts.yaml:ro
    depends_on:
      muster: {condition: service_healthy}
    restart: unless-stopped
volumes:
  muster-data:
