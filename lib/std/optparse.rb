require "optparse/errors"
require "optparse/types"
require "optparse/switch"

# Reads options from a command line, and describes them for `--help`.
class OptionParser
  VERSION = "0.8.0"
  Version = VERSION

  attr_writer :banner, :program_name, :version, :release, :default_argv
  attr_accessor :summary_width, :summary_indent, :require_exact, :raise_unknown

  # `top` holds what `on` and `on_head` define, and `base` what `on_tail` does.
  attr_reader :top, :base

  def self.accept(type, pattern = nil, &converter) = TYPES[type] = Type.new(pattern || (type if Regexp === type), converter)
  def self.reject(type) = TYPES.delete(type)
  def self.terminate(word = nil) = throw(:terminate, word)
  def self.getopts(...) = new.getopts(...)
  def self.with(*arguments, &) = new(*arguments).tap { |parser| parser.instance_eval(&) }
  def self.inc(value, default = nil) = Integer === value ? value.nonzero? : (default.to_i + 1 if value.nil?)

  def initialize(banner = nil, width = 32, indent = " " * 4)
    @banner = banner
    @summary_width = width
    @summary_indent = indent
    @raise_unknown = true
    @top = List.new
    @base = List.new
    @types = {}
    define_standard_switches
    yield self if block_given?
  end

  def default_argv = @default_argv || ARGV
  def program_name = @program_name || File.basename($0, ".*")
  def banner = @banner ||= "Usage: #{program_name} [options]"
  def version = @version || (::Version if defined?(::Version))
  def release = @release || (::Release if defined?(::Release))
  def ver = version && "#{program_name} #{[version].join(".")}#{" (#{release})" if release}"

  alias set_banner banner=
  alias set_program_name program_name=
  alias set_summary_width summary_width=
  alias set_summary_indent summary_indent=

  def warn(message = $!) = super("#{program_name}: #{message}")
  def abort(message = $!) = super("#{program_name}: #{message}")
  def terminate(word = nil) = self.class.terminate(word)
  def inc(...) = self.class.inc(...)

  def accept(type, pattern = nil, &converter) = @types[type] = Type.new(pattern || (type if Regexp === type), converter)
  def reject(type) = @types.delete(type)

  def define(*description, &block) = top.add(switch_for(description, block))
  def define_head(*description, &block) = top.add(switch_for(description, block), at_front: true)
  def define_tail(*description, &block) = base.add(switch_for(description, block))
  alias def_option define
  alias def_head_option define_head
  alias def_tail_option define_tail

  def on(...) = define(...).then { self }
  def on_head(...) = define_head(...).then { self }
  def on_tail(...) = define_tail(...).then { self }
  def separator(text) = top.add(text)

  # A name that a later switch has taken over is shown only there.
  def summarize(out = [], width = summary_width, _max = nil, indent = summary_indent)
    taken = []
    sections = (base.list + top.list).reverse.to_h do |entry|
      next [entry.object_id, entry.to_s.empty? ? [""] : entry.to_s.lines(chomp: true)] unless Switch === entry

      [entry.object_id, entry.summarize(width, indent, taken)].tap { taken += entry.short + entry.long }
    end
    (top.list + base.list).flat_map { |entry| sections[entry.object_id] }.each do |line|
      block_given? ? yield(line) : out << "#{line}\n"
    end
    out
  end

  def help = summarize("#{banner.to_s.chomp}\n")
  alias to_s help
  def to_a = help.lines

  # Stops at the first word that is not an option, unless there is a block to give those to.
  def order!(argv = default_argv, into: nil)
    last = catch(:terminate) do
      while (word = argv.shift)
        break if word == "--"
        next if word.match?(/\A-./m) && read_option(word, argv, into)

        block_given? ? yield(word) : terminate(word)
      end
    end
    last ? argv.unshift(last) : argv
  end

  def permute!(argv = default_argv, **options)
    operands = []
    order!(argv, **options) { |word| operands << word }.unshift(*operands)
  end

  def parse!(argv = default_argv, **) = ENV.key?("POSIXLY_CORRECT") ? order!(argv, **) : permute!(argv, **)

  def order(*argv, **, &) = order!(argv.flatten(1), **, &)
  def permute(*argv, **) = permute!(argv.flatten(1), **)
  def parse(*argv, **) = parse!(argv.flatten(1), **)

  # Defines and parses at once: `getopts("ab:", "verbose", "level:3;how much")`.
  def getopts(*arguments, symbolize_names: false)
    argv = Array === arguments.first ? arguments.shift : default_argv
    letters, *names = arguments
    found = {}
    specifications = letters.to_s.scan(/(.)(:)?/).map { |letter, colon| ["-", letter, colon && ""] } +
                     names.map { |name| ["--", *name.match(/\A([^:;]*)(?::([^;]*))?(?:;(.*))?/m).captures] }
    specifications.each do |dashes, name, default, text|
      found[name] = default ? (default unless default.empty?) : false
      define("#{dashes}#{name}#{dashes == "-" ? " VAL" : "=#{found[name] || "VAL"}" if default}", *text) { found[name] = it }
    end
    parse!(argv)
    symbolize_names ? found.transform_keys(&:to_sym) : found
  end

  # Parses the options in an environment variable.
  def environment(name = File.basename($0, ".*"), **)
    text = ENV[name] || ENV[name.upcase] or return
    require "shellwords"
    parse(*Shellwords.split(text), **)
  end

  # Parses the options in a file, one on each line. False if there is no such file.
  def load(path = nil, **)
    name = File.basename($0, ".*")
    paths = path ? [path] : ["~/.options/#{name}", "#{ENV.fetch("XDG_CONFIG_HOME", "~/.config")}/#{name}.options"]
    found = paths.map { |candidate| File.expand_path(candidate) }.find { |candidate| File.file?(candidate) }
    parse(*File.readlines(found, chomp: true), **) if found
    !found.nil?
  end

  private

  def switch_for(description, block) = Switch.new(description, block, TYPES.merge(@types))

  # These work unless the program defines its own, and are not in the help.
  def define_standard_switches
    base.long["help"] = switch_for(["--help"], proc { finish_with(help) })
    base.long["version"] = switch_for(["--version"], proc { finish_with(ver || abort("version unknown")) })
  end

  def finish_with(text)
    puts text
    exit
  end

  # False if the option is unknown and that is allowed.
  def read_option(word, argv, into)
    switch, attached = word.start_with?("--") ? find_long(word) : find_short(word, argv)
    return raise_unknown && raise(unknown_option(word)) unless switch

    begin
      value = switch.parse(attached, argv)
      value = switch.block.call(value) if switch.block
    rescue ParseError => e
      raise e.set_option(word, !attached.nil?)
    end
    into[switch.switch_name.to_sym] = value if into
    true
  end

  def find_long(word)
    name, attached = word[2..].split("=", 2)
    name = name.to_s.tr("_", "-")
    [require_exact ? top.long[name] || base.long[name] : abbreviated(name, word, true), attached]
  end

  # What follows a letter is its argument or, if it takes none, more options.
  def find_short(word, argv)
    letter = word[1]
    rest = word[2..] if word.size > 2
    switch = top.short[letter] || base.short[letter] || (abbreviated(letter, word, false) unless require_exact)
    return [switch, word[1..]] if switch && switch.letters.include?(letter) && !switch.short.include?("-#{letter}")
    return [switch, rest] if !switch || !rest || switch.takes_argument? || rest.start_with?("=")

    argv.unshift("-#{rest.sub(/\A-+/, "")}")
    [switch, nil]
  end

  def abbreviated(name, word, ignore_case)
    top.long[name] || base.long[name] || [top, base].lazy.filter_map do |list|
      Abbreviation.resolve(name, list.long, ignore_case:) { raise AmbiguousOption, word }
    end.first&.first
  end

  def unknown_option(word)
    suggest = proc do
      names = (top.long.keys | base.long.keys) if word.start_with?("--")
      close = DidYouMean::SpellChecker.new(dictionary: names || []).correct(word[2..].sub(/=.*/m, ""))
      "\nDid you mean?  #{close.join("\n               ")}" unless close.empty?
    end
    InvalidOption.new(word, additional: suggest)
  end

  # Lets an Array of words parse itself. ARGV is one.
  module Arguable
    attr_writer :options

    def options
      (@options ||= OptionParser.new).default_argv = self
      block_given? ? yield(@options) : @options
    rescue ParseError => e
      @options.warn(e)
      nil
    end

    def order!(**, &) = options.order!(self, **, &)
    def permute!(**) = options.permute!(self, **)
    def parse!(**) = options.parse!(self, **)
    def getopts(...) = options.getopts(self, ...)
  end
end

ARGV.extend(OptionParser::Arguable)
OptParse = OptionParser
