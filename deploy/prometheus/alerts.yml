groups:
  - name: isfu
    rules:
      - alert: IsfuDown
        expr: up{job="isfu"} == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: The web server or the database does not answer.

      - alert: IsfuNoHeartbeat
        expr: isfu_heartbeat_age_seconds > 90
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: No background work is done. Look at isfu-scheduler, isfu-deliveries and Redis.

      - alert: IsfuCertificateExpiring
        expr: 0 < isfu_hub_certificate_expiry_timestamp_seconds - time() < 30 * 86400
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The hub's certificate expires within 30 days. Renew hub.pem.

      - alert: IsfuCertificateUnusable
        expr: isfu_hub_certificate_expiry_timestamp_seconds <= time()
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: The hub's certificate has expired, or its key cannot be read. Look at hub.pem.

      - alert: IsfuMessagesLate
        expr: isfu_queue_oldest_seconds{queue=~"receipts|deliveries"} > 900
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The oldest in {{ $labels.queue }} has waited over 15 minutes. Look at isfu-deliveries."

      - alert: IsfuPartnerNotReached
        expr: isfu_queue_oldest_seconds{queue=~"push|mail|aperaks|notices"} > 3600
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The oldest in {{ $labels.queue }} has waited over an hour."

      - alert: IsfuMailNotFetched
        expr: isfu_failing_queues{kind="mailbox"} > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The hub's own mail cannot be fetched. OKTE's home page gives the reason.

      - alert: IsfuMessagesNotCollected
        expr: isfu_queue_oldest_seconds{queue=~"pull|held"} > 3 * 86400
        labels: {severity: warning}
        annotations:
          summary: "A recipient has left messages in {{ $labels.queue }} for three days."

      - alert: IsfuMessagesParked
        expr: isfu_queue_depth{queue="parked"} > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Parked messages wait for OKTE to send them again.

      - alert: IsfuManyRefusals
        expr: >
          sum(increase(isfu_receipts_total{outcome="refused"}[30m])) > 20
          and sum(increase(isfu_receipts_total{outcome="refused"}[30m]))
          > 0.1 * sum(increase(isfu_receipts_total[30m]))
        labels: {severity: warning}
        annotations:
          summary: Over a tenth of what systems send is refused. The report of refusals gives the causes.

      - alert: IsfuJobsLate
        expr: >
          isfu_queue_oldest_seconds{queue=~"upload_checks|exports"} > 1800
          or min_over_time(isfu_queue_depth{queue="upload_writes"}[30m]) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Uploads or exports have waited for half an hour. Look at isfu-jobs.

      - alert: IsfuJobFailed
        expr: increase(isfu_job_runs_total{outcome="failed"}[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "A job of the kind {{ $labels.kind }} has failed. Look at the log of isfu-jobs."
