# autoload: true
class ThreadGroup
  Default = new

  def list = Thread.list.select { |thread| equal?(thread.group) }

  def enclose
    @enclosed = true
    self
  end

  def enclosed? = @enclosed == true

  def add(thread)
    raise TypeError, "wrong argument type #{Primitive.class_of(thread)} (expected VM/thread)" unless Thread === thread
    { "to" => self, "from" => thread.group }.each do |direction, group|
      raise ThreadError, "can't move #{direction} the frozen thread group" if group.frozen?
      raise ThreadError, "can't move #{direction} the enclosed thread group" if group.enclosed?
    end
    Primitive.set_hidden(thread, :group, self)
    self
  end
end
