groups:
  - name: muster
    rules:
      - alert: MusterDown
        expr: up{job=~".*muster.*"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer."
      - alert: MusterStoreFailing
        expr: increase(muster_store_failures_total[2m]) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot write to its store, and refuses changes."
      - alert: MusterWithoutLease
        expr: muster_cluster_replicas == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot renew its lease: the database is away."
      - alert: MusterSolverStopped
        expr: muster_solver_stopped == 1
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "The solver of {{ $labels.instance_name }} has a fault, so its allocation is not repaired."
      - alert: MusterSlowAllocations
        expr: histogram_quantile(0.99, sum by (job, model, le) (rate(muster_allocation_latency_seconds_bucket[5m]))) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One change in a hundred waits over a second for its {{ $labels.model }} allocation."
      - alert: MusterAtALimit
        expr: sum by (job) (rate(muster_rpcs_total{code="RESOURCE_EXHAUSTED"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Calls keep being refused at a limit, which their errors name."
