require "optparse/errors"
require "optparse/completion"
require "optparse/switch"
require "optparse/list"
require "optparse/types"
require "optparse/switch_description"
require "optparse/command_line_reader"
require "optparse/arguable"

# Reads options from a command line, and describes them for `--help`.
#
# Programs subclass it freely, so its helpers are classes of their own: SwitchDescription reads the arguments of `on`,
# and CommandLineReader reads a command line.
class OptionParser
  VERSION = "0.8.1"
  Version = VERSION

  COMPSYS_HEADER = "\ntypeset -A opt_args\nlocal context state line\n\n_arguments -s -S \\\n".freeze

  # The options that every parser has unless the program defines its own. Each makes a Switch for a parser.
  Officious = {
    "help" => ->(parser) { Switch::NoArgument.new { parser.help_exit } },
    "*-completion-bash" => lambda do |parser|
      Switch::RequiredArgument.new do |word|
        puts parser.candidate(word)
        exit
      end
    end,
    "*-completion-zsh" => lambda do |parser|
      Switch::OptionalArgument.new do |name|
        parser.compsys($stdout, *name)
        exit
      end
    end,
    "version" => lambda do |parser|
      Switch::OptionalArgument.new do |packages|
        if packages
          require "optparse/version"
          OptionParser.show_version(*packages.split(",")) or parser.abort("no version found in package #{packages}")
        end
        puts parser.ver || parser.abort("version unknown")
        exit
      end
    end
  }

  class << self
    def top = DefaultList
    def accept(...) = top.accept(...)
    def reject(...) = top.reject(...)
    def terminate(word = nil) = throw(:terminate, word)
    def getopts(...) = new.getopts(...)
    def with(*arguments, &block) = new(*arguments).tap { |parser| parser.instance_eval(&block) }
    def inc(value, default = nil) = Integer === value ? value.nonzero? : (default.to_i + 1 if value.nil?)
  end

  attr_writer :banner, :program_name, :version, :release
  attr_accessor :summary_width, :summary_indent, :default_argv, :require_exact, :raise_unknown

  %i[banner program_name summary_width summary_indent].each { |name| alias_method "set_#{name}", "#{name}=" }

  def initialize(banner = nil, width = 32, indent = " " * 4)
    @stack = [DefaultList, List.new, List.new]
    @banner, @summary_width, @summary_indent = banner, width, indent
    @require_exact = false
    @raise_unknown = true
    @default_argv = ARGV
    add_officious
    yield self if block_given?
  end

  def add_officious = Officious.each { |name, maker| base.long[name] ||= maker.call(self) }

  # The switches are in a stack of Lists, where later ones win. `on` and `on_head` add to the top, and `on_tail`
  # to the base.
  def top = @stack.last
  def base = @stack[1]
  def remove = @stack.pop

  def new
    @stack << List.new
    block_given? ? yield(self) : self
  end

  def program_name = @program_name || File.basename($0)
  def version = @version || (::Version if defined?(::Version))
  def release = @release || (::Release if defined?(::Release)) || (::RELEASE if defined?(::RELEASE))
  def ver = version && "#{program_name} #{[version].join(".")}#{" (#{release})" if release}"

  def banner
    @banner ||= @stack.reverse.each_with_object(+"Usage: #{program_name} [options]") { |list, text| list.add_banner(text) }
  end

  def warn(message = $!) = super("#{program_name}: #{message}")
  def abort(message = $!) = super("#{program_name}: #{message}")
  def terminate(word = nil) = self.class.terminate(word)
  def inc(...) = self.class.inc(...)
  def accept(...) = top.accept(...)
  def reject(...) = top.reject(...)

  # Returns the switch, its short names, its long names, the switch that negates it, and that one's names.
  def make_switch(description, block = nil) = SwitchDescription.new(description, block, @stack).to_a

  def define(*description, &block) = make_switch(description, block).tap { |made| top.append(*made) }.first
  def define_head(*description, &block) = make_switch(description, block).tap { |made| top.prepend(*made) }.first
  def define_tail(*description, &block) = make_switch(description, block).tap { |made| base.append(*made) }.first
  alias def_option define
  alias def_head_option define_head
  alias def_tail_option define_tail

  def on(...) = define(...).then { self }
  def on_head(...) = define_head(...).then { self }
  def on_tail(...) = define_tail(...).then { self }
  def separator(text) = top.append(text, nil, nil)

  def summarize(out = [], width = @summary_width, max = width - 1, indent = @summary_indent, &block)
    block ||= proc { |line| out << (line.end_with?("\n") ? line : "#{line}\n") }
    shown = [{}, {}]
    @stack.reverse_each { |list| list.summarize(*shown, width, max, indent, &block) }
    out
  end

  def help = summarize("#{banner.to_s.delete_suffix("\n")}\n")
  alias to_s help
  def to_a = summarize(banner.to_s.lines)

  # Shows the help, through a pager on a terminal, and ends the program.
  def help_exit
    pager = ENV.values_at("RUBY_PAGER", "PAGER").find { |command| command && !command.empty? } if $stdout.tty?
    if pager
      IO.popen({ "LESS" => "#{ENV.fetch("LESS", nil)} -Fe" }, pager, "w") do |input|
        input.puts help
      rescue Errno::EPIPE
        # The reader has seen enough.
      end
    else
      puts help
    end
    exit
  end

  def inspect = "#<#{self.class}: #{@stack.drop(1).reverse.map(&:outline).join}>"

  # Stops at the first word that is not an option, unless there is a block to give those to.
  def order!(argv = default_argv, into: nil, exact: require_exact, **, &operand)
    CommandLineReader.new(self, @stack, argv, into, exact).read(&operand)
  end

  def permute!(argv = default_argv, **options)
    operands = []
    order!(argv, **options) { |word| operands << word }
    argv[0, 0] = operands
    argv
  end

  def parse!(argv = default_argv, **options)
    ENV.key?("POSIXLY_CORRECT") ? order!(argv, **options) : permute!(argv, **options)
  end

  def order(*argv, **options, &operand) = order!(argv.flatten(1), **options, &operand)
  def permute(*argv, **options) = permute!(argv.flatten(1), **options)
  def parse(*argv, **options) = parse!(argv.flatten(1), **options)

  # Defines and parses at once: `getopts("ab:", "verbose", "level:3;how much")`.
  def getopts(*arguments, symbolize_names: false, **options)
    argv = Array === arguments.first ? arguments.shift : default_argv
    letters, *names = arguments
    found = {}
    letters.to_s.scan(/(.)(:)?/) do |letter, colon|
      found[letter] = colon ? nil : false
      define("-#{letter}#{" VAL" if colon}") { |value| found[letter] = value }
    end
    names.each do |specification|
      name, default, text = specification.match(/\A([^:;]*)(?::([^;]*))?(?:;(.*))?/m).captures
      found[name] = default ? (default unless default.empty?) : false
      define("--#{name}#{"=#{found[name] || "VAL"}" if default}", *text) { |value| found[name] = value }
    end
    order!(argv, **options)
    symbolize_names ? found.transform_keys(&:to_sym) : found
  end

  # Parses the options in an environment variable.
  def environment(name = File.basename($0, ".*"), **options)
    text = ENV[name] || ENV[name.upcase] or return
    require "shellwords"
    parse(*Shellwords.split(text), **options)
  end

  # Parses the options in a file, one on each line. False if there is no such file.
  def load(path = nil, **options)
    return CommandLineReader.option_files(File.basename($0, ".*")).any? { |file| load(file, **options) } unless path

    parse(*File.readlines(path, chomp: true), **options)
    true
  rescue Errno::ENOENT, Errno::ENOTDIR
    false
  end

  # What to add to the complaint about `name`, which is of the `kind` :short or :long.
  def additional_message(kind, name)
    return unless kind && name && defined?(DidYouMean::SpellChecker)

    names = @stack.reverse.flat_map { |list| list.public_send(kind).keys }.grep(String)
    DidYouMean.formatter.message_for(names & DidYouMean::SpellChecker.new(dictionary: names).correct(name))
  end

  # The ways to finish `word`, for bash.
  def candidate(word)
    return [] unless word.start_with?("-")

    name, argument = word.split("=", 2)
    switches = @stack.reverse.flat_map(&:list).grep(Switch)
    switches.flat_map { |switch| switch.completions(name, argument) }
  end

  # Writes a completion function for zsh.
  def compsys(out, name = File.basename($0))
    out << "#compdef #{name}\n" << COMPSYS_HEADER
    shown = [{}, {}]
    @stack.reverse_each do |list|
      list.compsys(*shown) { |option, text| out << %(  "#{option}[#{text.gsub(/[\\"\[\]$`]/) { |sign| "\\#{sign}" }}]" \\\n) }
    end
    out << "  '*:file:_files' && return 0\n"
  end
end

OptParse = OptionParser
