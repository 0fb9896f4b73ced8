"""The logger plugin that feeds the bars of `reserveflow run`. Snakemake finds it by this name."""

from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent


class LogHandler(LogHandlerBase):
    """Works beside Snakemake's own handlers, which keep the terminal and the log file."""

    writes_to_stream = writes_to_file = needs_rulegraph = False
    has_filter = has_formatter = True

    def emit(self, record: LogRecord) -> None:
        # Snakemake imports every plugin in each call, also for other workflows and releases.
        from reserveflow.workflow.progress import JOBS, Progress

        told = vars(record)
        if told.get("event") == LogEvent.RUN_INFO and not self.common_settings.dryrun:
            Progress("Workflow", JOBS, 0, told["stats"]["total"]).send()
        elif told.get("event") == LogEvent.PROGRESS:
            Progress("Workflow", JOBS, told["done"], told["total"]).send()
