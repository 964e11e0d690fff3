"""Co-operation between islands: topologies, policies, and the schemes made of them."""
