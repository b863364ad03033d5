# autoload: true
Process::Tms = Struct.new(:utime, :stime, :cutime, :cstime)
