"""Write the resolved config."""

from pathlib import Path
from typing import Any

import yaml

snakemake: Any

text = yaml.safe_dump(snakemake.params.config, sort_keys=False, allow_unicode=True)
Path(snakemake.output[0]).write_text(text, encoding="utf-8")
