# Prometheus rules. Scrape each zone's daemons under one job whose name starts with `dispatch`.
groups:
  - name: dispatch
    rules:
      - alert: DispatchDown
        expr: max by (job) (dispatch_ready or 0 * up{job=~"dispatch.*"}) == 0
        for: 1m
        labels: { severity: page }
        annotations:
          summary: No daemon of {{ $labels.job }} is ready. Its log names the cause.
      - alert: DispatchOrderStuck
        expr: dispatch_oldest_open_order_seconds > 5400
        for: 5m
        labels: { severity: page }
        annotations:
          summary: An order has waited over 90 minutes. The board gives its reason.
      - alert: DispatchNoVehicles
        expr: |
          dispatch_open_orders{status="accepted"} > 0
          and ignoring (status) dispatch_vehicles{status="online"} == 0
        for: 10m
        labels: { severity: page }
        annotations:
          summary: Orders are waiting, and no vehicle is online.
      - alert: DispatchNeedsAPerson
        # A counter has no series until its first alert, which `increase` would then miss.
        expr: |
          increase(dispatch_alerts_total[10m]) > 0
          or (dispatch_alerts_total unless dispatch_alerts_total offset 10m)
        labels: { severity: warning }
        annotations:
          summary: The zone raised {{ $labels.code }}. The board shows it.
      - alert: DispatchRefusingMessages
        expr: sum by (job, code) (increase(dispatch_rejections_total[10m])) > 20
        labels: { severity: warning }
        annotations:
          summary: Many messages are refused as {{ $labels.code }}.
      - alert: DispatchStoreSlow
        expr: histogram_quantile(0.99, rate(dispatch_commit_seconds_bucket[5m])) > 0.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Writing to the journal takes over half a second.
