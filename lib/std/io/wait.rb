# IO#wait, #wait_readable and #wait_writable are in the core library.
