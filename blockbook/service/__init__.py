"""What an installation needs on a real network: a TLS proxy, a content policy, discreet logs."""
