# What reruns, what a results folder says while it may mix two runs, and the last words of a call.
# The Snakefile includes this file last, since it adds to every rule.

import atexit
from datetime import UTC, datetime
from typing import get_args

from snakemake.io import IOFile

from reserveflow.config.load import read_yaml
from reserveflow.config.schema import Study
from reserveflow.workflow import preload
from reserveflow.workflow.fingerprint import content_of
from reserveflow.workflow.folder import ResultsFolder, added_to
from reserveflow.workflow.job import failure_in

FOLDER = ResultsFolder(Path(RESULTS))
START = datetime.now(UTC)
STARTED = f"The call of {START:%Y-%m-%d %H:%M} UTC"
FINISH = "Run the whole workflow to its end, which removes this notice."


@cache
def is_made(file):
    return any(rule.is_producer(file) for rule in workflow.rules)


def contents_of_inputs(rule):
    """A params function: a digest of each input that no rule makes, and of a cutout.

    Snakemake looks at an input's content only if its date is newer than the output's. It does not
    record a param that takes `input` as an argument, so this one finds the inputs itself.
    """

    def contents(wildcards):
        files = map(str, rule.expand_input(dict(wildcards.items()))[0])
        return {f: content_of(f) for f in files if f.startswith(CUTOUTS) or not is_made(f)}

    return contents


for each_rule in workflow.rules:
    if each_rule.input and each_rule.output:
        each_rule.set_params(input_contents=contents_of_inputs(each_rule))


def outputs_of(jobs):
    return {str(file) for job in jobs for file in job.output}


def results_of(jobs):
    return {file for file in outputs_of(jobs) if file.startswith(f"{RESULTS}/")}


def is_recorded(path):
    """Whether Snakemake remembers making `path`."""
    return (
        workflow.persistence.metadata(IOFile(str(path), rule=workflow.get_rule("all"))) is not None
    )


def is_whole_run():
    """Whether the call covers the config's targets, and all that they rest on."""
    outputs = outputs_of(workflow.dag.jobs)
    inputs = {str(file) for job in workflow.dag.jobs for file in job.input}
    return outputs.issuperset(map(str, TARGETS)) and not any(map(is_made, inputs - outputs))


def unverified():
    """What the call took as it was, though it cannot tell that it is of this config."""
    computed = (job for job in workflow.dag.jobs if "code" in job.rule.params.keys())
    files = [file for file in outputs_of(computed) if not is_recorded(file)]
    if read_yaml(Path(RESOLVED_CONFIG)) != CONFIG.model_dump(mode="json"):
        files.append(RESOLVED_CONFIG)
    return files


def leftovers():
    """Results that the config no longer asks for. Files that a user put beside them stay."""
    used = {Path(file) for job in workflow.dag.jobs for file in (*job.input, *job.output)}
    return [
        file
        for file in FOLDER.results()
        if used.isdisjoint([file, file.parent])
        and (
            is_recorded(file)
            or is_recorded(file.parent)
            or is_made(str(file))
            or (file.suffix == ".csv" and file.name.startswith(get_args(Study)))
        )
    ]


def set_aside(files, why):
    if files:
        atexit.register(
            print, f"\nMoved to {FOLDER.set_aside(files)}: {len(files)} {why}.", flush=True
        )


def hold_folder():
    global LOCK
    with short_errors():
        LOCK = lock(RESULTS)


def begin():
    """Mark the folder before any job runs, since a killed call has no last word."""
    hold_folder()
    planned = results_of(workflow.dag.needrun_jobs())
    if planned and FOLDER.results():
        cause = f"{STARTED} is still running, or was killed. It was to write the files below."
        FOLDER.mark(cause, FINISH, planned)
    added = [file for folder in planned for file in added_to(Path(folder))]
    set_aside(added, "of your files, from a folder that is made anew")


def warn_of_notice():
    atexit.register(warn, f"{RESULTS} may mix the results of two runs: see {FOLDER.notice}.")


def leave_unfinished(how):
    if not FOLDER.notice.exists():
        return
    if results_of(workflow.dag.needrun_jobs(exclude_finished=False)):
        written = results_of(workflow.dag.finished_jobs)
        listed = "It wrote only the files below." if written else "It wrote no result."
        FOLDER.mark(f"{STARTED} {how}. {listed}", FINISH, written)
    warn_of_notice()


def settle():
    """After a call without errors, take the mark off if all that lies here is of one run."""
    if not is_whole_run():
        leave_unfinished("ran only a part of the workflow")
    elif files := unverified():
        cause = "Snakemake kept the files below with no record that they are of this config."
        FOLDER.mark(cause, "Run the workflow with --forceall, which removes this notice.", files)
        warn_of_notice()
    else:
        set_aside(leftovers(), "of an earlier run's files, which this config does not ask for")
        FOLDER.clear()


def last_words():
    """Print the results at exit, if this call asked for them: otherwise they may be stale.

    What is registered last comes first.
    """
    asked = {job.rule.name for job in workflow.dag.jobs}
    if asked & {"build_report", "report_sweep"}:
        atexit.register(print, f"\n{Path(HEADLINE).read_text(encoding='utf-8')}\nReport: {REPORT}")
    if "plot_sweep" in asked:
        atexit.register(print, f"\nTable: {SWEEP_TABLES['sweep']}\nPlot: {SWEEP_PLOTS[0]} and .png")


def name_the_errors():
    """Repeat what the failed jobs said, as the last lines of the call."""
    logs = (str(log) for job in workflow.dag.needrun_jobs() for log in job.log)
    errors = dict.fromkeys(filter(None, (failure_in(log, START.timestamp()) for log in logs)))
    if errors:
        atexit.register(print, "\nError:", "\n".join(errors), file=sys.stderr)


def also_when_up_to_date(record):
    """A log filter, since Snakemake skips the handlers below when it has nothing to do."""
    if str(record.msg).startswith("Nothing to be done") and workflow.is_main_process:
        last_words()
        if not workflow.dryrun:
            hold_folder()
            settle()
    return True


logger.addFilter(also_when_up_to_date)


onstart:
    begin()
    if workflow.local_exec:
        preload.start()


onsuccess:
    last_words()
    settle()
    for warning in reversed(
        UNUSED
    ):  # the jobs' output has pushed the first mention out of sight
        atexit.register(warn, warning)


onerror:
    name_the_errors()
    leave_unfinished("failed or was stopped")
