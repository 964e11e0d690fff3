"""The island loop, and all that runs it: transports, launchers and checkpoints."""
