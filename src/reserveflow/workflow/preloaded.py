"""A script's first import, which moves the job to the process of `preload` if there is one."""

from reserveflow.workflow.preload import hand_over

hand_over()
