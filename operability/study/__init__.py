"""From input files, through jobs, to results."""
