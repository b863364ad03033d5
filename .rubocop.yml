# CI runs the Lint cops only.
AllCops:
  TargetRubyVersion: 3.1
  NewCops: disable
  SuggestExtensions: false
  Exclude:
    - target/**/*
    - fuzz/target/**/*
    - fuzz/corpus/**/*
    # These forward anonymous arguments, which Debian's RuboCop can't read.
    - lib/std/balas/repl/reflection.rb
    - lib/std/optparse.rb
    - spec/language/calls_spec.rb
    # These test odd syntax.
    - spec/language/assignment_spec.rb
    - spec/language/control_spec.rb
    - spec/language/literals_spec.rb
