# autoload: true
# What `balas -i` does to one file. Output goes to a new file beside it, which takes the original's place only
# when it is complete, so a failure leaves the original as it was.
class Primitive::InPlaceEdit
  attr_reader :output

  def initialize(original, suffix)
    @path = File.absolute_path(original.path)
    @backup = @path + suffix unless suffix.empty?
    @output = File.new("#{File.dirname(@path)}/.balas-#{Process.pid}-#{rand(1 << 48).to_s(36)}", "wx", 0o600)
    Primitive::Kernel.at_exit { $!.nil? || (SystemExit === $! && $!.success?) ? finish : discard }
    copy_permissions(original.stat)
    @output.binmode if original.binmode?
    @stdout, $stdout = $stdout, @output
  end

  def finish
    return if @is_over

    @output.close
    File.rename(@path, @backup) if @backup
    File.rename(@output.path, @path)
  ensure
    discard
  end

  private

  def copy_permissions(status)
    @output.chown(status.uid, status.gid)
  rescue Errno::EPERM
    # Only the superuser can give a file away.
  ensure
    @output.chmod(status.mode)
  end

  def discard
    @is_over = true
    $stdout = @stdout if $stdout.equal?(@output)
    File.delete(@output.path) if File.exist?(@output.path)
  end
end
