# A DustMap's series move to another pod with each new leader, after a gap. "max by" and
# "last_over_time" keep that from restarting an alert's clock.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: dustmap-operator
spec:
  groups:
    - name: dustmap
      rules:
        # A refit is due while one is under way, has failed or is late. This holds for any schedule.
        - alert: DustMapStale
          expr: |
            time() - max by (namespace, name) (last_over_time(dustmap_last_success_timestamp_seconds[5m])) > 600
            and on (namespace, name) (
              last_over_time(dustmap_active_run_start_timestamp_seconds[5m])
              or last_over_time(dustmap_refit_failed[5m]) == 1
              or last_over_time(dustmap_stalled[5m]) == 1
              or last_over_time(dustmap_next_schedule_timestamp_seconds[5m]) < time()
            )
            unless on (namespace, name) last_over_time(dustmap_suspended[5m]) == 1
          for: 24h
          labels: {severity: warning}
          annotations:
            summary: DustMap {{ $labels.namespace }}/{{ $labels.name }} is overdue for a refit.
            description: Its last success was {{ $value | humanizeDuration }} ago. See status.activeRun and status.history.
        - alert: DustMapRefitFailing
          expr: max by (namespace, name) (last_over_time(dustmap_refit_failed[5m])) == 1
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: The last refit of DustMap {{ $labels.namespace }}/{{ $labels.name }} failed.
            description: The earlier map stands. The RefitFailed condition gives the cause and the remedy.
        - alert: DustMapStalled
          expr: max by (namespace, name) (last_over_time(dustmap_stalled[5m])) == 1
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: DustMap {{ $labels.namespace }}/{{ $labels.name }} cannot be fitted.
            description: The Stalled condition gives the cause and the remedy.
        # Such a DustMap is not Stalled, and has no success to be overdue from.
        - alert: DustMapFirstFitHeldUp
          expr: |
            max by (namespace, name) (last_over_time(dustmap_held_up[5m])) == 1
            and max by (namespace, name) (last_over_time(dustmap_ready[5m])) == 0
          for: 1h
          labels: {severity: warning}
          annotations:
            summary: The first fit of this spec of DustMap {{ $labels.namespace }}/{{ $labels.name }} is held up.
            description: status.activeRun.problem gives the cause and the remedy.
        - alert: DustMapSuspect
          expr: max by (namespace, name) (last_over_time(dustmap_suspect[5m])) == 1
          for: 1m
          labels: {severity: warning}
          annotations:
            summary: DustMap {{ $labels.namespace }}/{{ $labels.name }} published a map that is worse than the one before.
            description: status.result.warnings says how. To go back, set spec.pin to an earlier run.
        - alert: DustMapNotServing
          expr: max by (namespace, name) (last_over_time(dustmap_not_serving[5m])) == 1
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: The map of DustMap {{ $labels.namespace }}/{{ $labels.name }} is not served as its spec asks.
            description: The Serving condition gives the cause and the remedy.
        - alert: DustMapSuspended
          expr: max by (namespace, name) (last_over_time(dustmap_suspended[5m])) == 1
          for: 7d
          labels: {severity: info}
          annotations:
            summary: DustMap {{ $labels.namespace }}/{{ $labels.name }} has been suspended for a long time.
            description: It is not refitted until spec.suspend is false.
        - alert: DustMapCatalogQuiet
          expr: |
            max by (namespace, name) (last_over_time(dustmap_last_success_timestamp_seconds[5m]))
            - max by (namespace, name) (last_over_time(dustmap_last_catalog_change_timestamp_seconds[5m])) > 30 * 86400
            and on (namespace, name) last_over_time(dustmap_next_schedule_timestamp_seconds[5m])
          for: 15m
          labels: {severity: info}
          annotations:
            summary: The catalog of DustMap {{ $labels.namespace }}/{{ $labels.name }} has stopped changing.
            description: Its refits have found nothing new for {{ $value | humanizeDuration }}. Check whatever feeds the catalog.
        - alert: DustMapOperatorDown
          expr: absent(leader_election_master_status{name="dustmap-operator"} == 1)
          for: 15m
          labels: {severity: warning}
          annotations:
            summary: No dustmap operator is leading, or none can be scraped.
            description: Without one, no run starts and the other alerts are silent. Check its pods, and that Prometheus may read its metrics.
