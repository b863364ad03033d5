require "fileutils"
require "optparse"

# Shell commands for places that have no shell: `balas -run -e cp -- -r SOURCE TARGET`.
module UN
  VERSION = "0.3.0".freeze

  # Each command's usage, and its options for OptionParser. All take -v as well.
  COMMANDS = {
    cp: ["SOURCE... TARGET", "-p", "-r", "-l"],
    ln: ["SOURCE... LINK", "-s", "-f"],
    mv: ["SOURCE... TARGET"],
    rm: ["FILE...", "-f", "-r"],
    mkdir: ["FOLDER...", "-p"],
    rmdir: ["FOLDER...", "-p"],
    install: ["SOURCE... TARGET", "-p", "-m MODE", "-o OWNER", "-g GROUP"],
    chmod: ["MODE FILE..."],
    touch: ["FILE..."]
  }.freeze

  class << self
    def usage(name) = "balas -run -e #{name} -- #{[*COMMANDS[name].drop(1), "-v"].map { |option| "[#{option}] " }.join}#{COMMANDS[name].first}"

    # Yields the operands, with wildcards expanded, and the options by letter.
    def run(name)
      options = {}
      parser = OptionParser.new(usage(name))
      [*COMMANDS[name].drop(1), "-v"].each { |option| parser.on(option) }
      operands = parser.order!(ARGV, into: options).flat_map { |word| word.match?(/[*?\[{]/) ? Dir.glob(word) : word }
      yield operands, options
    end

    # As `run`, yielding the sources and the target apart.
    def transfer(name)
      run(name) do |(*sources, target), options|
        abort "Usage: #{usage(name)}" if sources.empty?
        yield sources.size == 1 ? sources.first : sources, target, options
      end
    end

    def mode(text) = text&.match?(/\A\d/) ? text.oct : text
  end
end

def cp
  UN.transfer(:cp) do |sources, target, options|
    next FileUtils.cp_lr(sources, target, verbose: options[:v]) if options[:l]

    FileUtils.public_send(options[:r] ? :cp_r : :cp, sources, target, preserve: options[:p], verbose: options[:v])
  end
end

def ln
  UN.transfer(:ln) do |sources, target, options|
    FileUtils.public_send(options[:s] ? :ln_s : :ln, sources, target, force: options[:f], verbose: options[:v])
  end
end

def mv = UN.transfer(:mv) { |sources, target, options| FileUtils.mv(sources, target, verbose: options[:v]) }

def rm
  UN.run(:rm) { |paths, options| FileUtils.public_send(options[:r] ? :rm_r : :rm, paths, force: options[:f], verbose: options[:v]) }
end

def mkdir
  UN.run(:mkdir) { |paths, options| FileUtils.public_send(options[:p] ? :mkdir_p : :mkdir, paths, verbose: options[:v]) }
end

def rmdir = UN.run(:rmdir) { |paths, options| FileUtils.rmdir(paths, parents: options[:p], verbose: options[:v]) }

def install
  UN.transfer(:install) do |sources, target, options|
    FileUtils.install(sources, target, mode: UN.mode(options[:m]), owner: options[:o], group: options[:g],
                                       preserve: options[:p], verbose: options[:v])
  end
end

def chmod = UN.run(:chmod) { |(mode, *paths), options| FileUtils.chmod(UN.mode(mode), paths, verbose: options[:v]) }
def touch = UN.run(:touch) { |paths, options| FileUtils.touch(paths, verbose: options[:v]) }
def help = UN::COMMANDS.each_key { |name| puts UN.usage(name) if ARGV.empty? || ARGV.include?(name.to_s) }
