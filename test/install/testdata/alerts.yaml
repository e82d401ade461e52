# For promtool. The clock starts at 0, with a sample a minute.
rule_files: [file.yaml]
evaluation_interval: 1m
tests:
  - name: stale is overdue, whatever the schedule
    interval: 1m
    input_series:
      # Held up in a refit, through a change of leader.
      - {series: 'dustmap_last_success_timestamp_seconds{name="stuck", pod="a"}', values: 0x700 stale}
      - {series: 'dustmap_active_run_start_timestamp_seconds{name="stuck", pod="a"}', values: 0x700 stale}
      - {series: 'dustmap_last_success_timestamp_seconds{name="stuck", pod="b"}', values: _x703 0x900}
      - {series: 'dustmap_active_run_start_timestamp_seconds{name="stuck", pod="b"}', values: _x703 0x900}
      - {series: 'dustmap_last_success_timestamp_seconds{name="late"}', values: 0x1600}
      - {series: 'dustmap_next_schedule_timestamp_seconds{name="late"}', values: 60x1600}
      - {series: 'dustmap_last_success_timestamp_seconds{name="failing"}', values: 0x1600}
      - {series: 'dustmap_refit_failed{name="failing"}', values: 1x1600}
      # None of these is stale.
      - {series: 'dustmap_last_success_timestamp_seconds{name="monthly"}', values: 0x1600}
      - {series: 'dustmap_next_schedule_timestamp_seconds{name="monthly"}', values: 2600000x1600}
      - {series: 'dustmap_refit_failed{name="monthly"}', values: 0x1600}
      - {series: 'dustmap_last_success_timestamp_seconds{name="busy"}', values: 0x800 48000x800}
      - {series: 'dustmap_active_run_start_timestamp_seconds{name="busy"}', values: 0x800 48000x800}
      - {series: 'dustmap_last_success_timestamp_seconds{name="suspended"}', values: 0x1600}
      - {series: 'dustmap_next_schedule_timestamp_seconds{name="suspended"}', values: 60x1600}
      - {series: 'dustmap_suspended{name="suspended"}', values: 1x1600}
    promql_expr_test:
      - expr: ALERTS{alertname="DustMapStale", alertstate="firing"}
        eval_time: 23h
      - expr: count by (name) (ALERTS{alertname="DustMapStale", alertstate="firing"})
        eval_time: 25h
        exp_samples: [{labels: '{name="stuck"}', value: 1}, {labels: '{name="late"}', value: 1}, {labels: '{name="failing"}', value: 1}]

  - name: failures fire until they are mended
    interval: 1m
    input_series:
      - {series: 'dustmap_refit_failed{namespace="science", name="a"}', values: 1x30 0x30}
      - {series: 'dustmap_stalled{namespace="science", name="b"}', values: 1x30 0x30}
      - {series: 'dustmap_not_serving{namespace="science", name="c"}', values: 1x30 0x30}
      - {series: 'leader_election_master_status{name="dustmap-operator"}', values: 1x30 0x30}
    promql_expr_test:
      - expr: count by (alertname, namespace, name) (ALERTS{alertstate="firing"})
        eval_time: 20m
        exp_samples:
          - {labels: '{alertname="DustMapRefitFailing", namespace="science", name="a"}', value: 1}
          - {labels: '{alertname="DustMapStalled", namespace="science", name="b"}', value: 1}
          - {labels: '{alertname="DustMapNotServing", namespace="science", name="c"}', value: 1}
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 50m
        exp_samples: [{labels: '{alertname="DustMapOperatorDown"}', value: 1}]

  - name: a first fit that is held up, a worse map and a dead feed
    interval: 1m
    input_series:
      - {series: 'dustmap_held_up{name="first"}', values: 1x90}
      - {series: 'dustmap_ready{name="first"}', values: 0x90}
      - {series: 'dustmap_suspect{name="worse"}', values: 1x90}
      - {series: 'dustmap_last_success_timestamp_seconds{name="quiet"}', values: 3000000x90}
      - {series: 'dustmap_last_catalog_change_timestamp_seconds{name="quiet"}', values: 0x90}
      - {series: 'dustmap_next_schedule_timestamp_seconds{name="quiet"}', values: 4000000x90}
      # None of these fires.
      - {series: 'dustmap_held_up{name="refit"}', values: 1x90}
      - {series: 'dustmap_ready{name="refit"}', values: 1x90}
      - {series: 'dustmap_last_success_timestamp_seconds{name="fed"}', values: 3000000x90}
      - {series: 'dustmap_last_catalog_change_timestamp_seconds{name="fed"}', values: 2000000x90}
      - {series: 'dustmap_next_schedule_timestamp_seconds{name="fed"}', values: 4000000x90}
      - {series: 'dustmap_last_success_timestamp_seconds{name="unscheduled"}', values: 3000000x90}
      - {series: 'dustmap_last_catalog_change_timestamp_seconds{name="unscheduled"}', values: 0x90}
      - {series: 'leader_election_master_status{name="dustmap-operator"}', values: 1x90}
    promql_expr_test:
      - expr: count by (alertname, name) (ALERTS{alertstate="firing"})
        eval_time: 70m
        exp_samples:
          - {labels: '{alertname="DustMapFirstFitHeldUp", name="first"}', value: 1}
          - {labels: '{alertname="DustMapSuspect", name="worse"}', value: 1}
          - {labels: '{alertname="DustMapCatalogQuiet", name="quiet"}', value: 1}
