# Monitor and MonitorMixin are always there: see lib/autoload/monitor.rb.
