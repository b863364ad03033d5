# frozen_string_literal: true

require "monitor"
require "logger/period"

class Logger
  # The place that a Logger writes to. Threads share one, and processes can share a file and its rotation.
  class LogDevice
    include Period
    include MonitorMixin

    attr_reader :dev, :filename

    def initialize(log = nil, shift_age: nil, shift_size: nil, shift_period_suffix: nil, binmode: false,
                   reraise_write_errors: [], skip_header: false)
      mon_initialize
      @dev = @filename = nil
      @binmode = binmode
      @reraise_write_errors = reraise_write_errors
      @skip_header = skip_header
      set_dev(log)
      plan_rotation(shift_age, shift_size, shift_period_suffix)
    end

    # A failure is a warning, so that logging never stops the program.
    def write(message)
      synchronize do
        rotate_if_due if @rotates
        @dev.write(message)
      end
    rescue *@reraise_write_errors
      raise
    rescue StandardError => e
      warn "log writing failed. #{e}"
    end

    def close
      synchronize { close_quietly }
    rescue ThreadError # A signal handler can't take a lock.
      close_quietly
    end

    def reopen(log = nil, shift_age: nil, shift_size: nil, shift_period_suffix: nil, binmode: nil)
      log ||= @filename or return self
      synchronize do
        close_quietly if @filename
        @filename = nil
        @binmode = binmode unless binmode.nil?
        set_dev(log)
        plan_rotation(shift_age, shift_size, shift_period_suffix)
      end
      self
    end

    private

    def set_dev(log)
      if log.respond_to?(:write) && log.respond_to?(:close)
        @dev = log
        path = log.path if log.respond_to?(:path)
        @filename = path if path && File.exist?(path)
      else
        @dev = open_logfile(log)
        @filename = log
      end
    end

    helper def close_quietly
      @dev.close
    rescue StandardError
      nil
    end

    def open_logfile(filename)
      prepared(File.open(filename, File::WRONLY | File::APPEND))
    rescue Errno::ENOENT
      create_logfile(filename)
    end

    # Of several processes that race here, only the one that makes the file gives it a header.
    def create_logfile(filename)
      file = prepared(File.open(filename, File::WRONLY | File::APPEND | File::CREAT | File::EXCL))
      add_log_header(file) unless @skip_header
      file
    rescue Errno::EEXIST
      prepared(File.open(filename, File::WRONLY | File::APPEND | File::CREAT))
    end

    helper def prepared(file)
      file.binmode if @binmode
      file.sync = true
      file
    end

    def add_log_header(file)
      file.write("# Logfile created on #{Time.now} by #{Logger::ProgName}\n") if file.size.zero?
    end

    helper def plan_rotation(age, size, suffix)
      @rotates = false
      return unless @filename

      @shift_age = age || @shift_age || 7
      @shift_size = size || @shift_size || 1_048_576
      @shift_period_suffix = suffix || @shift_period_suffix || "%Y%m%d"
      by_size = @shift_age.is_a?(Integer)
      @next_rotate_time = by_size ? nil : next_rotate_time(@dev.respond_to?(:stat) ? @dev.stat.mtime : Time.now, @shift_age)
      @rotates = (!by_size || @shift_age.positive?) && @dev.respond_to?(:stat)
    end

    helper def rotate_if_due
      if !@next_rotate_time
        rotate { numbered_name } if @dev.stat.size > @shift_size
      elsif (now = Time.now) >= @next_rotate_time
        @next_rotate_time = next_rotate_time(now, @shift_age)
        rotate { dated_name(previous_period_end(now, @shift_age)) }
      end
    rescue *@reraise_write_errors
      raise
    rescue StandardError => e
      warn "log shifting failed. #{e}"
    end

    # Moves the file to the name that the block gives, and starts another. The lock is on the file being moved, so a
    # process that waited for it finds that the name now leads elsewhere, and only has to follow.
    helper def rotate
      old = @dev
      old.flock(File::LOCK_EX)
      if File.identical?(@filename, old)
        File.rename(@filename, yield)
        @dev = create_logfile(@filename)
        copy_ownership(old.stat)
      else
        @dev = open_logfile(@filename)
      end
    ensure
      old.flock(File::LOCK_UN)
      old.close unless old.equal?(@dev)
    end

    helper def copy_ownership(stat)
      @dev.chmod(stat.mode)
      @dev.chown(stat.uid, stat.gid)
    rescue Errno::EPERM
      nil
    end

    # Makes room for NAME.0. `shift_age` counts the live file too.
    helper def numbered_name
      (@shift_age - 2).downto(1) do |number|
        newer = "#{@filename}.#{number - 1}"
        File.rename(newer, "#{@filename}.#{number}") if File.exist?(newer)
      end
      "#{@filename}.0"
    end

    helper def dated_name(period_end)
      name = "#{@filename}.#{period_end.strftime(@shift_period_suffix)}"
      return name unless File.exist?(name)

      "#{name}.#{(1..).find { |number| !File.exist?("#{name}.#{number}") }}"
    end
  end
end
