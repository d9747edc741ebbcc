"""The line as its supervisor sees it: the diagram, the graph of the day, and the alerts."""
