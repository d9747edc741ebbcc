"""Serves health checks for a load balancer, and metrics for Prometheus."""
