module Balas
  class REPL
    # The commands that find what holds memory, what has grown and what is slow. Each is given the text after its name.
    module DiagnosisCommands
      MAX_STEPS = 20
      MAX_HOLDERS = 10
      # The file that a profile is to be written to comes before the code.
      FILE_OPTION = /\A-o\s+(\S+)\s+/

      private

      #: (String) -> void
      def command_why(code)
        return usage("why") if code.empty?

        require "objspace"
        object = evaluate(code)
        paths = Primitive::ObjectSpace.holders_at_prompt(object, @binding)
        return @printer.line "#{object.inspect} takes no memory, so nothing has to keep it alive." unless paths

        Module === object ? explain_module(object, paths) : list_holders(paths, code)
      end

      # The variable that the user asked through is no news, unless it is the only holder.
      #: (Array[Array[String]], String) -> void
      def list_holders(paths, code)
        return @printer.line "Nothing keeps it alive." if paths.empty?

        own, others = paths.partition { |path| steps(path) == "local #{code}" }
        return @printer.line "Only local #{code} keeps it alive." if others.empty?

        groups = others.group_by { |path| path.map { |step| step.match?(/\A(\.keys)?\[[^:]/) ? :element : step } }.values
        groups.first(MAX_HOLDERS).each do |(path, *alike)|
          @printer.line "#{steps(path)}#{@printer.paint(", and #{grouped(alike.size)} more like it", :note) if alike.any?}"
        end
        rest = groups.drop(MAX_HOLDERS).sum(&:size)
        @printer.note "and #{grouped(rest)} more, which ObjectSpace.retention_paths lists" if rest.positive?
        @printer.note "It is freed only when each of these has let go#{", and local #{code} too" if own.any?}." if others.size > 1
      end

      #: (Module, Array[Array[String]]) -> void
      def explain_module(mod, paths)
        is_own, *places = Primitive::ObjectSpace.instances_at_prompt(mod, @binding)
        if is_own
          constants = paths.select { |path| path.one? && path.first.match?(/\A[[:upper:]]/) }
          list_holders(constants.empty? ? paths : constants, "")
        else
          @printer.line "#{Reflection.ask_module(mod, :name)} comes with Balas, and is never freed."
        end
        list_instances(places, is_own ? "" : " in your data")
      end

      # Each place is a number of instances and, for the largest, the path to one of them.
      #: (Array[[Integer, Array[String]?]], String) -> void
      def list_instances(places, where)
        total = places.sum(&:first)
        return @printer.line "No live instances#{where}." if total.zero?

        heading = "#{count(total, "live instance")}#{where}"
        return @printer.line "#{heading}#{total == 1 ? ":" : ", such as"} #{steps(places[0][1])}" if places.size == 1

        @printer.line "#{heading}:"
        shown, rest = places.partition(&:last)
        width = grouped(total).size + 2
        shown.each { |number, path| @printer.line "#{grouped(number).rjust(width)}  #{"such as " if number > 1}#{steps(path)}" }
        @printer.note "#{grouped(rest.sum(&:first)).rjust(width)}  elsewhere" if rest.any?
      end

      #: (Array[String]) -> String
      def steps(path)
        path = [path.first.delete_suffix(" in <main>"), *path.drop(1)]
        skipped = path.size - MAX_STEPS
        path[MAX_STEPS / 2, skipped] = "(#{grouped(skipped)} more steps)" if skipped > 1
        path.map { |step| Reflection.readable(step) }.join(@printer.paint(" > ", :note))
      end

      # From the first snapshot on, allocations are traced, so that `growth` can say which lines made them.
      #: (String) -> void
      def command_snapshot(argument)
        require "objspace"
        return forget_snapshots if argument == "clear"
        return usage("snapshot") unless argument.empty?

        snapshots << snapshot = take_snapshot
        ObjectSpace.trace_object_allocations_start if snapshots.one?
        @printer.line "Snapshot #{snapshots.size}: #{size(snapshot.bytes)} in #{count(snapshot.objects, "object")}."
        @printer.note "Run some code, then type `growth`. It runs slower until `snapshot clear`." if snapshots.one?
      end

      #: () -> void
      def forget_snapshots
        ObjectSpace.trace_object_allocations_stop if snapshots.any?
        snapshots.clear
      end

      #: () -> Array[ObjectSpace::Snapshot]
      def snapshots = @snapshots ||= []

      #: () -> ObjectSpace::Snapshot
      def take_snapshot = Primitive::ObjectSpace.take_snapshot(ObjectSpace::Snapshot.allocate, @binding)

      #: (String) -> void
      def command_growth(argument)
        require "objspace"
        return show_growth_of(argument) unless argument.match?(/\A[\d\s,]*\z/)
        return @printer.error "There is no snapshot yet. Type `snapshot`, or `growth` and some code." if snapshots.empty?

        numbers = argument.empty? ? [snapshots.size] : argument.scan(/\d+/).map(&:to_i)
        missing = numbers.find { |number| !number.between?(1, snapshots.size) }
        return @printer.error "There is no snapshot #{missing}. The last is #{snapshots.size}." if missing
        return usage("growth") unless numbers.size.between?(1, 3)

        chosen = numbers.map { |number| snapshots[number - 1] }
        show_growth(*chosen, *(take_snapshot if chosen.one?))
      end

      #: (String) -> void
      def show_growth_of(code)
        block = block_of(code)
        before = take_snapshot
        ObjectSpace.trace_object_allocations { block.call && nil }
        show_growth(before, take_snapshot)
      end

      #: (*ObjectSpace::Snapshot) -> void
      def show_growth(*chosen) = show_tables(ObjectSpace::Growth.new(*chosen).to_s)

      #: (String) -> void
      def command_profile(argument) = show_profile("profile", :profile, argument)

      #: (String) -> void
      def command_allocations(argument) = show_profile("allocations", :profile_allocations, argument)

      # What Ctrl-C cuts short still has its profile.
      #: (String, Symbol, String) -> void
      def show_profile(command, method, argument)
        path = argument[FILE_OPTION, 1]
        code = argument.sub(FILE_OPTION, "")
        return usage(command) if code.empty? || code.start_with?("-o ")

        require "objspace"
        block = block_of("_ = begin #{code}\nend")
        profile = ObjectSpace::Profile.allocate
        path &&= File.expand_path(path).tap { |whole| File.open(whole, "a").close }
        begin
          Primitive::ObjectSpace.record_profile(profile, method == :profile, &block)
        ensure
          show_recorded(profile, path) if Primitive::ObjectSpace.profile_recorded?(profile)
        end
        answer(@binding.local_variable_get(:_))
      end

      #: (ObjectSpace::Profile, String?) -> void
      def show_recorded(profile, path)
        show_tables(profile.to_s.sub(/\A[^:]*: ./) { |start| start[-1].upcase })
        @printer.note "Wrote #{profile.write(path)}" if path
      end

      # The line after each empty one has a table's headings.
      #: (String) -> void
      def show_tables(text)
        [nil, *text.lines(chomp: true)].each_cons(2) do |above, line|
          is_heading = above&.empty? && line.start_with?(" ")
          @printer.line is_heading ? @printer.paint(line, :heading) : line
        end
      end
    end
  end
end
