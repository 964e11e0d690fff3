"""Road networks, by OSRM: the Open Source Routing Machine."""
