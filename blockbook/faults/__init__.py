"""The register of fault reports, from the report to the repair, and the technician's list."""
