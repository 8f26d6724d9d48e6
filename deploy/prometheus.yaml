# For compose.yaml.
global:
  scrape_interval: 5s
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: muster
    static_configs:
      - targets: ["muster:7601"]
