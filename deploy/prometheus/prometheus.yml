global:
  scrape_interval: 1m
  evaluation_interval: 1m

rule_files:
  - alerts.yml

scrape_configs:
  # One web server is enough, since each gives the figures of the whole portal.
  - job_name: isfu
    metrics_path: /metrics/
    authorization:
      credentials_file: isfu.token
    static_configs:
      - targets: ["127.0.0.1:8000"]
