# Monitor and MonitorMixin are always there: see lib/core/monitor.rb and monitor_mixin.rb.
