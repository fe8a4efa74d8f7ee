"""One module a command. Each imports the library when it runs, so that --help is quick."""
