"""reserveflow: sources -> system tables -> market results -> audit, tables -> report."""

from snakemake.utils import min_version

min_version("9.27")


include: "rules/common.smk"


for draft in os.environ.get("RULES", "").split():

    include: f"rules/{draft}.smk"
