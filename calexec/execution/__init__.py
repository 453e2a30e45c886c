"""Doing the tasks: the rehearsal, the sequencer, the operator's steering, and a run from start to end."""
