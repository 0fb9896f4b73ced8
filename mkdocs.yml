site_name: reserveflow
use_directory_urls: false
strict: true
validation: { omitted_files: warn, unrecognized_links: warn, anchors: warn }
hooks: [manual/hooks.py]
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            { show_source: false, show_root_heading: true, show_bases: false, heading_level: 3 }
markdown_extensions:
  - tables
  - toc: { permalink: true }
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.superfences:
      custom_fences:
        - name: mermaid
          class: mermaid
          format: !!python/name:pymdownx.superfences.fence_code_format
nav:
  - index.md
  - Tutorial: [install.md, tutorial.md]
  - Recipes:
      - recipes.md
      - scenarios.md
      - appraisal.md
      - own-weather.md
      - own-constraints.md
      - pypsa.md
      - observed-tables.md
      - reruns.md
      - performance.md
  - Method:
      - tyndp2024.md
      - data.md
      - models.md
      - market-rules.md
      - reserve-market.md
      - formulation.md
      - chain.md
      - balancing.md
      - market-design.md
      - agents.md
  - Validation: [validation.md, backtest.md, backtest-reserves.md, comparison.md]
  - Reference:
      - config.md
      - inputs.md
      - reading.md
      - tables.md
      - python.md
      - glossary.md
      - upgrading.md
      - architecture.md
