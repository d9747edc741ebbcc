"""An alert tells a supervisor of a problem, and stays open until its cause has gone."""
