"""What a supervisor must know, from when it is raised until its cause has gone."""
