"""What a load balancer and Prometheus ask of a server."""
