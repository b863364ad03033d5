# As much of irb as a script needs to open a prompt, as a gem's `bin/console` does. The prompt is Balas's own REPL.
module IRB
  #: (?String?) -> void
  def self.start(_script_path = nil)
    require "balas/repl"
    Balas::REPL.open(TOPLEVEL_BINDING, :greet)
  end
end
