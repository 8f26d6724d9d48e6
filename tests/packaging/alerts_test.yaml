# For `promtool test rules`: each alert fires for a server in trouble, and none for the one beside it.
rule_files: [../../helm/files/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="muster",instance="bad"}', values: 0x20}
      - {series: 'up{job="muster",instance="good"}', values: 1x20}
      - {series: 'muster_store_failures_total{instance="bad"}', values: 0+5x20}
      - {series: 'muster_store_failures_total{instance="good"}', values: 7x20}
      - {series: 'muster_cluster_replicas{instance="bad"}', values: 0x20}
      - {series: 'muster_cluster_replicas{instance="good"}', values: 3x20}
      - {series: 'muster_solver_stopped{instance="bad"}', values: 1x20}
      - {series: 'muster_solver_stopped{instance="good"}', values: 0x20}
      - {series: 'muster_allocation_latency_seconds_bucket{job="bad",le="1"}', values: 0+90x20}
      - {series: 'muster_allocation_latency_seconds_bucket{job="bad",le="10"}', values: 0+100x20}
      - {series: 'muster_allocation_latency_seconds_bucket{job="bad",le="+Inf"}', values: 0+100x20}
      - {series: 'muster_allocation_latency_seconds_bucket{job="good",le="1"}', values: 0+100x20}
      - {series: 'muster_allocation_latency_seconds_bucket{job="good",le="+Inf"}', values: 0+100x20}
      - {series: 'muster_rpcs_total{job="bad",code="RESOURCE_EXHAUSTED"}', values: 0+1x20}
      - {series: 'muster_rpcs_total{job="good",code="OK"}', values: 0+1x20}
    promql_expr_test:
      - expr: count by (alertname, instance) (ALERTS{alertstate="firing", instance!=""})
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="MusterDown",instance="bad"}', value: 1}
          - {labels: '{alertname="MusterStoreFailing",instance="bad"}', value: 1}
          - {labels: '{alertname="MusterWithoutLease",instance="bad"}', value: 1}
          - {labels: '{alertname="MusterSolverStopped",instance="bad"}', value: 1}
      - expr: count by (alertname, job) (ALERTS{alertstate="firing", instance=""})
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="MusterSlowAllocations",job="bad"}', value: 1}
          - {labels: '{alertname="MusterAtALimit",job="bad"}', value: 1}
