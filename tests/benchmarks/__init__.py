"""Run by hand: `python3 run.py benchmark [NAME...]`. Each figure is a ratio to a peer or a baseline in the same run."""
