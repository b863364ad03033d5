/* The system maps an executable's code 64 KB at a time, so code that a small script never runs is kept apart
   from code that it does. That saves each process about a megabyte. A section goes where it first matches. */
SECTIONS {
  .text.startup : {
    *(.text.*5balas7corelib*install* .text.*5balas7corelib2io* .text.*_exit_* .text.*finish_threads*)
    *(.text.*errands10own_member* .text.*scheduler6living* .text.*fork10allow_fork* .text.*8Reporter2of*)
    *(.text.*5nodes14choose_handler* .text.*5nodes4link* .text.*fill_hash*)
  }
  .text.handlers : { *(.text.*5balas4eval5nodes* .text.*FnOnce9call_once*) }
  .text.builtins : { *(.text.*5balas7corelib* .text.*balas..corelib* .text.*5balas6stdlib* .text.*5balas10inspection* .text.*5balas4text* .text.*5balas4repl*) }
  .text.libraries : {
    *(.text.*ferroni* .text.*aho_corasick* .text.*dashu* .text.*encoding_rs* .text.*rustyline* .text.*jiff*)
    *(.text.*unicode_* .text.*4sha[12]* .text.*ripemd* .text.*5slice4sort*)
    *(.text.*rustls* .text.*webpki* .text.*4ring* .text.*ring_core* .text.*3der* .text.*x509* .text.*4spki* .text.*3aes*)
    *(.text.*libyaml* .text.*zlib_rs* .text.*libz_rs* .text.*keccak* .text.*4sha3* .text.*scrypt* .text.*regex_*)
    *(.text.*gimli* .text.*addr2line* .text.*backtrace_rs* .text.*miniz* .text.*rustc_demangle*)
  }
} INSERT AFTER .text;
