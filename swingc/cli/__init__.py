"""The command line: the only part that prints. Commands import their jobs late, so that --help is quick."""
