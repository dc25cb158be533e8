"""One module for each command. A command parses its options, makes one library call and prints."""
