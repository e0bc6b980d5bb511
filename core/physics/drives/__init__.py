"""What turns the wheels. The rest of the program knows only `Drive`."""
