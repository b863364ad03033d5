# A server with a leak, and the four questions that find it.
require "objspace"

Request = Struct.new(:path, :body)

class Metrics
  def initialize = @listeners = Hash.new { |listeners, event| listeners[event] = [] }

  def on(event, &listener) = @listeners[event] << listener
end

METRICS = Metrics.new

def handle(request)
  METRICS.on(:shutdown) { puts "served #{request.path}" }
  request.body.size
end

ObjectSpace.trace_object_allocations do
  2000.times { |number| handle(Request.new("/page/#{number}", "x" * 4000)) }
end
GC.start

requests = ObjectSpace.each_object(Request).to_a
puts "What is left?    #{requests.size} requests"

request = requests.min_by(&:path)
place = "#{File.basename(ObjectSpace.allocation_sourcefile(request))}:#{ObjectSpace.allocation_sourceline(request)}"
puts "Who made one?    #{place}"
puts "Who holds it?    #{ObjectSpace.retention_path(request).join(" > ")}"

requests.clear
puts "At what cost?    #{(ObjectSpace.retained_size(METRICS) / (1024.0**2)).round(1)} MB"
