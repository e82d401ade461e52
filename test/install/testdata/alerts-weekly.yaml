# For promtool. Apart from alerts.yaml, since a week of evaluating every minute is slow.
rule_files: [file.yaml]
evaluation_interval: 1h
tests:
  - name: a suspension fires after a week
    interval: 1h
    input_series:
      - {series: 'dustmap_suspended{name="forgotten"}', values: 1x170}
    promql_expr_test:
      - expr: ALERTS{alertname="DustMapSuspended", alertstate="firing"}
        eval_time: 167h
      - expr: count by (name) (ALERTS{alertname="DustMapSuspended", alertstate="firing"})
        eval_time: 169h
        exp_samples: [{labels: '{name="forgotten"}', value: 1}]
