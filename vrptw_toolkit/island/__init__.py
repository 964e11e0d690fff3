"""What a plugin is handed: the island, with its clock, post, guards and toolbox."""
