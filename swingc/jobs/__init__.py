"""One module for each thing that a user can ask for. The API and the command line both call these."""
