# Paths that do not exist, and settings that the run cannot use.

from reserveflow.config.files import is_folder_key, named_paths
from reserveflow.config.pecd import zone_files
from reserveflow.config.unused import as_warnings, changed_settings, unused_settings, why_unused
from reserveflow.system.names import table_files

CUTOUTS = "resources/cutouts/"
RUN_CONFIGS = [scenario.config for scenario in SCENARIOS] or [CONFIG]


def users_files_of(config):
    """Every file that the run reads by the config's word.

    A missing one stops the call here: Snakemake would go on with what it once made from it.
    """
    files = []
    for key, path in named_paths(config).items():
        if why_unused(config, key) or re.fullmatch(rf"{CUTOUTS}era5-\d{{4}}\.nc", path):
            continue
        kind, exists = ("folder", Path.is_dir) if is_folder_key(key) else ("file", Path.is_file)
        if not exists(Path(path)):
            raise InputError(
                f"Config key `{key}`: there is no {kind} {path}. "
                "Give its path from where you run the workflow, or from the config file."
            )
        if key.endswith("pecd_folder"):
            files += [file.path for file in zone_files(path)]
        else:
            files += table_files(path) if is_folder_key(key) else [path]
    return files


def unmatched_patterns(files):
    """Warnings for the entries of `reading.files` that hold for none of `files`."""
    readings = {
        pattern: config.reading
        for config in RUN_CONFIGS
        if not why_unused(config, "reading")
        for pattern in config.reading.files
    }
    if not readings:
        return []
    from reserveflow.system.unused import matches_any  # it loads the readers

    return as_warnings(
        (f"reading.files.{pattern}", "the config names no file that matches")
        for pattern, reading in readings.items()
        if not matches_any(pattern, files, reading)
    )


def changed_keys(*sections):
    """A params function: the keys of these sections that the run sets, and could use."""

    def keys(wildcards):
        config = RUNS[wildcards.run]
        changed = (key for key in changed_settings(config) if key.partition(".")[0] in sections)
        return [key for key in changed if not why_unused(config, key)]

    return keys


with short_errors():
    USERS_FILES = {
        file
        for config in [*RUN_CONFIGS, *(v.config for v in VARIANTS)]
        for file in users_files_of(config)
    }
UNUSED = unused_settings(*RUN_CONFIGS) + unmatched_patterns(USERS_FILES)

if workflow.is_main_process:
    for warning in UNUSED:
        warn(warning)
